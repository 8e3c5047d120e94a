"""The four ways in which a table says which items a row holds."""

import re
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from subsetlab import limits
from subsetlab._checks import within
from subsetlab.data.reading._cells import Cells
from subsetlab.data.reading._text import Texts, counted, each, is_missing, is_number, plain, quoted

LAYOUTS = ("list", "slots", "indicators", "bits")

_PLAIN = (
    *(" + ", "+", ", ", ",", "; ", ";", " | ", "|", "\n", " - ", " – ", " / ", " & ", " x ", "×", " and "),
    *("＋", "，", "；", "、"),
)
_ALSO_IN_NAMES = ("/", "&", "*", ":", " ", "_", "-", "–")
_YES = {"yes", "y", "true", "t", "x", "+", "✓", "✔", "present", "on", "oui", "vrai", "ja", "wahr", "sí", "si"}
_NO = {"no", "n", "false", "f", "", "-", "–", "—", "absent", "off", "non", "faux", "nein", "falsch"}
_BITS = re.compile(r"""(?:0?b|=)?['"‘’“]?([01]+)['"’”]?""")
_NUMBERING = re.compile(
    r"[0-9]+(st|nd|rd|th)?|(?<=[a-z])[A-Z]$|(?<=[ _.-])[A-Za-z]$|^(?i:first|second|third|fourth|fifth|sixth)"
)
_BRACKETS = re.compile(r"(?:c?\((.*)\)|\[(.*)\]|\{(.*)\})", re.DOTALL)


@dataclass(frozen=True, eq=False)
class Members:
    """Which items each row holds, and how that was read."""

    names: list[str]
    X: NDArray[np.bool_]
    how: str
    repeats: NDArray[np.bool_] | None = None
    """The rows that list an item twice."""


def members(cells: Cells, columns: list[str], layout: str | None = None) -> Members:
    block = cells.block(columns)
    layout = layout or detect(columns, block)
    if layout == "indicators":
        return _indicators(cells, columns, block)
    if layout == "slots":
        return _slots(block)
    if len(columns) > 1:
        raise ValueError(f"layout={layout!r} takes one column of items, got {quoted(columns)}.")
    return _bits(cells, block[:, 0]) if layout == "bits" else _lists(block[:, 0])


def detect(columns: list[str], block: Texts) -> str:
    """The layout of the columns that hold the items."""
    counts = pd.Series(block.ravel(), dtype=object).value_counts()
    texts = {text for text in counts.index if not is_missing(text)}
    if len(columns) == 1:
        bits = [text for text in counts.index if len(text) > 1 and _BITS.fullmatch(text)]
        ones = sum(counts[text] for text in texts if _BITS.fullmatch(text))
        return "bits" if bits and ones > 0.9 * counts[list(texts)].sum() else "list"
    if sum(not np.isnan(amount(text)) for text in texts) < len(texts):  # Names, unless they are slips.
        absent = sum(count for text, count in counts.items() if text and amount(text) == 0)
        marks = sum(count for text, count in counts.items() if text and amount(text) in (0, 1))
        zeros = sum(any(text in ("0", "0.0") for text in column) for column in block[:500].T)
        mostly_marks = marks > 0.9 * (block != "").sum()
        return "indicators" if mostly_marks or (zeros == len(columns) and absent >= len(block)) else "slots"
    identifiers = {text.removesuffix(".0") for text in texts}
    if len(identifiers) <= max(2, len(columns)) or not all(text.isdigit() for text in identifiers):
        return "indicators"
    # Whole numbers. Doses are zero or empty in most rows; IDs seldom come twice in one.
    values = each(lambda text: np.nan if is_missing(text) else float(text), block, float)
    gapless = (values > 0).all(axis=1).mean()
    twice = (np.diff(np.sort(values, axis=1), axis=1) == 0).any(axis=1).mean()
    numbered = len({stem(name) for name in columns}) == 1
    return "slots" if twice <= 0.5 and gapless > (0 if numbered else 0.3) else "indicators"


def stem(name: str) -> str:
    """A column's name without its numbering: 'drug' for drug1, drug_2, DrugC and 'fourth drug'."""
    return _NUMBERING.sub("", name).strip(" _.-").casefold()


def amount(text: str) -> float:
    """0 for absent, 1 for a one or a yes, 2 for any other positive dose, NaN for anything else."""
    word = plain(text).casefold()
    if word in _YES or re.fullmatch(r"\+?1([.,]0*)?", word):
        return 1
    if word in _NO:
        return 0
    if not is_number(text):
        return np.nan
    return 2 if re.match(r"[^-−e1-9]*[1-9]", word) else 0


