"""Tables that are something else than subsets with a response each."""

from itertools import combinations, product

import numpy as np
import pytest

from subsetlab import read_table
from subsetlab.data import Unclear
from tests.data.reading.tables import LAYOUTS, PAIRS, TREES, listed, pair_rows, read, wide


def only_warning(rows, **arguments):
    (warning,) = read(rows, **arguments).warnings
    return warning


FOURS = [[*np.random.default_rng(i).permutation(TREES)[:4], i - 9.5] for i in range(20)]


@pytest.mark.parametrize(
    "names",
    ["home1 home2 away1 away2", "blue_top red_top blue_mid red_mid", "a1 a2 b1 b2", "T1P1 T1P2 T2P1 T2P2"],
)
def test_two_sides_in_slots(names):
    assert "two opposed sides" in only_warning([[*names.split(), "margin"], *FOURS])


def test_two_sides_in_lists():
    rows = [["winners", "losers", "margin"], *([f"{a}+{b}", f"{c}+{d}", y] for a, b, c, d, y in FOURS)]
    assert "opposed" in only_warning(rows, items="winners")
    assert "opposed" in only_warning(rows, items=["winners", "losers"])
    with pytest.raises(Unclear, match="opposed"):
        read(rows)
    assert "opposed" in only_warning([["match", "y"], *([f"{a} vs {b}", y] for a, b, _, _, y in FOURS)])


@pytest.mark.parametrize("names", ["p1 p2 p3 p4", "first second third fourth", "top jungle mid bottom"])
def test_four_slots_of_one_team_are_no_contest(names):
    assert read([[*names.split(), "y"], *FOURS]).warnings == ()


@pytest.mark.parametrize("doses", [["dose A", "dose B"], ["drug1_uM", "drug2_uM"], ["c1", "c2"]])
def test_doses_beside_the_names(doses):
    rows = [[*pair, a, b, a + b + 0.5] for pair in PAIRS for a, b in product([0, 5], repeat=2)]
    rows = [["drug1", "drug2", *doses, "y"], *rows]
    arguments = {"items": ["drug1", "drug2"], "response": "y"}
    assert "even at a dose of 0 (45 rows)" in only_warning(rows, **arguments)
    assert read(rows, where=dict.fromkeys(doses, 5), **arguments).warnings == ()


def test_doses_in_the_item_columns_matter_only_if_they_vary():
    assert "doses or proportions that vary" in only_warning(LAYOUTS["doses"])
    assert read(wide(lambda _: 2.5, 0)).warnings == ()
    shares = b"a,b,c,y\n1,0,0,-1.5\n.5,.5,0,2\n0,.5,.5,3\n.33,.33,.34,4\n.34,.33,.33,5\n"
    assert read_table(shares, "a..c", all_sizes=True).warnings == ()


def test_a_repeated_member():
    rows = [["team", "y"], ["a+b+c", 1.5], ["a+a+b", 2], ["b+c+d", 3]]
    with pytest.raises(Unclear, match="A member is repeated in 1 row"):
        read(rows)
    assert "repeated" in only_warning(rows, k=3) and "repeated" in only_warning(rows, all_sizes=True)


def test_columns_that_may_be_pools():
    numbered = [["dam", "sire", "y"], *([*cross, i + 0.5] for i, cross in enumerate(product("123", "1234")))]
    with pytest.raises(Unclear, match="--pools"):
        read(numbered)
    assert only_warning(numbered, k=2).remedies == ({"pools": True},)
    apart = [["p1", "p2", "y"], *([*cross, i + 0.5] for i, cross in enumerate(product(TREES[:3], TREES[3:])))]
    assert only_warning(apart).endswith("Use --pools.")
    named = [["p1", "p2", "y"], *([*cross, i + 0.5] for i, cross in enumerate(product(TREES, TREES[:4])))]
    assert only_warning(named, k=2).endswith("Use --pools.")
    diallel = [["dam", "sire", "y"], *([*cross, i + 0.5] for i, cross in enumerate(product(TREES, TREES)))]
    assert read(diallel, all_sizes=True).warnings == ()


@pytest.mark.parametrize("slip", ["oak.", "Oak", "o-ak", "ｏａｋ", "óak"])
def test_names_spelled_almost_alike(slip):
    warning = only_warning([*pair_rows(), ["pine", slip, 3.5]])
    assert "'oak' (5 rows)" in warning and f"'{slip}' (1 row)" in warning


def test_names_that_differ_in_a_sign_or_a_number_are_not_alike():
    names = ["CD4+", "CD4-", "K", "K+", "v1.2", "v12"]
    assert read(listed(";", list(combinations(names, 3)))).warnings == ()


def test_blocks_spelled_almost_alike():
    rows = [["mix", "site", "y"], ["a+b", "Kew", 1.5], ["a+c", "Kew", 2], ["b+c", "kew.", 3]]
    assert "values of 'site': 'Kew' (2 rows) and 'kew.' (1 row)" in only_warning(rows, block="site")


def test_two_sides_marked_by_sign():
    rows = [[(tree in row[:2]) - (tree in row[2:4]) for tree in TREES] + row[4:] for row in FOURS]
    assert "opposed sides" in only_warning([[*TREES, "margin"], *rows], items=TREES)
