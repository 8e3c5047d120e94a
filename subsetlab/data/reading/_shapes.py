"""Tables that do not have one row a measurement: with totals, as a matrix, or with one row a member."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from subsetlab.data.reading._cells import Cells
from subsetlab.data.reading._grid import check_shape
from subsetlab.data.reading._numbers import is_number, is_numeric, rough_numbers
from subsetlab.data.reading._text import Texts, counted, distinct, each, is_missing, quoted

MATRIX_ITEMS = ("row item", "column item")
MATRIX_RESPONSE = "value"

_SUMMARY = re.compile(
    r"((grand|overall|general|column|trial) |sub-? ?)?(totals?|sum|means?|average|avg)"
    r"( [a-z]+){0,3}\W*( ?\(.*\))?",
    re.IGNORECASE,
)
_STATISTIC = re.compile(
    r"(s\.?[de]\.?[md]?|std|st\.? ?dev|lsd|cv|median|min|max|n|count|all|overall)[\W0-9]*", re.IGNORECASE
)
"""These can be names too, and so count only beside a total or a mean."""

_FOOT = 8
"""Summaries are sought among this many last rows."""

_MOST_KEYS = 8
"""Among this many columns, those are sought that say which rows belong together."""


def without_totals(cells: Cells) -> Cells:
    """Leave out the rows that sum up the others."""
    totals = _labelled_foot(cells) | _subtotals(cells)
    if not totals[-1]:
        totals[-1] = any(_ends_in_its_sum(texts[~totals]) for texts in cells.columns.values())
    if not totals[0]:
        totals[0] = any(_ends_in_its_sum(texts[~totals][::-1]) for texts in cells.columns.values())
    if not totals.any() or totals.all():
        return cells
    lines = ", ".join(map(str, cells.lines[totals][:_FOOT]))
    note = f"Left out {counted(totals.sum())} holding a total or another summary (line {lines})."
    return cells.rows(~totals).noting(note)


def _labelled_foot(cells: Cells) -> NDArray[np.bool_]:
    """The last rows, if their only words are such as Total, Mean and SD, which no row above has."""
    foot = np.zeros(len(cells.lines), bool)
    has_summary = False
    for i in reversed(range(len(foot))[-_FOOT:]):
        row = {name: texts[i] for name, texts in cells.columns.items()}
        labels = {name: text for name, text in row.items() if not (is_missing(text) or is_number(text))}
        if not any(map(is_number, row.values())):
            continue  # A footnote may follow the totals.
        if not labels or not all(_SUMMARY.fullmatch(t) or _STATISTIC.fullmatch(t) for t in labels.values()):
            break
        if any(text in cells.columns[name][:i] for name, text in labels.items()):
            break
        foot[i] = True
        has_summary |= any(map(_SUMMARY.fullmatch, labels.values()))
    return foot & has_summary


def _subtotals(cells: Cells) -> NDArray[np.bool_]:
    """Rows anywhere that begin with a word such as Total, and leave a cell empty that all others fill."""
    columns = list(cells.columns.values())
    labelled = np.zeros(len(cells.lines), bool)
    for texts in columns[:2]:
        labelled |= each(lambda text: bool(_SUMMARY.fullmatch(text)), texts, bool)
    gaps = np.zeros_like(labelled)
    if labelled.any():
        for texts in columns:
            if (texts[~labelled] != "").all():
                gaps |= texts == ""
    return labelled & gaps


def _ends_in_its_sum(texts: Texts) -> bool:
    """Whether a column's last number is the sum of the others, which tells a total in any language."""
    glance = rough_numbers(np.append(texts[:-1][:20], texts[-1:]))
    if len(glance) < 2 or not abs(glance[-1]) > np.nanmax(np.abs(glance[:-1]), initial=0):
        return False
    others = np.nan_to_num(rough_numbers(texts[:-1]))
    # Among a few small whole numbers, one is often the sum of the rest by chance.
    enough = np.count_nonzero(others) >= 6 and abs(glance[-1]) > 2 * np.abs(others).max()
    return bool(enough and np.isclose(glance[-1], others.sum(), rtol=1e-3, atol=0))


def _matrix_parts(cells: Cells) -> tuple[Texts, list[str]]:
    """The labels of the rows, and the columns of values."""
    first, *others = cells.columns
    return cells.columns[first], [name for name in others if not _SUMMARY.fullmatch(name)]


def is_square(cells: Cells) -> bool:
    """Whether much the same names run along the top and down the side, with measurements between them."""
    labels, headings = _matrix_parts(cells)
    if len(headings) < 3 or len(labels) > 2 * len(headings):
        return False
    down = {label.casefold() for label in labels}
    shared = [name for name in headings if name.casefold() in down]
    if 2 * len(shared) <= len(headings):
        return False
    values = distinct(cells.block(shared))
    return is_numeric(values) and not set(values) <= {"0", "1"}


def _check_square(labels: list[str], headings: list[str], has_gaps: bool) -> None:
    """Refuse a square whose two lists of names differ, unless it is a triangle without its empty edges."""
    only_down = [name for name in labels if name not in headings]
    only_across = [name for name in headings if name not in labels]
    upper = only_down in ([], labels[:1]) and only_across in ([], headings[-1:])
    lower = only_down in ([], labels[-1:]) and only_across in ([], headings[:1])
    if (only_down or only_across) and not (has_gaps and (upper or lower)):
        raise ValueError(
            f"The table looks like a square matrix, but {quoted(only_down + only_across)} stand on one of "
            "its edges only. Give the rows and the columns the same names."
        )


