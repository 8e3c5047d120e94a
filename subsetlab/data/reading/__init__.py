"""Read a table as it was saved. Every guess, and every row left out, goes into the notes."""

from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from subsetlab._checks import integer
from subsetlab.data.reading._caution import Caution
from subsetlab.data.reading._cells import Cells, read_cells
from subsetlab.data.reading._files import Source
from subsetlab.data.reading._guess import guess_items, guess_response
from subsetlab.data.reading._layouts import LAYOUTS, doubts, members, stem
from subsetlab.data.reading._table import Table
from subsetlab.data.reading._text import Unclear, counted, numbers, quoted, trim

__all__ = ["Caution", "Table", "Unclear", "read_table"]

Where = Mapping[str, object] | Iterable[str] | str | None


def read_table(
    path: Source,
    items: str | Iterable[str] | None = None,
    response: str | None = None,
    weight: str | None = None,
    where: Where = None,
    k: int | None = None,
    sheet: str | None = None,
    *,
    layout: str | None = None,
) -> Table:
    """Read subsets and their responses from a CSV, TSV or xlsx file, given as a path or as its bytes.

    `items`, `response` and `weight` name columns; the first two are guessed where only one reading makes
    sense. `where` keeps the rows whose cells equal a text, as a mapping or as "COLUMN=VALUE" strings. `k`
    keeps the rows of one size. `layout` is one of "list", "slots", "indicators" and "bits", and is seldom
    needed. A table that leaves a choice open raises `Unclear`, a ValueError that carries the candidates.

    >>> table = read_table(b"toppings;score\\nbasil + feta;7,5\\nfeta + olive;6,25\\n")
    >>> table.X
       basil  feta  olive
    0   True  True  False
    1  False  True   True
    >>> table.y
    array([7.5 , 6.25])
    """
    return interpret(read_cells(path, sheet), items, response, weight, where, k, layout)


def interpret(
    cells: Cells,
    items: str | Iterable[str] | None,
    response: str | None,
    weight: str | None,
    where: Where,
    k: int | None,
    layout: str | None,
) -> Table:
    k = None if k is None else integer("k", k, 1)
    if layout not in (None, *LAYOUTS):
        raise ValueError(f"layout must be one of {quoted(LAYOUTS)}, got layout={layout!r}.")
    notes, steps = list(cells.notes), list[str]()

    def leave_out(rows: NDArray[np.bool_], reason: str) -> NDArray[np.bool_]:
        if rows.any():
            steps.append(f"Left out {counted(rows.sum())} {reason}.")
        if rows.all():
            raise ValueError(" ".join(["The table has no rows to use.", *steps]))
        return ~rows

    conditions, whole = _conditions(cells, where), cells
    for name, values in conditions.items():
        wanted = pd.Series(cells.columns[name], dtype=object).isin(values).to_numpy()
        if not wanted.any():
            seen = sorted(set(cells.columns[name]))
            problem = (
                f"The table has no rows where {quoted([name])} is {quoted(values)}, only {quoted(seen)}."
            )
            raise Unclear(problem, "where", seen)
        cells = cells.rows(leave_out(~wanted, f"where {quoted([name])} is not {quoted(values)}"))

    listed = items if isinstance(items, Iterable) and not isinstance(items, str) else [items]
    columns = list(dict.fromkeys(cells.find(name, "items") for name in listed if name is not None))
    response = None if response is None else cells.find(response, "response")
    weight = None if weight is None else cells.find(weight, "weight")
    named = columns + [name for name in (response, weight) if name]
    if len(set(named)) < len(named):
        twice = quoted({name for name in named if named.count(name) > 1})
        raise ValueError(f"The column {twice} can be only one of items, response and weight.")
    guessed = not columns
    stems = [*map(stem, cells.columns)]
    filters = [name for name in conditions if stems.count(stem(name)) == 1]  # drug1 stays with drug2.
    columns = columns or guess_items(whole, [*named, *filters], response is None)
    if response is None:
        response = guess_response(whole, [*named, *conditions, *columns])
        notes.append(f"Guessed that the response is {quoted([response])}.")

    y = numbers(response, cells.columns[response], cells.lines, cells.delimiter, notes)
    keep = leave_out(np.isnan(y), "with no response")
    cells, y = cells.rows(keep), y[keep]
    weights = None
    if weight is not None:
        weights = numbers(weight, cells.columns[weight], cells.lines, cells.delimiter, notes)
        if (weights < 0).any():
            line, value = cells.lines[weights < 0][0], weights[weights < 0][0]
            raise ValueError(
                f"Line {line}: a weight must be at least 0, got {value:g} in {quoted([weight])}."
            )
        reason = "with zero weight" + (" or none" if np.isnan(weights).any() else "")
        keep = leave_out(~(weights > 0), reason)
        cells, y, weights = cells.rows(keep), y[keep], weights[keep]

    found = members(cells, columns, layout)
    verb = "Guessed that the items are in" if guessed else "Read the items from"
    notes.insert(len(cells.notes), f"{verb} {quoted(columns, 40)}: {found.how}.")
    used = {*columns, response, weight, *conditions}
    if guessed and (unused := [name for name in cells.columns if name not in used]):
        notes.append(f"Columns not used: {quoted(unused)}.")
    sizes = found.X.sum(axis=1)
    if found.repeats is not None and found.repeats.any():
        steps.append(f"An item is listed twice in {counted(found.repeats.sum())}, and counts once.")
    k = _size(sizes, cells.lines, k, found.how)
    keep = leave_out(sizes != k, f"whose size is not {k} ({_tally(sizes[sizes != k])})")
    occurs = found.X[keep].any(axis=0)
    if absent := [found.names[j] for j in np.flatnonzero(~occurs)]:
        steps.append(f"Left out {counted(len(absent), 'item')} found in no row used: {quoted(absent)}.")
    order = sorted(np.flatnonzero(occurs), key=found.names.__getitem__)
    names = [found.names[j] for j in order]
    X = pd.DataFrame(found.X[np.ix_(keep, order)], columns=names, copy=False)
    notes += steps + doubts(names)
    cells = cells.rows(keep)
    spare = pd.DataFrame(
        {name: texts for name, texts in cells.columns.items() if name not in used}, dtype=object
    )
    weights = None if weights is None else weights[keep]
    return Table(X, y[keep], weights, tuple(notes), response, lines=cells.lines, unused=spare)