def separator(texts: Sequence[str], *, sure: bool = False) -> str | None:
    """The separator that spells the distinct `texts` with the fewest names.

    A mark that is common within names is tried last, and counts only if it makes the names fewer.
    With `sure`, that is asked of every mark, and the common ones are not tried.
    """
    texts = [text for text in texts if text]
    texts = texts[:: len(texts) // 5000 + 1]
    for marks in (_PLAIN,) if sure else (_PLAIN, _ALSO_IN_NAMES):
        costs = {}
        for mark in marks:
            if holding := sum(mark in text for text in texts):
                parts = [part.strip() for text in texts for part in text.split(mark)]
                names = len(set(parts) - {""})
                usual = 2 * holding >= len(texts) and (marks is _PLAIN or names == len(texts))
                if names < len(texts) or (usual and not sure):
                    costs[mark] = names + parts.count("")
        if costs:
            return min(costs, key=costs.__getitem__)
    return None


def _from_names(block: Texts, names_in: dict[str, list[str]], how: str) -> Members:
    spellings = sorted(set(chain.from_iterable(names_in.values())))
    first = {plain(name): name for name in reversed(spellings)}  # O'Neil and O’Neil are one item.
    names = sorted(first.values())
    what = f"entries for {len(block):,} rows of {len(names):,} items"
    within(len(block) * len(names), limits.MAX_ARRAY, what, "Check the item columns, or use fewer rows.")
    position = {name: bisect_left(names, first[plain(name)]) for name in spellings}
    X, listed = np.zeros((len(block), len(names)), bool), np.zeros(len(block), int)
    for column in block.T:
        sizes = each(lambda text: len(names_in[text]), column, int)
        found = np.fromiter((position[name] for text in column for name in names_in[text]), int)
        X[np.repeat(np.arange(len(block)), sizes), found] = True
        listed += sizes
    return Members(names, X, how, listed > X.sum(axis=1))


def _split(text: str, mark: str | None, quotes: str = "") -> list[str]:
    parts = (" ".join(part.split()).strip(quotes) for part in (text.split(mark) if mark else [text]))
    return [part for part in parts if part.strip("-–—")]


def _lists(column: Texts) -> Members:
    inner = {text: text for text in pd.unique(column)}
    wrapped = {text: _BRACKETS.fullmatch(text) for text in inner if text}
    quotes = ""
    if all(wrapped.values()):  # As Python and R print a list: ['a', 'b']
        inner |= {text: "".join(match.groups("")) for text, match in wrapped.items() if match}
        quotes = "'\"‘’“”"
    within(max(map(len, inner)), limits.MAX_CELL_LENGTH, "characters in one cell", "Check the item column.")
    mark = separator(list(inner.values()))
    how = f"lists separated by {mark.strip(' ') or mark!r}" if mark else "one item a cell, with no separator"
    return _from_names(column[:, None], {text: _split(inner[text], mark, quotes) for text in inner}, how)


def _slots(block: Texts) -> Members:
    texts = list(pd.unique(block.ravel()))
    how = "one column a slot"
    if all(re.fullmatch(r"[0-9]+(\.0)?", text) or is_missing(text) for text in texts):
        how += ", with numbers as names (if they are doses, set the layout to indicators)"
        names_in = {text: _split(text.removesuffix(".0"), None) for text in texts}
        for text in filter(is_missing, texts):
            if names_in[text] and (block == text).sum(axis=1).max() > 1:  # Twice in a row, it is no name.
                names_in[text], how = [], f"{how}, where {quoted([text])} is an empty slot"
        return _from_names(block, names_in, how)
    if mark := separator(texts, sure=True):
        how += f", some with lists separated by {mark.strip(' ') or mark!r}"
    return _from_names(block, {text: _split(text, mark) for text in texts}, how)


def _indicators(cells: Cells, columns: list[str], block: Texts) -> Members:
    amounts = each(amount, block, np.float32)
    how = "one column an item"
    unknown = np.isnan(amounts)
    if unknown.any() and not (amounts == 0).any() and each(is_missing, block[unknown], bool).all():
        how += f", where {quoted(block[unknown][:1])} means absent"
    elif unknown.any():
        i, j = np.argwhere(unknown)[0]
        raise ValueError(
            f"Line {cells.lines[i]}: {quoted([block[i, j]])} in the column {quoted([columns[j]])} does not "
            "say whether the item is present. Use 0 and 1, yes and no, or a dose."
        )
    if (amounts == 2).any():
        how += ", where any positive value means present, whatever the dose"
    return Members(columns, amounts > 0, how)


def _bits(cells: Cells, column: Texts) -> Members:
    bits = each(lambda text: match[1] if (match := _BITS.fullmatch(text)) else "", column)
    if (wrong := (bits == "") & ~each(is_missing, column, bool)).any():
        raise ValueError(f"Line {cells.lines[wrong][0]}: {quoted(column[wrong][:1])} is not a bit string.")
    lengths = each(len, bits, int)
    d = int(lengths.max())
    within(len(bits) * d, limits.MAX_ARRAY, "entries for rows × items", "Use fewer rows.")
    within(d, limits.MAX_COLUMNS, "items", "List each row's items by name instead.")
    names = [f"bit{j + 1:0{len(str(d))}}" for j in range(d)]
    how = "bit strings, whose items are numbered from the left"
    if (short := (lengths > 0) & (lengths < d)).any():
        if any(len(text) > 1 and text[0] == "0" for text in bits):
            line = cells.lines[lengths != np.bincount(lengths).argmax()][0]
            raise ValueError(f"Line {line}: the bit string differs in length from the others.")
        how += f" (leading zeros were lost, and put back, in {counted(short.sum())})"
    codes = np.frombuffer("".join(text.zfill(d) for text in bits).encode(), np.uint8)
    return Members(names, codes.reshape(len(bits), d) == ord("1"), how)


def doubts(names: list[str]) -> list[str]:
    """Notes on names that may not be what the user meant."""
    notes, known = [], set(names)
    if blanks := [name for name in names if is_missing(name)]:
        notes.append(f"Read {quoted(blanks)} as an item's name. If it means no item, empty those cells.")
    joined = [n for n in names if any(m in n and set(_split(n, m)) <= known - {n} for m in _PLAIN)]
    if joined:
        notes.append(f"Read {quoted(joined, 3)} as one item each. If they are lists, use one separator.")
    spellings: dict[str, list[str]] = {}
    for name in names:
        spellings.setdefault(name.casefold().replace(" ", "").lstrip("0"), []).append(name)
    if alike := [name for group in spellings.values() if len(group) > 1 for name in group]:
        notes.append(f"Kept {quoted(alike, 6)} as different items, though they are spelled alike.")
    return notes
