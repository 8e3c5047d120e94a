"""The four ways in which a row says which items it holds: a list, slots, indicators, or a string of bits."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import chain

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from subsetlab import limits
from subsetlab._checks import within
from subsetlab.data.reading._cells import Cells
from subsetlab.data.reading._headings import alike
from subsetlab.data.reading._lists import Lists, placeholders, read_lists, split
from subsetlab.data.reading._numbers import NO, YES, is_number, is_whole, rough_numbers
from subsetlab.data.reading._text import Texts, counted, each, is_missing, plain, quoted

Rows = NDArray[np.bool_]

ABSENT = 0
PRESENT = 1
DOSE = 2

_BITS = re.compile(r"""(?:0?b|=)?['"‘’“]?([01]+)['"’”]?""")
_PLACES = ("first", "second", "third", "fourth", "fifth", "sixth")
_LONGEST_ORDER = len(_PLACES)
"""The order within a list is kept for lists of up to this many names."""


@dataclass(frozen=True, eq=False)
class Members:
    """Which items each row holds, and how that was read."""

    names: list[str]
    X: NDArray[np.bool_]
    layout: str
    how: str
    repeats: Rows
    """The rows that name an item twice."""
    slots: dict[str, NDArray[np.int64]] = field(default_factory=dict)
    """For each slot, the position in `names` of each row's item, or -1."""
    pools: dict[str, list[str]] = field(default_factory=dict)
    amounts_vary: bool = False
    """Whether some item comes in several doses, among rows of one size."""


def members(
    cells: Cells,
    columns: Sequence[str],
    layout: str | None = None,
    trusted: Rows | None = None,
    pools: bool = False,
) -> Members:
    """Read the items of every row.

    Only the `trusted` rows decide how to read, and only they can be refused. The others have no
    response, and may as well be footnotes as subsets that await one.
    """
    block = cells.block(columns)
    if trusted is None:
        trusted = np.ones(len(block), bool)
    if pools:
        return _pools(columns, block, trusted, layout)
    layout = layout or detect(columns, block[trusted])
    if layout == "indicators":
        return _indicators(cells, columns, block, trusted)
    if layout == "slots":
        return _slots(columns, block, trusted, pools=False)
    if len(columns) > 1:
        raise ValueError(f"layout={layout!r} takes one column of items, got {quoted(columns)}.")
    return _bits(cells, block[:, 0], trusted) if layout == "bits" else _list(block, trusted)


def amount(text: str) -> float:
    """ABSENT, PRESENT for a one or a yes, DOSE for any other positive number, and otherwise NaN."""
    word = plain(text).casefold()
    if word in YES or re.fullmatch(r"\+?1([.,]0*)?", word):
        return PRESENT
    if word in NO:
        return ABSENT
    if not is_number(text):
        return np.nan
    return DOSE if re.match(r"[^-−e1-9]*[1-9]", word) else ABSENT


def is_mixture(block: Texts) -> bool:
    """Whether each row's numbers are shares, which add up to 1 or to 100."""
    totals = np.nansum(rough_numbers(block[:500]), axis=1)
    return len(totals) > 2 and any(np.allclose(totals, whole, rtol=0.021) for whole in (1, 100))


def detect(columns: Sequence[str], block: Texts) -> str:
    """The layout of the columns that hold the items."""
    counts = pd.Series(block.ravel(), dtype=object).value_counts().to_dict()
    given = {text: count for text, count in counts.items() if not is_missing(text)}
    if len(columns) == 1:
        bits = {text: count for text, count in given.items() if _BITS.fullmatch(text)}
        mostly_bits = sum(bits.values()) > 0.9 * sum(given.values())
        return "bits" if mostly_bits and any(len(text) > 1 for text in bits) else "list"
    if any(np.isnan(amount(text)) for text in given):
        return "indicators" if _are_marks_with_slips(block, counts) else "slots"
    return "slots" if _are_identifiers(columns, block, list(given)) else "indicators"


def _are_marks_with_slips(block: Texts, counts: dict[str, int]) -> bool:
    """Whether columns that hold some words are indicators all the same."""
    filled = {text: count for text, count in counts.items() if text}
    marks = sum(count for text, count in filled.items() if amount(text) in (ABSENT, PRESENT))
    absences = sum(count for text, count in filled.items() if amount(text) == ABSENT)
    zeros_everywhere = all(any(text in ("0", "0.0") for text in column) for column in block[:500].T)
    return marks > 0.9 * sum(filled.values()) or (zeros_everywhere and absences >= len(block))