def _conditions(cells: Cells, where: Where) -> dict[str, list[str]]:
    """The texts wanted in each column. Several texts for one column keep the rows that have any."""
    pairs: list[tuple[object, object]] = []
    if isinstance(where, Mapping):
        for name, value in where.items():
            pairs += [(name, one) for one in (value if isinstance(value, list | tuple | set) else [value])]
    elif where is not None:
        for text in where if isinstance(where, Iterable) and not isinstance(where, str) else [where]:
            if not isinstance(text, str) or "=" not in text:
                raise ValueError(f"where must have the form COLUMN=VALUE, got {text!r}.")
            cuts = [i for i, sign in enumerate(text) if sign == "="]  # A column's name may hold one too.
            cut = next((i for i in cuts if text[:i].strip() in cells.columns), cuts[0])
            pairs.append((text[:cut], text[cut + 1 :]))
    conditions: dict[str, list[str]] = {}
    for column, value in pairs:
        conditions.setdefault(cells.find(column, "where"), []).append(trim(str(value)))
    return conditions


def _tally(sizes: NDArray[np.int64]) -> str:
    pairs = zip(*np.unique(sizes, return_counts=True), strict=True)
    return ", ".join(f"{counted(count)} of size {size}" for size, count in pairs)


def _size(sizes: NDArray[np.int64], lines: NDArray[np.int64], k: int | None, how: str) -> int:
    """The subset size: the one asked for, or the only one there is."""
    present = [int(size) for size in np.unique(sizes) if size]
    if not present:
        raise ValueError(f"The table has no rows with an item in them, read as {how}.")
    if k is None and np.ptp(sizes):
        rarest = np.bincount(sizes)[sizes].argmin()
        example = f"Line {lines[rarest]} has {sizes[rarest]}."
        raise Unclear(f"The rows hold different numbers of items: {_tally(sizes)}. {example}", "k", present)
    if k is not None and k not in present:
        raise Unclear(f"The table has no rows of size {k}, only {_tally(sizes)}.", "k", present)
    return k or present[0]
