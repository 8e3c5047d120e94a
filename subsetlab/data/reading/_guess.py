"""Which columns hold the items and the response, where only one reading makes sense."""

import re

import numpy as np
import pandas as pd

from subsetlab.data.reading._cells import Cells
from subsetlab.data.reading._layouts import amount, detect, members, separator, stem
from subsetlab.data.reading._text import Unclear, each, is_missing, is_numeric, quoted

_INDEX = re.compile(r"\(column 1\)|unnamed: 0|\.\.\.1|index|(\w+[ _.])?id|row|#|no\.", re.IGNORECASE)
_BOOKKEEPING = re.compile(r"rep(licate)?s?|plate|batch|block|run|trial|day|time|weights?", re.IGNORECASE)
_NEGATIVE = re.compile(r"[-−](?!1([.,]0*)?$)[0-9.,]")  # But −1 can mean absent.
_REMARKS = re.compile(r"(note|comment|remark)s?", re.IGNORECASE)
_DATE = re.compile(r"[0-9]{1,4}[-/.][0-9]{1,2}[-/.][0-9]{4}|[0-9]{4}[-/][0-9]{2}[-/][0-9]{2}|[0-9]+:[0-9]{2}")


def _sample(cells: Cells) -> Cells:
    """Rows from all through the table, without footnotes and other lines of one cell."""
    cells = cells.rows(slice(None, None, len(cells.lines) // 5000 + 1))
    whole = (cells.block(list(cells.columns)) != "").sum(axis=1) > 1
    return cells.rows(whole) if whole.any() else cells


def _is_index(cells: Cells, name: str) -> bool:
    """Whether a column numbers or labels the rows."""
    texts = cells.columns[name][:1000]
    texts = texts[texts != ""]
    if len(set(texts)) < len(texts) or not all(re.fullmatch("[0-9]{1,9}", text) for text in texts):
        return False
    counts_up = name == next(iter(cells.columns)) and (np.diff(texts.astype(int)) == 1).all()
    return bool(_INDEX.fullmatch(name) or (counts_up and len(texts) > 3))


def responses(cells: Cells, taken: list[str]) -> list[str]:
    """The columns that could be the response."""
    sample = _sample(cells)
    free = [name for name in cells.columns if name not in taken]
    numeric = [name for name in free if is_numeric(sample.columns[name]) and not _is_index(cells, name)]
    return [name for name in numeric if len(set(cells.columns[name]) - {""}) > 1] or numeric


def guess_response(cells: Cells, taken: list[str]) -> str:
    found = responses(cells, taken)
    if len(found) == 1:
        return found[0]
    if found:
        raise Unclear(f"Several columns could be the response: {quoted(found, 40)}.", "response", found)
    free = [name for name in cells.columns if name not in taken]
    problem = "No column is left that holds numbers, so no rows have a response."
    raise Unclear(f"{problem} The columns are {quoted(cells.columns, 40)}.", "response", free)


def guess_items(cells: Cells, taken: list[str], needs_response: bool) -> list[str]:
    sample = _sample(cells)
    free = [name for name in cells.columns if name not in taken and not _is_index(cells, name)]
    distinct = {name: [t for t in pd.unique(sample.columns[name]) if not is_missing(t)] for name in free}
    distinct = {
        name: texts
        for name, texts in distinct.items()
        if texts and not _DATE.match(texts[0]) and not _REMARKS.fullmatch(name)
    }
    marks = [name for name, texts in distinct.items() if all(amount(text) in (0, 1) for text in texts)]
    bits = [name for name in distinct if _is_bits(sample, name)]
    # 0, 10 and 100 are doses.
    bits = [name for name in bits if any(len(t) > 2 and not re.fullmatch("10*", t) for t in distinct[name])]
    rest = {name: texts for name, texts in distinct.items() if name not in {*marks, *bits}}
    numeric = [name for name in rest if is_numeric(rest[name])]
    words = {name: texts for name, texts in rest.items() if name not in numeric}

    slots = _slot_groups(sample, free, words, numeric)
    in_slots = {name for group in slots for name in group}
    lists = {name: separator(texts) for name, texts in words.items()}
    plain = [
        [name] for name, mark in lists.items() if mark and _surely_lists(words[name], mark, name in in_slots)
    ]
    doses = [name for name in numeric if name not in in_slots]
    found = plain + [[name] for name in bits if name not in in_slots] + slots
    found += _indicator_groups(sample, marks, doses, needs_response)
    found = found or [[name] for name, mark in lists.items() if mark]
    # Pairs of IDs such as "1,2" look like decimal commas.
    found = found or [[name] for name in numeric if separator(rest[name], sure=True) == ","]
    # Failing all else, the columns beside the only response, if they are one, or marks, or numbered alike.
    others = [name for name in free if not needs_response or name not in numeric or _is_bits(sample, name)]
    if not found and others and len(others) == len(free) - needs_response:
        found = [others] if set(others) <= set(marks) or len(set(map(stem, others))) == 1 else []
    if len(found) == 1 or (found and _agree(sample, found)):
        return found[0]
    if found:
        readings = "; or ".join(quoted(group) for group in found[:8])
        raise Unclear(f"The items could be in {readings}.", "items", found)
    problem = f"No column clearly holds the items. The columns are {quoted(cells.columns, 40)}."
    raise Unclear(problem, "items", [[name] for name in free])


def _is_bits(sample: Cells, name: str) -> bool:
    return detect([name], sample.block([name])) == "bits"


def _surely_lists(texts: list[str], mark: str, in_slots: bool) -> bool:
    plain = len(texts) > 1 and not in_slots and mark.strip() in ("+", ",", ";", "|")
    return plain or mark == separator(texts, sure=True)


def _slot_groups(
    sample: Cells, free: list[str], words: dict[str, list[str]], numeric: list[str]
) -> list[list[str]]:
    """Columns of names that overlap or are numbered alike, and numbered columns of IDs."""
    groups: list[tuple[list[str], set[str]]] = []
    for name in list(words)[:200]:
        joined, names = [name], set(words[name])
        for group in list(groups):
            shared = len(group[1] & set(words[name])) / min(len(group[1]), len(words[name]))
            if shared >= 0.3 or stem(name) in map(stem, group[0]):
                groups.remove(group)
                joined, names = group[0] + joined, group[1] | names
        groups.append((joined, names))
    found = [group for group, names in groups if len(group) > 1 and len(names) > len(group)]
    numbered: dict[str, list[str]] = {}
    for name in free:
        numbered.setdefault(stem(name), []).append(name)
    for alike in numbered.values():
        if named := [group for group in found if set(group) & set(alike)]:
            joined = [name for name in sample.columns if name in alike or any(name in g for g in named)]
            found = [group for group in found if group not in named] + [joined]
        elif len(alike) > 1 and any(name in numeric or name in words for name in alike):
            block = sample.block(alike)
            if len(set(block.ravel())) <= 0.7 * block.size and detect(alike, block) == "slots":
                found.append(alike)
    for slots in list(found):  # A column that shares only a few names may or may not be a slot.
        names = set(sample.block(slots).ravel())
        if near := [name for name in words if name not in slots and names.intersection(words[name])]:
            found.append([name for name in sample.columns if name in slots or name in near])
    return found


def _indicator_groups(
    sample: Cells, marks: list[str], numeric: list[str], needs_response: bool
) -> list[list[str]]:
    """Columns of marks, with those of doses: numbers that are often zero or empty."""
    present = {name: each(amount, sample.columns[name], float) > 0 for name in marks + numeric}
    signed = [name for name in numeric if any(map(_NEGATIVE.match, sample.columns[name]))]
    doses = [name for name in numeric if present[name].mean() <= 0.9 and name not in signed]
    group = [name for name in sample.columns if name in {*marks, *doses} and not _BOOKKEEPING.fullmatch(name)]
    if len(group) < 3:
        return []
    order = list(sample.columns)  # An item that is nearly always there shows by standing among the others.
    between = order[order.index(group[0]) : order.index(group[-1]) + 1]
    group = [name for name in between if name in group or (name in numeric and len(doses) > 2)]
    sizes = np.sum([present[name] for name in group], axis=0)
    if np.ptp(sizes) == 0:
        return [group]
    # The columns that give all rows one size are the items, whatever they are called.
    wider = [name for name in order if name in present and name not in signed and not present[name].all()]
    if len(wider) > 2 and np.ptp(np.sum([present[name] for name in wider], axis=0)) == 0:
        return [[name for name in order if name in wider or name in group]]
    # One column that alone keeps the rows from having one size is no item.
    odd = [name for name in group if np.ptp(sizes - present[name]) == 0]
    if len(odd) == 1:
        return [[name for name in group if name not in odd]]
    doses = [name for name in group if name not in marks]
    if not doses or len(doses) > len(group) / 2:
        return [group]
    only_marks = [name for name in group if name in marks]
    return [only_marks] if needs_response and set(doses) == set(numeric) else [only_marks, group]


def _agree(sample: Cells, readings: list[list[str]]) -> bool:
    """Whether all readings give the same subsets, as when a table has both a list and 0/1 columns."""
    try:
        first, *others = (members(sample, columns) for columns in readings)
    except ValueError:
        return False
    return all(
        sorted(other.names) == first.names and np.array_equal(other.X[:, np.argsort(other.names)], first.X)
        for other in others
    )
