"""Which rows are used, and what is known about each."""

import pickle
from itertools import permutations

import pytest

from subsetlab import read_table
from subsetlab.data import Unclear
from tests.data.reading.tables import LAYOUTS, MIXED, PAIRS, SETS, TREES, pair_rows, read, said, sets


def test_every_row_left_out_is_counted():
    table = read_table(MIXED, "mix", "y", "w", {"T": "07"}, k=2)
    assert sets(table) == [("a", "b"), ("a", "b"), ("b", "c")]
    assert (list(table.y), list(table.weights)) == ([1, 2, 7], [1, 2, 3])
    for step in (
        "1 row where 'T'",
        "1 row with no response",
        "1 row with zero",
        "2 rows whose",
        "twice in 1",
    ):
        assert step in " ".join(table.notes)


def test_mixed_sizes_are_counted():
    with pytest.raises(Unclear, match=r"1 row of size 0, 1 row of size 1, 5 rows of size 2.*--k"):
        read_table(MIXED, response="y")


def test_a_question_about_sizes_says_what_was_guessed_and_names_both_flags():
    with pytest.raises(
        Unclear, match=r"Guessed that the items are in 'mix'.*--k, or use --all-sizes"
    ) as error:
        read_table(MIXED, response="y")
    copy = pickle.loads(pickle.dumps(error.value))
    assert (str(copy), copy.remedies) == (str(error.value), ({"all_sizes": True},))


def test_all_sizes_keeps_selfs_and_controls():
    rows = [*pair_rows(), *([tree, tree, 1.5] for tree in TREES), ["", "", 0.5]]
    table = read(rows, all_sizes=True)
    assert sets(table) == [*PAIRS, *((tree,) for tree in TREES), ()]
    assert (table.k, table.all_sizes, table.warnings) == (2, True, ())
    assert read(rows, all_sizes=True, k=1).k == 1
    with pytest.raises(Unclear, match="no rows of size 3"):
        read(rows, all_sizes=True, k=3)


def test_rows_with_no_items_do_not_make_the_size_a_question():
    table = read([*pair_rows(), ["", "", 0.5]])
    assert sets(table) == PAIRS and "1 row of size 0" in said(table)


def test_replicates_in_columns_are_rows_that_share_a_line():
    data = b"mix,n,a,b,c\nx+y,2,1,2,3\nx+z,3,4,,6\ny+z,4,,,\n"
    table = read_table(data, response=["a", "b", "c"], weight="n")
    assert (list(table.y), list(table.lines)) == ([1, 2, 3, 4, 6], [2, 2, 2, 3, 3])
    assert sets(table) == [("x", "y")] * 3 + [("x", "z")] * 2 and list(table.weights) == [2, 2, 2, 3, 3]
    assert table.pending == (("y", "z"),) and "1 cell with no value" in said(table)


def test_blocks_covariates_and_unused_columns_follow_their_rows():
    data = b"Title\nmix,site,heat,who,y\na+b,07,1.5,Al,1\na+c,,2,Bo,2\n\nb+c,7,NA,Cy,3\nb+c,NA,4,Di,4\n"
    table = read_table(data, block="site", covariate="heat", scale="log")
    assert (list(table.y), list(table.lines), table.scale) == ([1, 4], [3, 7], "log")
    assert table.blocks.to_dict("list") == {"site": ["07", "NA"]}
    assert table.covariates.to_dict("list") == {"heat": [1.5, 4]}
    assert table.unused.to_dict("list") == {"who": ["Al", "Di"]}
    assert "1 row with no 'site'" in said(table) and "1 row with no 'heat'" in said(table)


@pytest.mark.parametrize("layout", ["list '+'", "python lists", "slots", "0/1"])
def test_subsets_with_no_response_are_pending(layout):
    header, *rows = LAYOUTS[layout]
    waiting = [[*row[:-1], ""] for row in (rows[0], *rows[-3:])]
    table = read([header, *rows[:-3], *waiting, ["Weighed on Monday, by hand"]])
    assert (sets(table), table.pending) == (SETS[:-3], tuple(SETS[-3:]))
    assert "3 subsets already in the table" in said(table)


def test_an_empty_slot_column_is_pointed_out():
    rows = ([first, "", second, y] for first, second, y in pair_rows()[1:])
    assert "slot column 'p2' is empty" in said(read([["p1", "p2", "p3", "y"], *rows]))


@pytest.mark.parametrize("whole", [1, 100])
@pytest.mark.parametrize("items", [None, ["sand", "silt", "clay"]])
def test_a_mixture_is_refused(whole, items):
    shares = [[whole * part / 10 for part in parts] for parts in permutations([5, 3, 2])]
    with pytest.raises(ValueError, match=r"only their amounts vary.*mixture"):
        read([["sand", "silt", "clay", "y"], *([*row, i + 0.5] for i, row in enumerate(shares))], items=items)
