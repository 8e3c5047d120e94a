from itertools import combinations

import numpy as np
import pytest

from subsetlab import Johnson, harmonics
from subsetlab.data.analysis import _blind_spots

J = Johnson(9, 4)


def spots(J, S):
    return _blind_spots.blind_spots(J, np.array(S), "abcdefghijkl"[: J.d])


def test_items_that_cannot_be_told_apart():
    S = [(0, *rest) for rest in combinations(range(1, 9), 3) if (1 in rest) == (2 in rest)]
    found = spots(J, S)
    assert (found.always, found.together, found.uniform) == (("a",), (("b", "c"),), False)
    assert (found.coverage, found.ranks[0]) == (len(S) / 126, (1, 6, 8))


@pytest.mark.parametrize(("d", "k", "n"), [(9, 4, 5), (9, 4, 40), (9, 4, 120), (9, 6, 50), (12, 2, 30)])
def test_ranks_and_imbalance_by_brute_force(d, k, n):
    J = Johnson(d, k)
    S = np.unique(J.sample(n, 0), axis=0)
    X, found = J.membership(S), spots(J, S)
    dummies = [[X[:, T].all(axis=1) for T in combinations(range(d), r)] for r in range(J.m + 1)]
    ranks = [np.linalg.matrix_rank(np.array(columns, float)) for columns in dummies]
    assert [rank for _, rank, _ in found.ranks] == np.diff(ranks).tolist()
    assert found.pair_coverage == pytest.approx(np.any(dummies[2], axis=1).mean())
    squares = (harmonics.features(J, S, 1).mean(axis=0) ** 2).mean()
    assert found.imbalance == pytest.approx(len(S) * squares * (J.size - 1) / (J.size - len(S)))


def test_uniform_samples_pass_and_uneven_ones_do_not():
    J = Johnson(12, 4)
    assert sum(spots(J, J.sample(150, seed)).uniform for seed in range(40)) >= 39
    assert spots(J, J.subsets().repeat(3, axis=0)).uniform
    assert "repeated" in spots(J, J.sample(40, 0).repeat(5, axis=0)).sentences[-1]
    halves = [S for S in J.subsets() if S.max() < 6 or S.min() >= 6]
    assert "some pairs" in spots(J, halves).sentences[-1]