def _are_identifiers(columns: Sequence[str], block: Texts, given: list[str]) -> bool:
    """Whether numbers name items. Doses are zero or empty in most rows; IDs seldom come twice in one."""
    different = {text.removesuffix(".0") for text in given}
    if len(different) <= max(2, len(columns)) or not is_whole(given) or is_mixture(block):
        return False
    values = rough_numbers(block)
    gapless = (values > 0).all(axis=1).mean()
    twice = (np.diff(np.sort(values, axis=1), axis=1) == 0).any(axis=1).mean()
    numbered = len(alike(columns)) == 1
    return bool(twice <= 0.5 and gapless > (0 if numbered else 0.3))


def _lists_in(block: Texts, trusted: Rows, sure: bool) -> Lists:
    texts = list(pd.unique(block.ravel()))
    within(max(map(len, texts)), limits.MAX_CELL_LENGTH, "characters in one cell", "Check the item column.")
    return read_lists(texts, list(pd.unique(block[trusted].ravel())), sure=sure)


def _without_placeholders(block: Texts, lists: Lists, how: str) -> tuple[Lists, str]:
    nothing = [] if lists.exact else placeholders(block, lists.names_in)
    if not nothing:
        return lists, how
    names_in = {text: [n for n in names if n not in nothing] for text, names in lists.names_in.items()}
    return replace(lists, names_in=names_in), f"{how}, where {quoted(nothing)} means no item"


def _list(block: Texts, trusted: Rows) -> Members:
    lists = _lists_in(block, trusted, sure=False)
    lists, how = _without_placeholders(block[trusted], lists, lists.how)
    return _from_names(["place"], block, [lists.names_in], "list", how)


def _slots(columns: Sequence[str], block: Texts, trusted: Rows, pools: bool) -> Members:
    how = "one column a pool" if pools else "one column a slot"
    if is_whole(pd.unique(block[trusted].ravel())):
        how += ", with numbers as names (if they are doses, set the layout to indicators)"
        lists = Lists({text: split(text.removesuffix(".0"), None) for text in pd.unique(block.ravel())})
    else:
        lists = _lists_in(block, trusted, sure=True)
        if lists.marks or lists.exact:
            how += f", some with {lists.how}"
    lists, how = _without_placeholders(block[trusted], lists, how)
    if not pools:
        return _from_names(columns, block, [lists.names_in] * len(columns), "slots", how)

    readings = _pool_names(columns, block, lists.names_in)
    found = _from_names(columns, block, readings, "slots", how)
    named = zip(columns, readings, strict=True)
    groups = {column: sorted(set(chain.from_iterable(names_in.values()))) for column, names_in in named}
    return replace(found, pools=groups, slots={})


def _pools(columns: Sequence[str], block: Texts, trusted: Rows, layout: str | None) -> Members:
    """Each column is a pool, or else each place in a list such as "A x B"."""
    if len(columns) == 1 and layout in (None, "list"):
        names_in = _lists_in(block, trusted, sure=False).names_in
        width = max(len(names_in[text]) for text in block[trusted, 0])
        if 1 < width <= len(_PLACES):
            padded = [[*names_in[text], *[""] * width][:width] for text in block[:, 0]]
            return _slots(_PLACES[:width], np.array(padded, object), trusted, pools=True)
    if len(columns) < 2 or layout not in (None, "slots"):
        raise ValueError(f"Pools need several item columns, or a short list, got {quoted(columns)}.")
    return _slots(columns, block, trusted, pools=True)


def _pool_names(
    columns: Sequence[str], block: Texts, names_in: dict[str, list[str]]
) -> list[dict[str, list[str]]]:
    """The names in each column's cells. If two columns share a name, all get their column's in front."""
    readings = [{text: names_in[text] for text in pd.unique(texts)} for texts in block.T]
    pools = [set(chain.from_iterable(reading.values())) for reading in readings]
    if sum(map(len, pools)) == len(set().union(*pools)):
        return readings
    return [
        {text: [f"{column} {name}" for name in names] for text, names in reading.items()}
        for column, reading in zip(columns, readings, strict=True)
    ]


