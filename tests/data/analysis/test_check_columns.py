"""A column or an order that the fit did not use is named with its remedy."""

from itertools import permutations

import numpy as np
import pandas as pd
import pytest

from tests.data.analysis.tables import EFFECTS, WORTH, additive, analyse, noise, remedies, subsets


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


@pytest.mark.parametrize("offset", [0, 50])
def test_traits_with_effects_of_their_own_are_taken_one_at_a_time(offset):
    root = additive(subsets(2)).assign(part="root")
    shoot = additive(subsets(2), seed=1).assign(part="shoot")
    table = pd.concat([root, shoot.assign(y=40 - shoot["y"] + offset)])
    one = {"where": {"part": "root"}}
    assert remedies(analyse(table)) == [one, *[{"block": ["part"]}] * bool(offset)]
    assert one in remedies(analyse(table, block="part"))
    found = analyse(table, block="part", **one)
    assert not found.warnings and np.allclose(found.item_effects["effect"], EFFECTS, atol=0.3)


def test_a_block_that_nearly_goes_with_an_item_does_not_pass_for_outliers():
    table = additive(subsets(3))
    shaded = np.array(["a" in row for row in table["mix"]]) ^ (np.arange(len(table)) % 14 == 5)
    table = table.assign(y=table["y"] + 4 * shaded, bed=np.where(shaded, "shade", "sun"))
    assert remedies(analyse(table))[0] == {"block": ["bed"]}
