"""Chosen designs, against counts of pairs, exhaustive search and random samples."""

from itertools import combinations_with_replacement

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from subsetlab import Johnson, design
from tests import oracles


def occurrences(J, S, r):
    return oracles.inclusion(J, r)[:, oracles.positions(J, S)].sum(axis=1)


@pytest.mark.parametrize(
    ("d", "k", "n", "D"), [(7, 3, 7, 2), (7, 4, 7, 2), (13, 4, 13, 2), (8, 4, 14, 3), (6, 1, 12, 1)]
)
def test_balance_finds_a_block_design(d, k, n, D):
    J = Johnson(d, k)
    S = design.choose(J, n, aim="balance", D=D, rng=0)
    assert S.shape == (n, k) and (np.diff(S) > 0).all()
    assert np.ptp(occurrences(J, S, D)) == 0


def test_given_subsets_are_completed_and_left_unchanged():
    J, given = Johnson(7, 3), np.array([[0, 1, 3], [1, 2, 4], [2, 3, 5], [3, 4, 6]])
    given.flags.writeable = False
    new = design.choose(J, 3, aim="balance", given=given, rng=0)
    assert sorted(new.tolist()) == [[0, 2, 6], [0, 4, 5], [1, 5, 6]]


def test_prediction_finds_the_least_squared_covariances_of_all_small_designs():
    J = Johnson(5, 2)
    K = sum(tau * oracles.projector(J, r) for r, tau in enumerate([3 * 0.8 / 4, 0.8 / 4, 0.2 / 5]))

    def squares(rows):
        return (K[np.ix_(rows, rows)] ** 2).sum()

    best = min(map(squares, combinations_with_replacement(range(10), 5)))
    assert_allclose(squares(J.index(design.choose(J, 5, profile=[0.8, 0.2], rng=0))), best)


@pytest.mark.parametrize(("d", "k", "n"), [(10, 5, 12), (12, 4, 12), (20, 3, 20), (12, 9, 12)])
def test_a_short_design_varies_every_item_and_beats_random_ones_when_the_mean_is_unknown(d, k, n):
    J = Johnson(d, k)
    K = sum(0.5 * J.size / J.level_dim(r) * oracles.projector(J, r) for r in (1, 2))
    K += 100  # the variance of the mean

    def risk(S):
        rows = J.index(S)
        explained = K[:, rows] * np.linalg.solve(K[np.ix_(rows, rows)] + 0.25 * np.eye(n), K[rows]).T
        return K[0, 0] - explained.sum() / J.size

    chosen = design.choose(J, n, rng=0)
    assert set(occurrences(J, chosen, 1)) <= set(range(1, n))
    assert risk(chosen) < min(risk(J.sample(n, seed)) for seed in range(10))


@pytest.mark.parametrize(("d", "k"), [(20, 3), (100, 50)])
def test_prediction_beats_every_random_sample_and_minds_what_is_given(d, k):
    J = Johnson(d, k)
    given = J.sample(30, 99)

    def risk(new):
        return design.risk(J, np.concatenate([given, new]), [0.5, 0.5], 0.5)

    chosen = risk(design.choose(J, 30, given=given, rng=0))
    assert chosen < min(risk(J.sample(30, seed)) for seed in range(20))
    assert chosen < risk(design.choose(J, 30, rng=0))


def test_three_hundred_chosen_rows_are_stable():
    J = Johnson(12, 4)
    x = oracles.basis(J, 2)[oracles.positions(J, design.choose(J, 300, aim="stability", rng=0))]
    assert np.linalg.norm(x.T @ x / 300 - np.eye(65), 2) <= 0.5


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("aim", ["prediction", "balance", "stability"])
def test_the_smallest_cases_and_the_seed(aim):
    assert design.choose(Johnson(2, 1), 0, aim).shape == (0, 1)
    assert design.choose(Johnson(2, 1), 1, aim, rng=0).shape == (1, 1)
    assert np.bincount(design.choose(Johnson(3, 1), 6, aim, rng=0).ravel()).tolist() == [2, 2, 2]
    assert_array_equal(*(design.choose(Johnson(9, 4), 5, aim, rng=3) for _ in range(2)))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"n": -1}, "n=-1"),
        ({"n": 10**9}, "above the limit.*J.sample"),
        ({"aim": "best"}, "aim='best'"),
        ({"D": 0}, "D=0"),
        ({"given": [[0, 9]]}, "given must be rows"),
        ({"profile": [0]}, "a number above 0"),
        ({"aim": "balance", "profile": [1]}, "only for the aim 'prediction'"),
    ],
)
def test_a_wrong_argument_is_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        design.choose(Johnson(5, 2), **{"n": 3, **arguments})