def from_matrix(cells: Cells) -> Cells:
    """A row for each cell of a matrix that holds a measurement of its own."""
    labels, headings = _matrix_parts(cells)
    if not headings:
        raise ValueError("A matrix needs names in its first column, and further columns of numbers.")
    values = cells.block(headings)
    i, j = np.nonzero(~each(is_missing, values, bool))
    names = (labels[i], np.array(headings, object)[j])
    columns = dict(zip(MATRIX_ITEMS, names, strict=True)) | {MATRIX_RESPONSE: values[i, j]}
    pairs = replace(cells, columns=columns, lines=cells.lines[i])
    pairs = pairs.noting("Read the table as a matrix, in which each cell is a pair: its row and its column.")
    if not is_square(cells):
        return pairs
    has_values = set(labels[i])
    down = [label for label in labels if label in has_values or label in headings]  # no footnotes
    _check_square(down, headings, has_gaps=len(i) < 0.8 * values.size)
    return _without_filler(pairs, headings)


def _without_filler(pairs: Cells, headings: list[str]) -> Cells:
    """Leave out what only fills a square: a constant diagonal, and a half that is zero or a mirror image."""
    place = {name: j for j, name in enumerate(headings)}
    row, column = (each(lambda name: place.get(name, -1), pairs.columns[side], int) for side in MATRIX_ITEMS)
    values = rough_numbers(pairs.columns[MATRIX_RESPONSE])
    square = np.full((len(headings) + 1,) * 2, np.nan)
    square[row, column] = values
    mirrored = square[column, row]
    has_mirror = (row > column) & ~np.isnan(mirrored)

    filler = np.zeros(len(values), bool)
    notes = []
    if (row == column).sum() > 1 and np.ptp(values[row == column]) == 0:
        filler |= row == column
        notes.append("Left out the diagonal, which holds one value throughout.")
    if has_mirror.any() and np.array_equal(values[has_mirror], mirrored[has_mirror]):
        filler |= has_mirror
        notes.append("The matrix is symmetric, so each pair counts once.")
    else:
        for half, name in ((row > column, "lower"), (row < column, "upper")):
            if half.any() and not values[half].any():
                filler |= half
                notes.append(f"Left out the {name} half, which holds only zeros.")
    return pairs.rows(~filler).noting(*notes)


def groupings(cells: Cells, item: str, free: Sequence[str]) -> Iterator[tuple[list[str], NDArray[np.intp]]]:
    """The columns, alone or in twos, that could name a subset whose members each have a row.

    Each comes with the number of the subset that each row would belong to.
    """
    members, names = pd.factorize(cells.columns[item])
    if 2 * len(names) > len(members):
        return
    codes = {name: _filled_down(cells.columns[name]) for name in free[:_MOST_KEYS]}
    for key in (*combinations(codes, 1), *combinations(codes, 2)):
        groups = pd.factorize(codes[key[0]] * len(members) + codes[key[-1]])[0]
        sizes = np.bincount(groups)
        # A block holds every item, a subset only some. Few subsets hold an item twice.
        like_subsets = len(sizes) > 2 and sizes.mean() >= 1.5 and sizes.min() < len(names)
        if like_subsets and len(pd.unique(groups * len(names) + members)) >= 0.9 * len(members):
            yield list(key), groups


def long_grouping(
    cells: Cells, item: str, responses: Sequence[str], free: Sequence[str]
) -> tuple[list[str], NDArray[np.intp]] | None:
    """The first of the `groupings` in which the rows of each subset agree on its response."""
    for key, groups in groupings(cells, item, free):
        if all(_agrees(cells.columns[name], groups) for name in responses):
            return key, groups
    return None


def _filled_down(texts: Texts) -> NDArray[np.intp]:
    """A code for each label. An empty cell continues the label above it, as under a merged cell."""
    last_filled = np.maximum.accumulate(np.where(texts != "", np.arange(len(texts)), 0))
    return pd.factorize(texts[last_filled])[0]


def _agrees(texts: Texts, groups: NDArray[np.intp]) -> bool:
    given = ~each(is_missing, texts, bool)
    values = pd.Series(pd.factorize(texts[given])[0])
    return bool(values.nunique() > 1 and values.groupby(groups[given]).nunique().max() == 1)


def from_long(cells: Cells, item: str, key: list[str], groups: NDArray[np.intp]) -> tuple[Cells, list[str]]:
    """One row a subset, and the new columns that hold its members, one a slot."""
    slot = pd.Series(groups).groupby(groups).cumcount().to_numpy()
    check_shape(groups.max() + 1, slot.max() + 1)
    members = np.full((groups.max() + 1, slot.max() + 1), "", object)
    members[groups, slot] = cells.columns[item]
    slots = {f"{item} ({j + 1})": texts for j, texts in enumerate(members.T)}

    others = {name: _merged(texts, groups) for name, texts in cells.columns.items() if name != item}
    note = f"Each row names one member, so rows with the same {quoted(key)} were read as one subset."
    merged = replace(cells, columns=others | slots, lines=cells.lines[slot == 0])
    return merged.noting(note), list(slots)


def _merged(texts: Texts, groups: NDArray[np.intp]) -> Texts:
    """What the rows of each subset say in a column: one text if they agree, and otherwise all of them."""
    said: list[dict[str, None]] = [{} for _ in range(groups.max() + 1)]
    for group, text in zip(groups.tolist(), texts, strict=True):
        said[group][text] = None
    merged = (" + ".join(text for text in row if not is_missing(text)) or next(iter(row)) for row in said)
    return np.fromiter(merged, object, len(said))
