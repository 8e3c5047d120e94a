"""Blocks, covariates, yes or no, and sizes, by both methods."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.special import expit

from subsetlab import Johnson, frame
from tests.data.analysis.tables import EFFECTS, WORTH, additive, analyse, holds, noise, subsets


def test_blocks_and_slopes_are_those_of_least_squares(method):
    table, rng = additive(subsets(2) * 3), np.random.default_rng(1)
    table["plate"], table["heat"] = rng.choice(list("PQR"), 108), rng.normal(30, 5, 108)
    table["y"] += table["plate"].map({"P": 500, "Q": 0, "R": -200}) + 0.7 * table["heat"]
    found = analyse(table, block="plate", covariate="heat")
    columns = [[name in row for row in table["mix"]] for name in WORTH] + [table["plate"] == p for p in "PQR"]
    beta = np.linalg.lstsq(np.array([*columns, table["heat"]], float).T, table["y"])[0]
    assert found.adjustments["value"].tolist() == ["P", "Q", "R", None] and not found.warnings
    assert_allclose(found.adjustments["effect"], [*(beta[9:12] - beta[9:12].mean()), beta[12]], atol=0.03)
    assert_allclose(found.item_effects["effect"], beta[:9] - beta[:9].mean(), atol=0.03)
    assert found.average == pytest.approx(120 + 0.7 * table["heat"].mean(), abs=0.1)
    assert np.ptp(found.held_out["value"]) < 15  # The plates are 700 apart.
    assert noise(found) == pytest.approx(0.3, rel=0.25) and (found.n, found.distinct) == (108, 36)


def test_yes_or_no_is_a_logistic_regression(method):
    table = additive(subsets(3) * 8, 0)
    table["y"] = np.random.default_rng(0).random(len(table)) < expit((table["y"] - 20) / 2)
    found = analyse(table)
    assert (
        found.scale == "logit" and found.predictions["low"].min() > 0 and found.predictions["high"].max() < 1
    )
    assert holds(found.item_effects, EFFECTS / 2).sum() >= 7 and found.item_effects["std"].max() < 0.25


@pytest.mark.parametrize("k", [2, 3])
def test_with_all_sizes_effects_are_those_of_the_listed_predictions_of_one_size(method, k):
    table = additive([[], *subsets(1, 2), *subsets(4)[::2]], 0.1)
    table["y"] += [
        3 * ("a" in row and "e" in row) + np.sqrt(len(row)) * (1 + ("c" in row)) for row in table["mix"]
    ]
    found, J = analyse(table, all_sizes=True, k=k), Johnson(9, k)
    f = found.predict(subsets(k))["mean"]
    assert (found.n, found.k, len(found.predictions)) == (len(table), k, J.size)
    assert found.average == pytest.approx(f.mean())
    assert_allclose(found.item_effects["effect"], frame.effects(J, f, 1), atol=1e-7)
    assert_allclose(
        found.pair_effects.sort_values(["first", "second"])["effect"], frame.effects(J, f, 2), atol=1e-7
    )
    assert found.pair_effects.loc[0, ["first", "second", "clear"]].tolist() == ["a", "e", True]


def test_parents_with_twice_the_effect_are_kept():
    parents = additive(subsets(1))
    parents["y"] += EFFECTS - 6
    table = additive(subsets(2))
    table = table.reindex(range(45))
    table.iloc[36:] = parents
    found = analyse(table, all_sizes=True)
    crosses = np.array([[name in row for name in WORTH] for row in subsets(2)], float)
    beta, (squares,), *_ = np.linalg.lstsq(crosses, table["y"][:36])
    error = np.sqrt(squares / 27 * 8 / 9 / 7)
    assert found.outliers.empty and holds(found.item_effects, beta - beta.mean()).all()
    assert found.item_effects["std"].mean() == pytest.approx(error, rel=0.25)
