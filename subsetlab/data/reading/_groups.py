"""Columns that could hold the items together: as slots, or as indicators."""

import re
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from subsetlab.data.reading._cells import Cells
from subsetlab.data.reading._headings import BOOKKEEPING, REPLICATE, alike, coordinates, is_dose, stem
from subsetlab.data.reading._layouts import amount, detect, is_mixture
from subsetlab.data.reading._mutations import are_mutations
from subsetlab.data.reading._numbers import is_whole, rough_numbers
from subsetlab.data.reading._text import each

_NEGATIVE = re.compile(r"[-−](?!1([.,]0*)?$)[0-9.,]")  # But −1 can mean absent.
_MOST_COLUMNS = 200
"""At most this many columns are compared with each other."""

_SHARED = 0.3
"""Two columns are slots of one list if they share this much of the names of the poorer one."""

_MOST_STRAYS = 8
"""At most this many columns at either end of a run of indicators may turn out to be no items."""


def slot_groups(
    sample: Cells, free: list[str], words: dict[str, list[str]], numeric: list[str]
) -> list[list[str]]:
    """Columns of names that overlap or are numbered alike, and numbered columns of IDs.

    `words` has the different texts of each column of words.
    """
    found = _overlapping(words)
    for numbered in alike(free):
        touched = [group for group in found if set(group) & set(numbered)]
        if touched:
            joined = set(numbered).union(*touched)
            found = [group for group in found if group not in touched]
            found.append([name for name in sample.columns if name in joined])
        elif any(name in numeric or name in words for name in numbered) and _hold_ids(sample, numbered):
            found.append(numbered)
    for slots in list(found):  # A column that shares only a few names may or may not be a slot.
        names = set(sample.block(slots).ravel())
        near = [name for name in words if name not in slots and names.intersection(words[name])]
        if near:
            found.append([name for name in sample.columns if name in slots or name in near])
    return found


def _overlapping(words: dict[str, list[str]]) -> list[list[str]]:
    groups: dict[tuple[str, ...], set[str]] = {}
    for column in list(words)[:_MOST_COLUMNS]:
        own = set(words[column])
        joined: tuple[str, ...] = (column,)
        names = set(own)
        for group, others in list(groups.items()):
            shared = len(own & others) / min(len(own), len(others))
            two_chains = bool(own & others) and are_mutations(own) and are_mutations(others)
            if shared >= _SHARED or two_chains or stem(column) in map(stem, group):
                joined = group + joined
                names |= groups.pop(group)
        groups[joined] = names
    return [list(group) for group, names in groups.items() if 1 < len(group) < len(names)]


def _hold_ids(sample: Cells, columns: list[str]) -> bool:
    """Whether columns that are numbered alike name items, and are no replicates, doses or positions."""
    if len(columns) < 2 or REPLICATE.fullmatch(stem(columns[0])) or is_dose(columns[0]):
        return False
    block = sample.block(columns)
    if coordinates(columns) and is_whole(block.ravel()):
        return False
    values_recur = len(set(block.ravel())) <= 0.7 * block.size
    return values_recur and detect(columns, block) == "slots"


def indicator_groups(
    sample: Cells, marks: list[str], numeric: list[str], needs_response: bool
) -> list[list[str]]:
    """Columns of marks, with those of doses: numbers that are often zero or empty."""
    order = list(sample.columns)
    present = {name: each(amount, sample.columns[name], float) > 0 for name in marks + numeric}
    signed = [name for name in numeric if any(map(_NEGATIVE.match, sample.columns[name]))]
    doses = [name for name in numeric if present[name].mean() <= 0.9 and name not in signed]
    likely = {*marks, *doses}
    group = [name for name in order if name in likely and not BOOKKEEPING.fullmatch(name)]
    if len(group) < 3:
        return []
    if len(doses) > 2:  # An item that is nearly always there shows by standing among the others.
        between = order[order.index(group[0]) : order.index(group[-1]) + 1]
        group = [name for name in between if name in group or name in numeric]

    def sizes(columns: list[str]) -> NDArray[np.int64]:
        return np.sum([present[name] for name in columns], axis=0)

    group_sizes = sizes(group)
    if np.ptp(group_sizes) == 0:
        return [group]
    # The columns that give all rows one size are the items, whatever they are called.
    wider = [name for name in order if name in present and name not in signed and not present[name].all()]
    if len(wider) > 2 and np.ptp(sizes(wider)) == 0:
        return [[name for name in order if name in wider or name in group]]
    # One column that alone keeps the rows from having one size is no item.
    odd = [name for name in group if np.ptp(group_sizes - present[name]) == 0]
    if len(odd) == 1:
        return [[name for name in group if name not in odd]]

    only_marks = [name for name in group if name in marks]
    run = _main_run(sample, only_marks, numeric, present)
    if run:
        return [run]
    doses = [name for name in group if name not in marks]
    if not doses or len(doses) > len(group) / 2:
        return [group]
    return [only_marks] if needs_response and set(doses) == set(numeric) else [only_marks, group]


def _main_run(
    sample: Cells, marks: list[str], numeric: list[str], present: dict[str, NDArray[np.bool_]]
) -> list[str]:
    """The longest run of marks side by side, if something shows that the other marks are no items.

    Either a column counts each row's items, as "richness" does, or the run holds nearly all the marks
    and several other columns stand between it and the rest.
    """
    marked = set(marks)
    runs = [list(run) for is_mark, run in groupby(sample.columns, marked.__contains__) if is_mark]
    run = max(runs, key=len, default=[])
    if len(run) < 3:
        return []
    running = np.cumsum([np.zeros(len(sample.lines)), *(present[name] for name in run)], axis=0)
    counts = [rough_numbers(sample.columns[name]) for name in numeric[:_MOST_COLUMNS]]
    for start in range(min(_MOST_STRAYS, len(run) // 2)):
        for stop in range(len(run), max(len(run) - _MOST_STRAYS, start + 2), -1):
            if any(np.array_equal(running[stop] - running[start], count) for count in counts):
                return run[start:stop]

    place = {name: j for j, name in enumerate(sample.columns)}
    strays = [place[name] for name in marked - set(run)]
    apart = all(j < place[run[0]] - 2 or j > place[run[-1]] + 2 for j in strays)
    return run if strays and apart and len(run) >= 4 * len(strays) else []


def mixture_groups(sample: Cells, numeric: list[str]) -> list[list[str]]:
    """Columns side by side whose numbers are shares of a whole."""
    numeric = numeric[: 2 * _MOST_STRAYS]
    head = sample.rows(slice(30))
    runs = (
        numeric[start:stop] for start in range(len(numeric)) for stop in range(start + 2, len(numeric) + 1)
    )
    return [run for run in runs if is_mixture(head.block(run))][:1]
