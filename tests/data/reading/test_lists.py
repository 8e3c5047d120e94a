"""Separators, and names that stand for no item."""

from itertools import combinations, combinations_with_replacement

import pytest

from subsetlab import read_table
from subsetlab.data import Unclear
from tests.data.reading.tables import PAIRS, TREES, listed, pair_rows, read, said, sets, text


@pytest.mark.parametrize(
    ("names", "mark"),
    [
        (["2,4-D", "a", "b", "c", "d", "e"], " + "),
        (["2,4-D", "a", "b", "c", "d", "e"], ", "),
        (["K+", "Na", "Na+", "a", "b", "c"], " + "),
        (["CD4+", "CD8+", "NAD+", "a", "b", "c"], ";"),
        (["A 1", "A 2", "A 3", "B 1", "B 2", "B 3"], "+"),
        (["a/b", "c/d", "e", "f", "g", "h"], "|"),
        (list("123456"), ","),
        (list("abcdef"), " "),
        (list("abcdef"), "-"),
        (list("abcdef"), "_"),
    ],
)
def test_names_may_hold_what_could_be_a_separator(names, mark):
    expected = list(combinations(names, 3))
    assert sets(read_table(text(listed(mark, expected)).encode())) == expected


def test_curly_quotes_stay_as_typed():
    data = "mix,site,day’s yield\nO’Neil+b,St Mary’s,1\nb+c,Kew,2\n".encode("cp1252")
    table = read_table(data, response="day's yield", where="site=St Mary’s")
    assert (sets(table), table.response) == ([("O’Neil", "b")], "day’s yield")


@pytest.mark.parametrize(
    ("names", "mark"),
    [
        (["TP53_a", "TP53_b", "KRAS_a", "KRAS_b", "MYC_a", "MYC_b"], "__"),
        *(
            (["p_1", "p_2", "q_1", "q_2", "r_1", "r_2"], mark)
            for mark in ("___", "_x_", "_and_", " with ", "~")
        ),
        (["B73", "Mo17", "Oh43", "W22", "Ky21", "Ki3"], "x"),
        (["ATM", "ATR", "CHEK1", "MYC", "PARP1", "WEE1"], "."),
        (list("ABCDEF"), ""),
        (list("uvwxyz"), ""),
        (["Ac", "Bo", "Dg", "Fr", "Lp", "Tr"], ""),
    ],
)
def test_rarer_separators_and_none(names, mark):
    expected = list(combinations(sorted(names), 3))
    assert sets(read(listed(mark, expected))) == expected


@pytest.mark.parametrize(
    "names", [TREES, ["x1", "x2", "x3"], ["sp.1", "sp.2", "sp.3"], ["ABC", "DEF", "GHI"]]
)
def test_single_names_are_not_split(names):
    table = read([["variety", "y"], *([name, i + 0.5] for i, name in enumerate(names * 2))])
    assert list(table.X.columns) == names


def test_two_separators_in_one_column():
    table = read_table(b"mix,y\na+b,1.5\na+c,2\nb+c,3\nb+d,4\nc+d,4.5\na; d,5\n")
    assert sets(table)[-1] == ("a", "d")


@pytest.mark.parametrize(
    "data",
    [
        "variant,y\nwt|wt,1.5\nK5R|wt,2\nwt|E9A,3\nK5R/T7S|wt,4\nK5R|E9A,5\n",
        "variant,y\nWT,1.5\nK5R,2\nE9A,3\nK5R_T7S,4\nK5R_E9A,5\n",
        "heavy,light,y\nWT,WT,1.5\nK5R,WT,2\nWT,E9A,3\nK5R/T7S,WT,4\nK5R,E9A,5\n",
    ],
)
def test_the_wild_type_is_no_mutation(data):
    table = read_table(data.encode(), all_sizes=True)
    assert sets(table) == [(), ("K5R",), ("E9A",), ("K5R", "T7S"), ("E9A", "K5R")]


def test_a_placeholder_is_told_from_a_name_by_its_company():
    checks = read([*pair_rows(), ["NA", "NA", 3.5], ["oak", "oak", 4.5]], all_sizes=True)
    assert sets(checks) == [*PAIRS, (), ("oak",)]
    vehicle = read([*pair_rows(), ["DMSO", "DMSO", 3.5], ["oak", "DMSO", 4.5]], all_sizes=True)
    assert sets(vehicle) == [*PAIRS, (), ("oak",)] and "'DMSO' means no item" in said(vehicle)
    assert sets(read([*pair_rows(), ["WT", "oak", 3.5]]))[-1] == ("WT", "oak")


def test_quoted_names_are_taken_letter_for_letter():
    subsets = [("a+b", "c, d"), ("c, d", "it's"), ("a+b", "it's")]
    assert sets(read([["mix", "y"], *([list(subset), i] for i, subset in enumerate(subsets))])) == subsets


def test_one_slip_among_letters_is_not_passed_over():
    rows = listed("", list(combinations("ABCDEF", 3)))
    with pytest.raises(Unclear, match="Line 2 has 1"):
        read([rows[0], ["ABC?", 1.5], *rows[2:]])
    with pytest.raises(ValueError, match=r"Line 2: 'about 1\.5'"):
        read([rows[0], ["ABC", "about 1.5"], *rows[2:]])


def test_letters_that_repeat_are_members_that_count_twice():
    teams = ["".join(team) for team in combinations_with_replacement("ABCD", 3)]
    table = read([["team", "y"], *([team, i + 0.5] for i, team in enumerate(teams))], all_sizes=True)
    assert sets(table) == [tuple(sorted(set(team))) for team in teams] and "repeated" in table.warnings[0]
