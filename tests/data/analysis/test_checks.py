"""The checks together: a clean table passes them, and a hopeless one does not."""

import numpy as np
import pandas as pd
import pytest

import subsetlab as sl
from tests.data.analysis.tables import additive, analyse, holds, subsets


def test_clean_unreplicated_pairs_are_quiet_and_as_uncertain_as_least_squares_says():
    found = [analyse(additive(subsets(2), 1, seed).assign(note=np.arange(36) % 3)) for seed in range(10)]
    assert sum(bool(one.warnings) for one in found) <= 1
    assert sum(one.pair_effects["clear"].sum() for one in found) == 0
    assert np.mean([one.item_effects["std"] for one in found]) == pytest.approx((8 / 9 / 7) ** 0.5, rel=0.15)


def test_items_seen_once_are_refused_or_given_room():
    rows = [[f"p{i}", f"q{i}"] for i in range(30)]
    y = np.r_[4, np.random.default_rng(0).normal(0, 0.3, 30)]
    with pytest.raises(ValueError, match="No item occurs in more than one row"):
        analyse(pd.DataFrame({"mix": rows, "y": y[:30]}))
    found = sl.analyse(pd.DataFrame({"mix": [*rows, ["p1", "q2"]], "y": y}))
    assert holds(found.predict(rows[:1]), 4).all() and found.warnings
