"""The tables of the effects of items and of pairs."""

from itertools import product

import numpy as np
import pandas as pd
from numpy.testing import assert_allclose

import subsetlab as sl
from tests.data.analysis.tables import WORTH, additive, analyse, holds, subsets


def test_a_pair_that_no_row_holds_is_never_the_headline():
    table = additive([row for row in subsets(3) if not {"a", "d"} <= set(row)], 0.05)
    table["y"] += [6 * ("a" in row or "d" in row) for row in table["mix"]]
    last = analyse(table).pair_effects.tail(1)
    assert last[["first", "second", "rows", "clear"]].to_numpy().tolist() == [["a", "d", 0, False]]
    assert holds(last, 0).all()


def test_effects_within_pools_are_the_row_and_column_means(method):
    y = np.add.outer([3, 0, -1, -2], [1, 1, 0, 0, -2]) + np.random.default_rng(0).normal(0, 0.1, (4, 5))
    table = pd.DataFrame(product(range(1, 5), range(1, 6)), columns=["line", "tester"]).assign(y=y.ravel())
    found = analyse(table[:-1], items=["line", "tester"], pools=True)
    assert_allclose(found.item_effects["effect"], np.r_[y.mean(axis=1), y.mean(axis=0)] - y.mean(), atol=0.08)
    assert found.item_effects["std"].max() < 0.15 and not found.warnings
    assert found.to_measure["items"].tolist() == [("line 4", "tester 5")]


def test_intervals_cover_pair_effects_that_are_too_weak_to_be_clear():
    J = sl.Johnson(9, 2)
    of_pairs = []
    of_predictions = []
    for seed in range(6):
        pairs = sl.simulate.target(J, [0, 0.25], np.random.default_rng([seed, 1]))
        rows = [[list(WORTH)[item] for item in subset] for subset in J.subsets()]
        table = additive(rows * 2, 1, seed)
        found = analyse(table.assign(y=table["y"] + np.tile(pairs, 2)))
        effects = found.pair_effects.set_index(["first", "second"]).loc[list(map(tuple, rows))]
        of_pairs.append(holds(effects, pairs).mean())
        of_predictions.append(holds(found.predict(rows), additive(rows, 0)["y"] + pairs).mean())
    assert np.mean(of_pairs) >= 0.88 and np.mean(of_predictions) >= 0.9
