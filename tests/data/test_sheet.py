"""A blank sheet comes back through a spreadsheet with its names as they were."""

import csv
import io
import subprocess
import sys
from itertools import combinations

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from subsetlab import read_table
from subsetlab.data.reading._subsets import read_subsets
from subsetlab.data.sheet import blank_sheet
from tests.data.reading.tables import commas, sets, text, workbook

ORDINARY = ["007", "1", "5-FU", "NA", "TRUE", "crème", "vitamin C"]
AWKWARD = ["=A1", "-x", "@b", "+", "a+b", "c;d", "2,4-D", 'it\'s "so"', "WT", "Total", "[e]", "back\\"]
SAVINGS = [
    lambda rows: text(rows).encode("utf-8-sig"),
    lambda rows: text(commas(rows), ";").encode(),
    lambda rows: workbook(plan=rows),
]


def check_the_trip(subsets, filled, save):
    header, *rows = csv.reader(io.StringIO(blank_sheet(subsets).removeprefix("\ufeff")))
    assert header == ["items", "response"]
    for cell, response in rows:
        assert response == "" and not any(part.lstrip().startswith(tuple("=+-@")) for part in cell.split(";"))
        assert cell.startswith("[") or " + " in cell  # A spreadsheet would turn a lone 007 into 7.
    rows = [[cell, i + 0.5 if i in filled else None] for i, (cell, _) in enumerate(rows)]
    table = read_table(save([header, *rows]))
    assert sets(table) == [subsets[i] for i in filled] and list(table.y) == [i + 0.5 for i in filled]
    waiting = set(subsets) - set(sets(table))
    assert set(table.pending) == {subset for subset in waiting if set(subset) <= set(table.X.columns)}


@pytest.mark.parametrize("names", [ORDINARY, AWKWARD + ORDINARY[:1]], ids=["ordinary", "awkward"])
@pytest.mark.parametrize("k", [1, 2, 3])
def test_a_sheet_is_read_with_no_arguments_however_much_is_filled_in(names, k):
    subsets = list(combinations(sorted(names), k))
    n = len(subsets)
    for save in SAVINGS:
        for filled in (range(n), range(2), range(1, n, 2), range(n - 3, n)):
            check_the_trip(subsets, filled, save)


@pytest.mark.parametrize("save", SAVINGS)
def test_names_that_look_like_dates_are_still_items(save):
    subsets = list(combinations(["1.2.2020", "2020-01-01", "2020-01-02 am"], 2))
    check_the_trip(subsets, range(3), save)
    assert read_subsets(blank_sheet(subsets).encode()) == subsets


PIECES = [*"ab1 +,;-_./:|'\"[]()=x\\é", "NA", "WT", "A1G", " x ", " and ", "none", "items", "Mean"]
NAME = st.lists(st.sampled_from(PIECES), min_size=1, max_size=3).map("".join).map(str.strip)


@settings(max_examples=150)
@given(
    st.sets(NAME, min_size=3, max_size=5), st.integers(1, 2), st.integers(1, 3), st.sampled_from(SAVINGS[:2])
)
def test_any_names_survive_or_are_refused(names, k, first, save):
    subsets = list(combinations(sorted(names), k))
    try:
        blank_sheet(subsets)
    except ValueError:
        assume(False)
    check_the_trip(subsets, range(first - 1, len(subsets)), save)


@pytest.mark.parametrize("name", ["", " a", "a\nb", "a;=b", "a, -b", "e\u0301", "O’Neil"])
def test_a_name_that_would_not_survive_is_refused(name):
    with pytest.raises(ValueError, match="in a sheet"):
        blank_sheet([(name, "O'Neil")])


def test_columns_may_be_added_but_the_responses_not_left_out():
    with pytest.raises(ValueError, match="no rows have a response"):
        read_table(blank_sheet([("a", "b"), ("a", "c")]).encode())
    table = read_table(b"items,response,day,who\na + b,1,3,Al + Bo\na + c,2,4,Bo + Cy\n")
    assert (sets(table), list(table.y)) == ([("a", "b"), ("a", "c")], [1, 2])


def test_writing_a_sheet_needs_no_pandas():
    script = "import sys, subsetlab.data.sheet; sys.exit('pandas' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
