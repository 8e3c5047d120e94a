"""Each kind of trouble is named with its remedy, and the remedy gives the truth."""

from itertools import combinations, permutations, product

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import subsetlab as sl
from tests.data.analysis.tables import EFFECTS, WORTH, additive, analyse, holds, noise, remedies, subsets


def test_clean_unreplicated_pairs_are_quiet_and_as_uncertain_as_least_squares_says():
    found = [analyse(additive(subsets(2), 1, seed).assign(note=np.arange(36) % 3)) for seed in range(10)]
    assert sum(bool(one.warnings) for one in found) <= 1
    assert sum(one.pair_effects["clear"].sum() for one in found) == 0
    assert np.mean([one.item_effects["std"] for one in found]) == pytest.approx((8 / 9 / 7) ** 0.5, rel=0.15)


def test_a_block_a_trait_and_a_slope_are_named(method):
    table, rng = additive(subsets(2) * 2), np.random.default_rng(2)
    table["bench"], table["age"] = np.repeat(["east", "west"], 36), rng.uniform(0, 3, 72)
    table["y"] += 6 * (table["bench"] == "east") + 2 * table["age"]
    assert remedies(analyse(table)) == [
        {"block": ["bench"]},
        {"where": {"bench": "east"}},
        {"covariate": ["age"]},
    ]
    assert not analyse(table, block="bench", covariate="age").warnings


def test_outliers_are_named_by_line_and_kept_from_the_answer(method):
    table = additive(subsets(3))
    table.loc[[4, 50], "y"] += [-40, 9]
    found = analyse(table)
    assert found.outliers["line"].tolist() == [6, 52] and "Line 6" in found.warnings[0]
    assert_allclose(found.outliers["value"] - found.outliers["expected"], [-40, 9], atol=1)
    assert found.variation["share"][0] > 0.9 and not found.pair_effects["clear"].any()


def test_a_strong_pair_keeps_its_size_and_is_the_only_clear_one(method):
    table = additive(subsets(3))
    table["y"] += [4 * ("b" in row and "h" in row) for row in table["mix"]]
    found = analyse(table)
    assert found.pair_effects.query("clear")[["first", "second"]].to_numpy().tolist() == [["b", "h"]]
    assert found.pair_effects["effect"][0] == pytest.approx(4 * 27 / 36, abs=0.3) and found.outliers.empty


def test_one_row_of_a_pair_is_neither_believed_nor_ruled_out():
    table = additive(subsets(2))
    table.loc[0, "y"] += 8
    pair = analyse(table).pair_effects.query("first == 'a' and second == 'b'")
    assert holds(pair, 0).all() and holds(pair, 8 * 27 / 36).all()


def test_a_pair_that_no_row_holds_is_never_the_headline():
    table = additive([row for row in subsets(3) if not {"a", "d"} <= set(row)], 0.05)
    table["y"] += [6 * ("a" in row or "d" in row) for row in table["mix"]]
    last = analyse(table).pair_effects.tail(1)
    assert last[["first", "second", "rows", "clear"]].to_numpy().tolist() == [["a", "d", 0, False]]
    assert holds(last, 0).all()


def test_copies_count_once_but_rounded_replicates_are_no_copies():
    table = additive(subsets(2), 1).round(3)
    found = analyse(pd.concat([table, table[:6]]))
    assert "copies" in found.warnings[0] and noise(found) == pytest.approx(noise(analyse(table)))
    assert not analyse(additive(subsets(2) * 3, 0.5).round()).warnings


def test_skew_names_its_scale(method):
    table = additive(subsets(3))
    assert remedies(analyse(table.assign(y=np.exp(table["y"] / 2)))) == [{"scale": "log"}]


def test_a_ceiling_makes_no_pairs():
    table = additive(subsets(2) * 3)
    found = analyse(table.assign(y=np.minimum(table["y"], 21)))
    assert (
        len(found.warnings) == 1 and "ceiling" in found.warnings[0] and not found.pair_effects["clear"].any()
    )


