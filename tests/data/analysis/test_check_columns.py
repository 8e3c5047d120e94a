"""A column or an order that the fit did not use is named with its remedy."""

from itertools import permutations

import numpy as np
import pandas as pd
import pytest

from tests.data.analysis.tables import WORTH, additive, analyse, noise, remedies, subsets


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
