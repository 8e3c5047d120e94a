"""Which subsets are suggested."""

from itertools import combinations

import numpy as np
import pandas as pd

from tests.data.analysis.tables import analyse


def test_two_mutations_of_one_site_and_awaited_subsets_are_not_suggested():
    worth = {"L5A": 3, "L5C": 2.5, "M8A": 1, "M8D": 0, "P9A": -1, "P9E": -2}
    rows = [pair for pair in combinations(worth, 2) if pair[0][:2] != pair[1][:2]]
    y = [worth[a] + worth[b] for a, b in rows] + np.random.default_rng(0).normal(0, 0.05, 12)
    y[0] = np.nan
    found = analyse(pd.DataFrame({"mix": [list(row) for row in rows[:-1]], "y": y[:-1]}))
    assert found.best["items"][0] == rows[0] and found.to_measure["items"].tolist() == [rows[-1]]