def test_a_column_of_counts_is_offered_as_weights():
    table, rng = additive(subsets(3), 0), np.random.default_rng(0)
    table["plots"] = rng.choice([1, 2, 50, 100], len(table))
    table["y"] += rng.normal(size=len(table)) * 3 / np.sqrt(table["plots"])
    assert remedies(analyse(table)) == [{"weight": "plots"}]
    assert not analyse(table, weight="plots").warnings


def test_an_order_that_matters_is_named():
    table = additive([list(pair) for pair in permutations(WORTH, 2)])
    table[["dam", "sire"]] = table.pop("mix").tolist()
    assert not analyse(table, items=["dam", "sire"]).warnings
    table["y"] += 2 * table["dam"].isin(list("bcf"))
    assert remedies(analyse(table, items=["dam", "sire"])) == [{"pools": True}]
    (of_lists,) = analyse(pd.DataFrame({"mix": table["dam"] + "+" + table["sire"], "y": table["y"]})).warnings
    assert of_lists.remedies == ({"pools": True},)
    assert noise(analyse(table, items=["dam", "sire"], pools=True)) == pytest.approx(0.3, rel=0.25)


def test_groups_that_cannot_be_compared_are_named_and_not_compared():
    table = additive([[*left, right] for left in combinations("abcde", 2) for right in "fghi"])
    table["y"] += 30  # The first group's items could each be worth 15 more.
    found = analyse(table)
    assert "(a, b, c, d, e); (f, g, h, i)" in found.warnings[0]
    truth = EFFECTS + 15 * (np.arange(9) < 5)
    assert holds(found.item_effects, truth - truth.mean()).all() and holds(found.item_effects, 0).all()
    assert len(found.predictions) == 40


def test_effects_within_pools_are_the_row_and_column_means(method):
    y = np.add.outer([3, 0, -1, -2], [1, 1, 0, 0, -2]) + np.random.default_rng(0).normal(0, 0.1, (4, 5))
    table = pd.DataFrame(product(range(1, 5), range(1, 6)), columns=["line", "tester"]).assign(y=y.ravel())
    found = analyse(table[:-1], items=["line", "tester"], pools=True)
    assert_allclose(found.item_effects["effect"], np.r_[y.mean(axis=1), y.mean(axis=0)] - y.mean(), atol=0.08)
    assert found.item_effects["std"].max() < 0.15 and not found.warnings
    assert found.to_measure["items"].tolist() == [("line 4", "tester 5")]


def test_two_mutations_of_one_site_and_awaited_subsets_are_not_suggested():
    worth = {"L5A": 3, "L5C": 2.5, "M8A": 1, "M8D": 0, "P9A": -1, "P9E": -2}
    rows = [pair for pair in combinations(worth, 2) if pair[0][:2] != pair[1][:2]]
    y = [worth[a] + worth[b] for a, b in rows] + np.random.default_rng(0).normal(0, 0.05, 12)
    y[0] = np.nan
    found = analyse(pd.DataFrame({"mix": [list(row) for row in rows[:-1]], "y": y[:-1]}))
    assert found.best["items"][0] == rows[0] and found.to_measure["items"].tolist() == [rows[-1]]


def test_items_seen_once_are_refused_or_given_room():
    rows = [[f"p{i}", f"q{i}"] for i in range(30)]
    y = np.r_[4, np.random.default_rng(0).normal(0, 0.3, 30)]
    with pytest.raises(ValueError, match="No item occurs in more than one row"):
        analyse(pd.DataFrame({"mix": rows, "y": y[:30]}))
    found = sl.analyse(pd.DataFrame({"mix": [*rows, ["p1", "q2"]], "y": y}))
    assert holds(found.predict(rows[:1]), 4).all() and found.warnings


def test_the_flaws_of_the_example_are_found():
    flawed = sl.data.example.flawed_csv
    assert not sl.analyse(flawed()).warnings
    assert [warning.remedies[0] for warning in sl.analyse(flawed(plates=20)).warnings] == [
        {"block": ["plate"]}
    ]
    assert sl.analyse(flawed(slip=100)).outliers["line"].tolist() == [2]
