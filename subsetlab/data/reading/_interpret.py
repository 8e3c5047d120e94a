"""From named columns of text to a `Table`: choose the rows, and account for each one left out."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from subsetlab.data.reading import _doubts, _shapes
from subsetlab.data.reading._caution import Caution
from subsetlab.data.reading._cells import Cells
from subsetlab.data.reading._layouts import Members, Rows, members
from subsetlab.data.reading._lists import separator
from subsetlab.data.reading._mutations import shared_sites
from subsetlab.data.reading._numbers import numbers
from subsetlab.data.reading._request import Request
from subsetlab.data.reading._roles import Roles, named_roles, with_items, with_response
from subsetlab.data.reading._table import Table
from subsetlab.data.reading._text import Unclear, counted, distinct, quoted

Floats = NDArray[np.float64]


def arrange(cells: Cells, request: Request) -> tuple[Cells, Request]:
    """The cells without totals, and a matrix as a row for each pair, with the request to match."""
    cells = _shapes.without_totals(cells)
    names_a_column = any(cells.match(name) for name in (*request.items, *request.response))
    guessed_square = request.layout is None and not names_a_column and _shapes.is_square(cells)
    if request.layout != "matrix" and not guessed_square:
        return cells, request
    pairs = replace(request, items=_shapes.MATRIX_ITEMS, response=(_shapes.MATRIX_RESPONSE,), layout="slots")
    return _shapes.from_matrix(cells), pairs


def interpret(cells: Cells, request: Request) -> Table:
    """The table that the cells hold, read as the request says."""
    cells, request = arrange(cells, request)
    if not len(cells.lines):
        raise ValueError("The table has no rows with a response.")
    roles = named_roles(cells, request)
    steps: list[str] = []
    wanted = _Sieve(cells, steps).where(roles.where)
    roles = with_response(cells, with_items(cells, roles, request.pools))
    item_columns = quoted(roles.items, 40)
    if len(roles.items) > 40:
        item_columns += f", up to {quoted(roles.items[-1:])}"
    cells, roles, layout = _one_row_a_subset(cells.rows(wanted), roles, request.layout)

    sieve = _Sieve(cells, steps)
    responses = sieve.responses(roles.response)
    unanswered = ~sieve.kept
    weights = sieve.weights(roles.weight[0]) if roles.weight else None
    covariates = {name: sieve.covariate(name) for name in roles.covariate}
    for name in roles.block:
        sieve.leave_out(cells.columns[name] == "", f"with no {quoted([name])}")

    found = members(cells, roles.items, layout, sieve.kept, request.pools)
    verb = "Read the items from" if request.items else "Guessed that the items are in"
    reading = f"{verb} {item_columns}: {found.how}."
    _refuse_mixture(found, sieve.kept)
    cautions = _doubts.about_rows(cells, roles, found, sieve.kept)
    k = _choose_size(sieve, found, request, reading, cautions)
    items = _choose_items(sieve, found)

    # Replicates in columns make several measurements of one row.
    rows, replicate = np.nonzero(sieve.kept[:, None] & ~np.isnan(responses))
    X = pd.DataFrame(found.X[rows][:, items], columns=[found.names[j] for j in items], copy=False)
    blocks = _frame({name: cells.columns[name] for name in roles.block}, rows)
    pending = _pending(found, unanswered, sieve.kept)
    sites = shared_sites(X)
    notes = [
        *cells.notes,
        reading,
        *([] if request.response else [f"Guessed that the response is {quoted(roles.response)}."]),
        *sieve.notes,
        *_notes_on_columns(cells, roles, found, guessed=not request.items),
        *steps,
        *_notes_on_advice(pending, sites),
        *_doubts.notes_on_names(list(X.columns)),
    ]
    return Table(
        X=X,
        y=responses[rows, replicate],
        weights=None if weights is None else weights[rows],
        notes=tuple(notes),
        response=", ".join(roles.response),
        warnings=(*cautions, *_doubts.about_spelling(X, blocks)),
        size=k if request.all_sizes else None,
        scale=request.scale,
        lines=cells.lines[rows],
        blocks=blocks,
        covariates=_frame(covariates, rows),
        unused=_frame({name: cells.columns[name] for name in roles.unused(cells)}, rows),
        slots=_frame(_renumbered_slots(found, items, rows), rows),
        pools={pool: tuple(name for name in names if name in X) for pool, names in found.pools.items()},
        sites=sites,
        pending=pending,
    )


class _Sieve:
    """The rows that are still in use. `steps` says why the others went, and `notes` how numbers were read."""

    def __init__(self, cells: Cells, steps: list[str]) -> None:
        self.cells = cells
        self.kept = np.ones(len(cells.lines), bool)
        self.steps = steps
        self.notes: list[str] = []

    def leave_out(self, rows: Rows, reason: str) -> None:
        rows = rows & self.kept
        self.kept = self.kept & ~rows
        if rows.any():
            self.steps.append(f"Left out {counted(rows.sum())} {reason}.")
        if not self.kept.any():
            raise ValueError(" ".join(["The table has no rows to use.", *self.steps]))

    def where(self, conditions: dict[str, list[str]]) -> Rows:
        for name, values in conditions.items():
            texts = self.cells.columns[name]
            wanted = pd.Series(texts, dtype=object).isin(values).to_numpy()
            if not wanted[self.kept].any():
                seen = sorted(set(texts[self.kept]))
                problem = f"The table has no rows where {quoted([name])} is {quoted(values)}"
                raise Unclear(f"{problem}, only {quoted(seen)}.", "where", seen)
            self.leave_out(~wanted, f"where {quoted([name])} is not {quoted(values)}")
        return self.kept

    def responses(self, names: list[str]) -> Floats:
        """A column for each replicate, with NaN where it is missing."""
        values = np.column_stack([self._numbers(name) for name in names])
        missing = np.isnan(values)
        self.leave_out(np.asarray(missing.all(axis=1)), "with no response")
        if len(names) > 1:
            gaps = missing[self.kept].sum()
            but = f", but for {counted(gaps, 'cell')} with no value" if gaps else ""
            self.notes.append(f"Read {quoted(names)} as replicates: each cell is a measurement{but}.")
        return values

    def weights(self, name: str) -> Floats:
        weights = self._numbers(name)
        negative = weights < 0
        if negative.any():
            line = self.cells.lines[negative][0]
            value = weights[negative][0]
            raise ValueError(f"Line {line}: a weight must be at least 0, got {value:g} in {quoted([name])}.")
        or_none = " or none" if np.isnan(weights[self.kept]).any() else ""
        self.leave_out(~(weights > 0), f"with zero weight{or_none}")
        return weights

    def covariate(self, name: str) -> Floats:
        values = self._numbers(name)
        self.leave_out(np.isnan(values), f"with no {quoted([name])}")
        return values

    def _numbers(self, name: str) -> Floats:
        texts = np.where(self.kept, self.cells.columns[name], "")
        return numbers(name, texts, self.cells.lines, self.cells.delimiter, self.notes)


def _one_row_a_subset(cells: Cells, roles: Roles, layout: str | None) -> tuple[Cells, Roles, str | None]:
    """Join the rows of a long table into slots. Any other table comes back as it is."""
    grouping = None
    item = roles.items[0]
    if len(roles.items) == 1 and layout in (None, "long"):
        grouping = _shapes.long_grouping(cells, item, roles.response, roles.unused(cells) + roles.block)
    if grouping and (layout or separator(distinct(cells.columns[item]), sure=True) is None):
        cells, slots = _shapes.from_long(cells, item, *grouping)
        return cells, replace(roles, items=slots), "slots"
    if layout == "long":
        raise ValueError(
            "A long table needs one column of items, and one that says which rows make up a subset. "
            "Those rows must agree on the response."
        )
    return cells, roles, layout


def _refuse_mixture(found: Members, rows: Rows) -> None:
    X = found.X[rows]
    if found.amounts_vary and (X[0] == X).all():
        names = quoted(np.compress(X[0], found.names).tolist())
        raise ValueError(
            f"Every row holds all of {names}, and only their amounts vary. That is a mixture, or a study "
            "of doses. subsetlab models which items are present, not their proportions. "
            "(If the numbers are labels, and each column has its own, use --pools.)"
        )


def _tally(sizes: NDArray[np.int64]) -> str:
    pairs = zip(*np.unique(sizes, return_counts=True), strict=True)
    return ", ".join(f"{counted(count)} of size {size}" for size, count in pairs)


def _choose_size(
    sieve: _Sieve, found: Members, request: Request, reading: str, cautions: list[Caution]
) -> int:
    """The size asked for, or the only one there is. Other sizes are left out, unless all are wanted."""
    every_size = found.X.sum(axis=1)
    sizes = every_size[sieve.kept]
    present = [int(size) for size in np.unique(sizes) if size]
    if not present:
        raise ValueError(f"The table has no rows with an item in them, read as {found.how}.")
    repeats = (found.repeats & sieve.kept).sum()
    twice = [f"An item is listed twice in {counted(repeats)}, and counts once."] if repeats else []
    sieve.steps += twice

    if request.k is None and len(present) > 1 and not request.all_sizes:
        rarest = np.bincount(sizes)[sizes].argmin()
        example = f"Line {sieve.cells.lines[sieve.kept][rarest]} has {sizes[rarest]}."
        causes = [caution.problem for caution in cautions] or twice
        problem = [reading, f"The rows hold different numbers of items: {_tally(sizes)}.", example, *causes]
        remedies = [{"all_sizes": True}, *(remedy for caution in cautions for remedy in caution.remedies)]
        raise Unclear(" ".join(problem), "k", present, remedies)
    k = int(request.k or max(present, key=lambda size: ((sizes == size).sum(), size)))
    # With all sizes, one between those measured can be asked about too.
    if k not in present and not (request.all_sizes and k < present[-1]):
        raise Unclear(f"The table has no rows of size {k}, only {_tally(sizes)}.", "k", present)

    if not request.all_sizes:
        sieve.leave_out(every_size != k, f"whose size is not {k} ({_tally(sizes[sizes != k])})")
    elif (sizes != k).any():
        sieve.steps.append(f"Kept all sizes ({_tally(sizes)}). Effects and rankings are for size {k}.")
    return k


def _choose_items(sieve: _Sieve, found: Members) -> list[int]:
    """The items that occur in the rows used, in order of name."""
    occurs = found.X[sieve.kept].any(axis=0)
    # A footnote is no subset, so its words are not worth a note.
    sizes = found.X.sum(axis=1)
    like_subsets = sizes > 1 if found.layout == "list" else sizes > 0
    mentioned = found.X[like_subsets].any(axis=0) | (found.layout in ("indicators", "bits"))
    absent = [found.names[j] for j in np.flatnonzero(mentioned & ~occurs)]
    if absent:
        sieve.steps.append(f"Left out {counted(len(absent), 'item')} found in no row used: {quoted(absent)}.")
    return sorted(np.flatnonzero(occurs).tolist(), key=found.names.__getitem__)


def _pending(found: Members, unanswered: Rows, used: Rows) -> tuple[tuple[str, ...], ...]:
    """The subsets of known items that stand only in rows with no response."""
    if not unanswered.any():
        return ()
    known = found.X[used].any(axis=0)
    measured = {row.tobytes() for row in found.X[used]}
    waiting = (row for row in found.X[unanswered] if row.any() and not row[~known].any())
    new = (row for row in waiting if row.tobytes() not in measured)
    return tuple(sorted({tuple(sorted(found.names[j] for j in np.flatnonzero(row))) for row in new}))


def _renumbered_slots(
    found: Members, items: list[int], rows: NDArray[np.intp]
) -> dict[str, NDArray[np.int64]]:
    """The slots that these rows use, with positions among the items kept. One slot alone has no order."""
    position = np.full(len(found.names) + 1, -1)  # The last entry serves the -1 of an empty slot.
    position[items] = np.arange(len(items))
    slots = {name: position[slot] for name, slot in found.slots.items() if (slot[rows] >= 0).any()}
    return slots if len(slots) > 1 else {}


def _frame(columns: dict[str, np.ndarray], rows: NDArray[np.intp]) -> pd.DataFrame:
    series = {name: pd.Series(values[rows], dtype=values.dtype) for name, values in columns.items()}
    return pd.DataFrame(series, index=range(len(rows)))


def _notes_on_columns(cells: Cells, roles: Roles, found: Members, guessed: bool) -> Iterator[str]:
    if found.layout == "slots":
        for name in roles.items:
            if not distinct(cells.columns[name]):
                yield f"The slot column {quoted([name])} is empty, so it adds no item to any row."
    unused = [name for name in roles.unused(cells) if name not in roles.where]
    if guessed and unused:
        yield f"Columns not used: {quoted(unused)}."


def _notes_on_advice(
    pending: tuple[tuple[str, ...], ...], sites: dict[str, tuple[str, ...]]
) -> Iterator[str]:
    if pending:
        waiting = counted(len(pending), "subset")
        yield f"Not suggested as new: the {waiting} already in the table, awaiting a response."
    if sites:
        yield (
            f"The items look like mutations, with several at {quoted(sites)}. "
            "No subset with two mutations of one site is ranked or suggested."
        )