def _from_names(
    columns: Sequence[str],
    block: Texts,
    readings: list[dict[str, list[str]]],
    layout: str,
    how: str,
) -> Members:
    """Members, from the names that each column's reading finds in its cells."""
    spellings = sorted({name for reading in readings for names in reading.values() for name in names})
    first_spelling = {plain(name): name for name in reversed(spellings)}  # O'Neil and O’Neil are one.
    names = sorted(first_spelling.values())
    what = f"entries for {len(block):,} rows of {len(names):,} items"
    within(len(block) * len(names), limits.MAX_ARRAY, what, "Check the item columns, or use fewer rows.")
    position_of = {name: j for j, name in enumerate(names)}
    position = {name: position_of[first_spelling[plain(name)]] for name in spellings}

    X = np.zeros((len(block), len(names)), bool)
    listed = np.zeros(len(block), int)
    slots: dict[str, NDArray[np.int64]] = {}
    for column, texts, names_in in zip(columns, block.T, readings, strict=True):
        sizes = np.fromiter((len(names_in[text]) for text in texts), int, len(texts))
        items = np.fromiter((position[name] for text in texts for name in names_in[text]), int)
        X[np.repeat(np.arange(len(block)), sizes), items] = True
        listed += sizes
        slots |= _order(column, sizes, items)
    return Members(names, X, layout, how, listed > X.sum(axis=1), slots)


def _order(column: str, sizes: NDArray[np.int64], items: NDArray[np.int64]) -> dict[str, NDArray[np.int64]]:
    """The item at each place in a column's cells. `items` holds those of all its cells, end to end."""
    longest = sizes.max(initial=0)
    if longest > _LONGEST_ORDER:
        return {}
    starts = np.cumsum(sizes) - sizes
    order = {}
    for place in range(longest):
        slot = np.full(len(sizes), -1)
        slot[sizes > place] = items[starts[sizes > place] + place]
        order[column if longest == 1 else f"{column} {place + 1}"] = slot
    return order


def _indicators(cells: Cells, columns: Sequence[str], block: Texts, trusted: Rows) -> Members:
    amounts = each(amount, block, np.float32)
    how = "one column an item"
    unknown = np.isnan(amounts) & trusted[:, None]
    if unknown.any():
        marks_absence = (amounts[trusted] == ABSENT).any()
        if marks_absence or not each(is_missing, block[unknown], bool).all():
            i, j = np.argwhere(unknown)[0]
            raise ValueError(
                f"Line {cells.lines[i]}: {quoted([block[i, j]])} in the column {quoted([columns[j]])} does "
                "not say whether the item is present. Use 0 and 1, yes and no, or a dose."
            )
        how += f", where {quoted(block[unknown][:1])} means absent"
    X = amounts > ABSENT
    has_doses = bool((amounts[trusted] == DOSE).any())
    if has_doses:
        how += ", where any positive value means present, whatever the dose"
    vary = has_doses and _amounts_vary(block[trusted], X[trusted])
    return Members(list(columns), X, "indicators", how, np.zeros(len(X), bool), amounts_vary=vary)


def _amounts_vary(block: Texts, X: NDArray[np.bool_]) -> bool:
    """Rows are compared within a size, since equal shares of a fixed total shrink as items are added."""
    doses = pd.DataFrame(np.where(X, rough_numbers(block), np.nan)).groupby(X.sum(axis=1))
    return bool((doses.max() > 1.05 * doses.min()).any(axis=None))  # A third may be 0.33 or 0.34.


def _bits(cells: Cells, column: Texts, trusted: Rows) -> Members:
    def digits(text: str) -> str:
        match = _BITS.fullmatch(text)
        return match[1] if match else ""

    bits = each(digits, column)
    wrong = trusted & (bits == "") & ~each(is_missing, column, bool)
    if wrong.any():
        raise ValueError(f"Line {cells.lines[wrong][0]}: {quoted(column[wrong][:1])} is not a bit string.")
    lengths = each(len, bits, int)
    d = int(lengths[trusted].max())
    within(len(bits) * d, limits.MAX_ARRAY, "entries for rows × items", "Use fewer rows.")
    within(d, limits.MAX_COLUMNS, "items", "List each row's items by name instead.")
    bits[lengths > d] = ""

    how = "bit strings, whose items are numbered from the left"
    short = trusted & (lengths > 0) & (lengths < d)
    if short.any():
        if any(len(text) > 1 and text[0] == "0" for text in bits[trusted]):
            odd = trusted & (lengths != np.bincount(lengths[trusted]).argmax())
            raise ValueError(f"Line {cells.lines[odd][0]}: the bit string differs in length from the others.")
        how += f" (leading zeros were lost, and put back, in {counted(short.sum())})"
    codes = np.frombuffer("".join(text.zfill(d) for text in bits).encode(), np.uint8)
    X = codes.reshape(len(bits), d) == ord("1")
    names = [f"bit{j + 1:0{len(str(d))}}" for j in range(d)]
    return Members(names, X, "bits", how, np.zeros(len(X), bool))
