"""Columns that are named."""

import pytest

from subsetlab import read_table
from tests.data.reading.tables import LAYOUTS, MIXED, SETS, read, sets, slots, text, workbook


def test_where_compares_text_as_typed():
    assert list(read_table(MIXED, "mix", "y", where="T=7").y) == [6]
    assert len(read_table(MIXED, "mix", "y", where=["T=7", "T=07"], k=2).y) == 5
    assert len(read_table(workbook(data=[["mix", "T", "y"], ["a+b", 15.0, 1]]), where={"T": 15}).y) == 1
    assert sets(read_table(text(slots()).encode(), where="drug1=007")) == [SETS[i] for i in (0, 3, 6, 9)]
    with pytest.raises(ValueError, match=r"no rows where 'T' is '7\.0'"):
        read_table(MIXED, "mix", "y", where="T=7.0")


def test_two_dots_name_a_run_of_columns():
    assert sets(read(LAYOUTS["0/1"], items="007..vitamin C")) == SETS
    assert sets(read_table(b"a..b,y\np+q,1\n", items="a..b")) == [("p", "q")]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"block": "plate"}, "no column 'plate'.*--block"),
        ({"block": "w", "covariate": "w"}, "only one of"),
        ({"covariate": "mix", "items": "T"}, "Line 2.*not a number"),
        ({"scale": "sqrt"}, "scale must be one of"),
        ({"all_sizes": "yes"}, "all_sizes must be True or False"),
    ],
)
def test_a_wrong_argument_is_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        read_table(MIXED, response="y", **arguments)
