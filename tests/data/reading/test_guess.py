"""Which columns are taken for the items and the response."""

from itertools import combinations, product

import pytest

from subsetlab import read_table
from subsetlab.data import Unclear
from tests.data.reading.tables import PAIRS, TREES, listed, read, sets, workbook


@pytest.mark.parametrize("data", [b"item,y\na,1.5\nb,2\na,3\n", b"a,b,y\n1,0,1.5\n0,1,2\n1,0,3\n"])
def test_single_items_are_guessed_when_nothing_else_is_there(data):
    assert sets(read_table(data)) == [("a",), ("b",), ("a",)]


def test_a_guess_names_the_columns_that_it_passed_over():
    assert "Columns not used: 'well'." in read_table(b"well,mix,y\nA1,a+b,1\nA2,a+c,2\n").notes


def test_a_choice_left_open_lists_the_candidates_and_the_flag():
    with pytest.raises(Unclear, match=r"'yield', 'cost'.*--response") as error:
        read_table(b"mix,yield,cost\na+b,1.5,3\na+c,2.5,4\n")
    assert (error.value.argument, error.value.candidates) == ("response", ("yield", "cost"))
    with pytest.raises(Unclear, match=r"'home'.*'away'.*--items"):
        read_table(b"home,away,y\na+b,p;q,1.5\na+c,p;r,2.5\n")
    with pytest.raises(Unclear, match=r"'mid', 'tail'; or 'head', 'mid', 'tail'"):
        read_table(b"head,mid,tail,y\na,e,f,1.5\nb,f,g,2\nc,g,h,3\nd,h,e,4\ne,f,g,5\n")
    book = workbook(May=listed(), June=listed()[:5])
    with pytest.raises(Unclear, match=r"'May', 'June'.*--sheet"):
        read_table(book)
    assert len(read_table(book, sheet="June").y) == 4


@pytest.mark.parametrize("places", [["tray_x", "tray_y"], ["x", "y"], ["row", "col"]])
def test_positions_are_neither_items_nor_the_response(places):
    subsets = list(combinations("ABCDEF", 3))
    rows = (["".join(subset), i + 0.5, i % 5 + 1, i * 3 % 7 + 1] for i, subset in enumerate(subsets))
    table = read([["sown", "mass", *places], *rows])
    assert (sets(table), table.response) == (subsets, "mass")


def test_replicates_in_columns_are_offered_together():
    rows = [[*pair, i % 4 + 1, i % 5 + 1] for i, pair in enumerate(PAIRS)]
    with pytest.raises(Unclear, match="--response rep1 rep2"):
        read([["tree1", "tree2", "rep1", "rep2"], *rows])


def test_a_yes_or_no_response_under_a_title_and_beside_a_number():
    rows = [[*pair, ["yes", "no"][i % 2]] for i, pair in enumerate(PAIRS)]
    assert sets(read([["Season", "one"], ["p1", "p2", "won"], *rows])) == PAIRS
    with pytest.raises(Unclear, match="'won', 'game'"):
        read([["p1", "p2", "won", "game"], *([*row, 100 + 3 * i] for i, row in enumerate(rows))])


def test_columns_with_names_of_their_own_are_offered_as_pools():
    crosses = list(product(TREES[:2], TREES[2:4], TREES[4:]))
    rows = [["root", "stem", "crown", "y"], *([*cross, i + 0.5] for i, cross in enumerate(crosses))]
    with pytest.raises(Unclear, match="--items, or use --pools"):
        read(rows)
    assert sets(read(rows, pools=True)) == crosses
