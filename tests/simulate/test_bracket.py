"""The bracket, against dense matrices, the losses of the estimator itself, and values computed elsewhere."""

import itertools
import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, special

from subsetlab import HarmonicRidge, Johnson, Setting, simulate, theory
from subsetlab.design._prior import Prior
from subsetlab.simulate import _bracket
from tests import oracles


@pytest.mark.parametrize(
    ("setting", "repeats", "low", "approximation", "high"),
    [
        (Setting(12, 4, 2500, 1, 1, 0.5), 6, 0.0528, 0.0539, 0.0538),
        (Setting(12, 4, 320, 1, 1, 0.5), 10, 0.247, 0.265, 0.267),
        (Setting(12, 4, 40, 6, 1, 0.5), 100, 0.073, 0.092, 0.091),
        (Setting(12, 4, 500, 2, 1, 0.01), 10, 0.0468, 0.0517, 0.0516),
        (Setting(7, 3, 30, 2, 1, 0.3), 200, 0.122, 0.172, 0.174),
    ],
    ids=str,
)
def test_the_values_of_an_independent_computation(setting, repeats, low, approximation, high):
    rounding = 0.5e-3 if low > 0.06 else 0.5e-4
    bracket = simulate.minimax_bracket(setting, repeats, seed=0)
    assert abs(theory.minimax_risk(setting) - approximation) <= rounding
    assert abs(bracket.low - low) <= rounding + 3 * bracket.low_error < 0.05 * low
    assert abs(bracket.high - high) <= rounding + 3 * bracket.high_error < 0.08 * high


def test_the_lower_bound_on_a_domain_of_1e29_subsets():
    setting = Setting(100, 50, 10**5, s=2)
    prior = _bracket._priors(setting)[1]
    profile = [prior.total * prior.tau[r] * prior.J.level_dim(r) for r in range(1, prior.D + 1)]
    assert round(theory.learning_curve(prior.J, profile, 0.5, 10**5), 4) == 0.0987


@pytest.mark.parametrize("profile", [[2], [1, 0, 0.5], [1, 2, 3]])
@pytest.mark.parametrize("n", [1, 12, 300])
def test_the_errors_of_ridge_against_dense_matrices(profile, n):
    J = Johnson(7, 3)
    rows = np.random.default_rng(n).integers(J.size, size=n)
    W = oracles.ridge_weights(J, rows, profile, 0.3)
    by_coefficient = ((np.eye(34) - W @ oracles.basis(J, 3)[rows]) ** 2).sum(axis=0)
    seen, counts = np.unique(rows, return_counts=True)
    variance, biases = _bracket._ridge_errors(Prior(J, profile), J.subset(seen), counts, 0.3)
    assert_allclose(variance, 0.09 * (W**2).sum())
    assert_allclose(biases, [part.mean() for part in np.split(by_coefficient, [6, 20])], atol=1e-12)


def test_the_upper_bound_is_the_simulated_loss_of_ridge_on_its_worst_level():
    setting = Setting(6, 3, 25, s=2, B=2)
    ridge = HarmonicRidge(theory.least_favourable_profile(setting), setting.sigma, fit_intercept=False)
    targets = [simulate.boundary_target(setting, 0, shares) for shares in np.eye(3)]
    losses = [simulate.losses(ridge, setting.domain, f, 25, setting.sigma, 200) for f in targets]
    worst, error = max(map(simulate.mean_and_error, losses))
    bracket = simulate.minimax_bracket(setting, 300)
    assert abs(bracket.high - worst) < 3 * np.hypot(error, bracket.high_error) < 0.2 * worst


@pytest.mark.parametrize("order", [-0.5, 0, 4.5, 99.5, 100, 5000])
def test_the_zeros_of_bessel_functions(order):
    zero = optimize.brentq(
        lambda x: special.jv(order, x), order + 1, order + 2.5 * max(order, 1) ** (1 / 3) + 1
    )
    assert zero * (1 - 1e-12) <= _bracket._bessel_zero(order) <= zero * (1 + 1e-6)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("d", "k", "n"), [(2, 1, 2), (2, 1, 10**6), (7, 3, 10**6), (100, 99, 2), (100, 50, 2)]
)
def test_the_bracket_is_in_order_at_the_corners_of_the_sliders(d, k, n):
    for s, B, sigma in itertools.product([0.1, 6], [0.01, 1000], [0.001, 10]):
        setting = Setting(d, k, n, s, B, sigma)
        low, high, *errors = simulate.minimax_bracket(setting, 8)
        assert theory.deficiency_scale(setting) <= low <= high * 1.001 + 3 * sum(errors)
        assert 0 < high <= B


def test_it_runs_on_numpy_alone():
    script = """
import sys, subsetlab as sl
setting = sl.Setting(7, 3, 30)
J = setting.domain
sl.simulate.minimax_bracket(setting, 2), sl.theory.minimax_risk(setting)
sl.theory.sample_size(J, [1], 1, 0.1)
sl.design.risk(J, sl.design.choose(J, 7), [1], 1), sl.design.popular_risk(setting, range(35), 1, range(1, 8))
assert not {"scipy", "sklearn", "joblib"} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: simulate.minimax_bracket(Setting(100, 50, 10**6)), "above the limit.*minimax_risk"),
        (lambda: simulate.minimax_bracket(Setting(4, 2, 10**30)), "above the limit.*minimax_risk"),
        (lambda: simulate.minimax_bracket(Setting(4, 2, 5), repeats=0), "repeats=0"),
        (lambda: simulate.bracket_summary(Setting(4, 2, 5), [[1, 2]]), "trials must"),
    ],
)
def test_a_wrong_argument_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
