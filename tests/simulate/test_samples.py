"""Targets and samples, against the eigenvectors of the graph and tests of fit."""

import itertools
import math

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from subsetlab import Johnson, harmonics, simulate
from tests.simulate.helpers import F, J


@pytest.mark.parametrize(("d", "k", "profile"), [(2, 1, [3]), (6, 1, [2]), (7, 5, [0, 2]), (8, 4, [1, 0, 2])])
def test_a_target_has_its_profile(d, k, profile):
    domain = Johnson(d, k)
    X = domain.membership(domain.subsets()).astype(int)
    vectors = np.linalg.eigh(-1.0 * (k - 1 == X @ X.T))[1]
    mass = (vectors.T @ simulate.target(domain, profile, 0)) ** 2 / domain.size
    by_level = np.add.reduceat(mass, [0, *(math.comb(d, r) for r in range(domain.m))])
    assert_allclose(by_level, [0, *profile] + [0] * (domain.m - len(profile)), atol=1e-12)


def test_targets_favour_no_direction():
    targets = np.array([simulate.target(J, [0, 1], seed) for seed in range(1000)])
    X = J.membership(J.subsets()).astype(int)
    assert_allclose(targets.T @ targets / 1000, harmonics.kernel(J, 2)[3 - X @ X.T] / 14, atol=0.16)


def test_a_sample_is_uniform_with_gaussian_noise():
    X, y = simulate.sample(J, F, 5000, 0.3, rng=0)
    assert (X.dtype, X.shape) == (bool, (5000, 7))
    drawn = J.index(np.nonzero(X)[1].reshape(-1, 3))
    assert stats.chisquare(np.bincount(drawn, minlength=35)).pvalue > 0.001
    assert stats.kstest((y - F[drawn]) / 0.3, "norm").pvalue > 0.001
    assert_array_equal(simulate.sample(J, F, 5000, 0, rng=0)[1], F[drawn])


def test_a_callable_gives_what_its_table_gives():
    table = [max(S) for S in itertools.combinations(range(7), 3)]
    assert_array_equal(simulate.tabulate(J, max), table)
    assert_array_equal(simulate.tabulate(J, lambda names: int(names[-1]), "0123456"), table)
    for ours, expected in zip(*(simulate.sample(J, f, 20, 1, rng=0) for f in (max, table)), strict=True):
        assert_array_equal(ours, expected)


def test_a_callable_is_sampled_on_a_huge_domain():
    X, y = simulate.sample(Johnson(100, 50), sum, 5, 0, rng=0)
    assert_array_equal(y, X @ np.arange(100))


def test_a_function_may_return_what_numpy_makes_of_one_number():
    table = simulate.tabulate(J, lambda subset: np.where(0 in subset, 2.0, 0.0))
    assert table.tolist() == [2 * (0 in subset) for subset in J.subsets()]
