"""Which columns hold the items and the response, where only one reading makes sense."""

import re
from collections.abc import Collection, Iterator

import numpy as np

from subsetlab.data.reading._cells import Cells
from subsetlab.data.reading._groups import indicator_groups, mixture_groups, slot_groups
from subsetlab.data.reading._headings import (
    INDEX,
    OUTCOME,
    PLACE,
    REMARKS,
    REPLICATE,
    alike,
    coordinates,
    sides,
    stem,
)
from subsetlab.data.reading._layouts import ABSENT, PRESENT, amount, detect, members
from subsetlab.data.reading._lists import LETTERS, read_lists, separator
from subsetlab.data.reading._numbers import is_duration, is_numeric, is_whole, is_yes_no, rough_numbers
from subsetlab.data.reading._shapes import long_grouping
from subsetlab.data.reading._text import Unclear, distinct, quoted

_DATE = re.compile(r"[0-9]{1,4}[-/.][0-9]{1,2}[-/.][0-9]{4}|[0-9]{4}[-/][0-9]{2}[-/][0-9]{2}|[0-9]+:[0-9]{2}")
_SAMPLE = 5000
"""Guesses are made on about this many rows."""

Readings = list[list[str]]


def _sample(cells: Cells) -> Cells:
    """Rows from all through the table, without footnotes and other lines of one cell."""
    cells = cells.rows(slice(None, None, len(cells.lines) // _SAMPLE + 1))
    whole = (cells.block(list(cells.columns)) != "").sum(axis=1) > 1
    return cells.rows(whole) if whole.any() else cells


def _is_index(cells: Cells, name: str) -> bool:
    """Whether a column numbers the rows."""
    texts = cells.columns[name][:1000]
    texts = texts[texts != ""]
    if len(set(texts)) < len(texts) or not all(re.fullmatch("[0-9]{1,9}", text) for text in texts):
        return False
    counts_up = name == next(iter(cells.columns)) and (np.diff(texts.astype(int)) == 1).all()
    return bool(INDEX.fullmatch(name) or (counts_up and len(texts) > 3))


def measures(cells: Cells, taken: Collection[str]) -> list[str]:
    """The columns that can be read as numbers: those of numbers, of durations, and of yes and no."""
    sample = _sample(cells)
    found = []
    for name, texts in sample.columns.items():
        if name in taken or _is_index(cells, name):
            continue
        given = distinct(texts)
        if is_numeric(texts) or is_yes_no(texts) or (given and all(map(is_duration, given))):
            found.append(name)
    return found


def responses(cells: Cells, taken: Collection[str]) -> list[str]:
    """The columns that could be the response. Each test narrows them, unless it would leave none."""
    sample = _sample(cells)
    places = coordinates(cells.columns)

    def varies(name: str) -> bool:
        return len(set(cells.columns[name]) - {""}) > 1

    def is_no_aside(name: str) -> bool:
        """Beside a column of numbers, one of times or of yes and no usually tells the circumstances."""
        return is_numeric(sample.columns[name]) or bool(OUTCOME.fullmatch(name))

    def is_no_label(name: str) -> bool:
        if not is_whole(sample.columns[name]):
            return True
        steps = set(np.diff(rough_numbers(cells.columns[name][:1000])))
        numbers_groups = name == next(iter(cells.columns)) and steps == {0, 1}
        return not (numbers_groups or name in places or PLACE.fullmatch(name))

    def is_called_so(name: str) -> bool:
        return name.casefold() == "response"

    found = measures(cells, taken)
    for test in (is_called_so, varies, is_no_label, is_no_aside):
        if len(found) > 1:
            found = list(filter(test, found)) or found
    return found


def guess_response(cells: Cells, taken: Collection[str]) -> str:
    found = responses(cells, taken)
    if len(found) == 1:
        return found[0]
    if found:
        problem = f"Several columns could be the response: {quoted(found, 40)}."
        numbered = [group for group in alike(found) if len(group) > 1]
        replicates = [group for group in numbered if group == found or REPLICATE.fullmatch(stem(group[0]))]
        if len(replicates) != 1:
            raise Unclear(problem, "response", found)
        problem += f" If {quoted(replicates[0])} are replicates, they can be read together."
        raise Unclear(problem, "response", found, [{"response": replicates[0]}])
    free = [name for name in cells.columns if name not in taken]
    empty = [name for name in free if not distinct(cells.columns[name])]
    if empty:
        raise ValueError(f"The column {quoted(empty[:1])} is empty, so no rows have a response. Fill it in.")
    problem = "No column is left that holds numbers, so no rows have a response."
    raise Unclear(f"{problem} The columns are {quoted(cells.columns, 40)}.", "response", free)


def guess_items(cells: Cells, taken: Collection[str], response: Collection[str], pools: bool) -> list[str]:
    """The columns that hold the items. `response` is empty if one column has yet to be found for it."""
    survey = _Survey(cells, taken, response, pools)
    found = next(filter(None, survey.readings()), [])
    if len(found) == 1 or (found and _agree(survey.sample, found)):
        return found[0]
    if not found:
        problem = f"No column clearly holds the items. The columns are {quoted(cells.columns, 40)}."
        remedies = [{"pools": True}] if survey.factors(as_pools=True) else []
        raise Unclear(problem, "items", [[name] for name in survey.free], remedies)
    problem = f"The items could be in {'; or '.join(quoted(group) for group in found[:8])}."
    if sides(list(dict.fromkeys(name for group in found for name in group))):
        problem += " They look like two opposed sides, and subsetlab models one subset a row, not a contest."
    raise Unclear(problem, "items", found)


class _Survey:
    """The free columns, sorted by what they hold: marks, bit strings, other numbers, or words."""

    def __init__(self, cells: Cells, taken: Collection[str], response: Collection[str], pools: bool) -> None:
        self.cells = cells
        self.sample = _sample(cells)
        self.response = list(response)
        self.pools = pools
        self.free = [name for name in cells.columns if name not in taken and not _is_index(cells, name)]
        self.marks: list[str] = []
        self.bits: list[str] = []
        self.numeric: dict[str, list[str]] = {}
        self.words: dict[str, list[str]] = {}
        for name in self.free:
            self._sort(name, distinct(self.sample.columns[name]))

    def _sort(self, name: str, texts: list[str]) -> None:
        if not texts or _DATE.match(texts[0]) or REMARKS.fullmatch(name):
            return
        if all(amount(text) in (ABSENT, PRESENT) for text in texts):
            self.marks.append(name)
        # Bit strings, unless they are the doses 0, 10 and 100.
        elif self._is_bits(name) and any(len(text) > 2 and not re.fullmatch("10*", text) for text in texts):
            self.bits.append(name)
        elif is_numeric(texts):
            self.numeric[name] = texts
        else:
            self.words[name] = texts

    def _is_bits(self, name: str) -> bool:
        return detect([name], self.sample.block([name])) == "bits"

    def readings(self) -> Iterator[Readings]:
        """The ways to read the items, in ranks from the surest down. The first that has any is taken."""
        separators = {name: separator(texts) for name, texts in self.words.items()}
        slots = slot_groups(self.sample, self.free, self.words, list(self.numeric))
        in_slots = {name for group in slots for name in group}
        yield [[name] for name in self.words if name.casefold() == "items" and name not in in_slots]

        lists = [name for name, mark in separators.items() if self._surely_lists(name, mark, in_slots)]
        if any(separators[name] == LETTERS for name in lists):  # Short codes of members look like letters.
            lists = [name for name in lists if [name] not in self._members_in_rows()]
        bits = [name for name in self.bits if name not in in_slots]
        doses = [name for name in self.numeric if name not in in_slots]
        indicators = indicator_groups(self.sample, self.marks, doses, not self.response)
        yield [[name] for name in lists + bits] + slots + indicators

        yield self._members_in_rows()
        yield [[name] for name, texts in self.words.items() if read_lists(texts, texts).marks]
        # Pairs of IDs such as "1,2" look like decimal commas.
        yield [[name] for name, texts in self.numeric.items() if separator(texts, sure=True) == ","]
        yield mixture_groups(self.sample, list(self.numeric))
        yield self._all_but_the_response()
        yield self.factors(self.pools)

    def _surely_lists(self, name: str, mark: str | None, in_slots: set[str]) -> bool:
        if mark is None:
            return False
        usual = mark == LETTERS or mark.strip() in ("+", ",", ";", "|")
        if usual and len(self.words[name]) > 1 and name not in in_slots:
            return True
        return mark == separator(self.words[name], sure=True)

    def _members_in_rows(self) -> Readings:
        """Columns of single names, whose rows come in groups that share a response."""
        head = self.cells.rows(slice(_SAMPLE))
        response = self.response or responses(self.cells, set(self.cells.columns) - set(self.free))
        found = []
        for name in list(self.words)[:8]:
            others = [other for other in self.cells.columns if other != name]
            for measure in response[:8]:
                if long_grouping(head, name, [measure], [other for other in others if other != measure]):
                    found.append([name])
                    break
        return found

    def _all_but_the_response(self) -> Readings:
        """The columns beside the only response, if they are one, or marks, or numbered alike."""
        others = self.free
        if not self.response:
            others = [name for name in self.free if name not in self.numeric or self._is_bits(name)]
            if len(others) != len(self.free) - 1:
                return []
        return [others] if others and (set(others) <= set(self.marks) or len(alike(others)) == 1) else []

    def factors(self, as_pools: bool) -> Readings:
        """Two columns of recurring IDs, such as female and male. Pools may be more, and may hold words."""
        labels = {name: texts for name, texts in self.numeric.items() if is_whole(texts)}
        if as_pools:
            labels |= self.words
        elif self.words:
            return []
        places = coordinates(self.free)
        factors = [name for name in self.free if name in labels and name not in places]
        factors = [name for name in factors if not PLACE.fullmatch(name)]
        factors = [name for name in factors if 2 * len(labels[name]) <= len(self.sample.lines)]
        return [factors] if len(factors) == 2 or (as_pools and len(factors) > 2) else []


def _agree(sample: Cells, readings: Readings) -> bool:
    """Whether all readings give the same subsets, as when a table has both a list and 0/1 columns."""
    try:
        first, *others = (members(sample, columns) for columns in readings)
    except ValueError:
        return False
    return all(
        sorted(other.names) == first.names and np.array_equal(other.X[:, np.argsort(other.names)], first.X)
        for other in others
    )
