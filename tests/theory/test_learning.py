"""The learning curve, against its equations solved by SciPy and the exact risk of random samples."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats

from subsetlab import Johnson, design, theory


def plain_curve(J, mu, sigma, n):
    c = np.arange(n + 1)
    dims = np.array([J.level_dim(r + 1) for r in range(len(mu))])
    every, other = (stats.binom.pmf(c, draws, 1 / J.size) for draws in (n, n - 1))

    def sides(v):
        q = every @ (sigma**2 / (sigma**2 + c * v))
        t = n * other @ (1 / (sigma**2 + (1 + c) * v)) / q
        return v * q, np.sum(mu / (1 + t * np.array(mu) / dims))

    return sides(optimize.brentq(lambda v: np.subtract(*sides(v)), 1e-12, 100, xtol=1e-15))[0]


@pytest.mark.parametrize(
    ("d", "k", "mu"), [(2, 1, [3]), (5, 2, [0, 2]), (12, 4, [0.2, 0.8]), (60, 9, [1, 1, 1])]
)
@pytest.mark.parametrize("sigma", [0.02, 2])
def test_the_curve_solves_its_equation(d, k, mu, sigma):
    J, sizes = Johnson(d, k), [1, 2, 70, 1999, 30_000]
    expected = [plain_curve(J, mu, sigma, n) for n in sizes]
    assert_allclose(theory.learning_curve(J, mu, sigma, sizes), expected, rtol=1e-6)


@pytest.mark.parametrize(("d", "k", "n"), [(12, 4, 40), (12, 4, 640), (20, 3, 150), (100, 10, 150)])
def test_the_curve_is_within_two_percent_of_the_mean_exact_risk(d, k, n):
    J = Johnson(d, k)
    risks = [design.risk(J, J.sample(n, seed), [0.4, 0.6], 0.4) for seed in range(20)]
    assert_allclose(theory.learning_curve(J, [0.4, 0.6], 0.4, n), np.mean(risks), rtol=0.02)


def test_the_limits_of_no_data_no_signal_no_noise_and_much_data():
    J = Johnson(100, 50)
    assert theory.learning_curve(J, [1, 2], 0.5, 0) == 3
    assert theory.learning_curve(J, [0], 0.5, 10) == theory.sample_size(J, [0], 0.5, 0.1) == 0
    assert_allclose(theory.learning_curve(J, [1], 0, [33, 200]), [2 / 3, 0], atol=1e-12)
    assert_allclose(theory.learning_curve(J, [1, 2], 0.5, 10**40), 0.25 * 4949 / 1e40)


@pytest.mark.parametrize(("d", "k", "mu"), [(2, 1, [1]), (12, 4, [0.2, 0.8]), (100, 50, [0.5, 0.3, 0.2])])
@pytest.mark.parametrize("sigma", [0, 0.5])
def test_the_sample_size_is_the_least_that_reaches_the_risk(d, k, mu, sigma):
    J = Johnson(d, k)
    for risk in (0.99, 0.3, 1e-3):
        n = theory.sample_size(J, mu, sigma, risk)
        assert theory.learning_curve(J, mu, sigma, n) <= risk < theory.learning_curve(J, mu, sigma, n - 1)
    assert theory.sample_size(J, mu, 0.5, theory.learning_curve(J, mu, 0.5, 321)) == 321


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda J: theory.learning_curve(J, [1], -1, 5), "sigma=-1"),
        (lambda J: theory.learning_curve(J, [1], 1, [5, 2.5]), "n=2.5"),
        (lambda J: theory.sample_size(J, [1], 1, 0), "risk=0"),
        (lambda J: theory.sample_size(J, [1], 1, 1e-305), "at most 1e300 observations"),
    ],
)
def test_a_wrong_argument_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call(Johnson(6, 3))
