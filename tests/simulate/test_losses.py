"""Simulated losses, and the theory's risks against them."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.base import clone
from sklearn.dummy import DummyRegressor
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import DotProduct
from sklearn.linear_model import LinearRegression, QuantileRegressor
from sklearn.tree import ExtraTreeRegressor

import subsetlab as sl
from subsetlab import Setting, harmonics, simulate, theory
from tests.simulate.helpers import F, J


def simulated_risk(estimator, setting, f, repeats=150):
    losses = simulate.losses(estimator, setting.domain, f, setting.n, setting.sigma, repeats, seed=1)
    return simulate.mean_and_error(losses)


def test_a_loss_is_the_mean_square_over_all_subsets():
    constant = DummyRegressor(strategy="constant", constant=2)
    assert_allclose(simulate.losses(constant, J, F, 5, 1, 3, seed=0), [5, 5, 5])


def test_a_repetition_depends_on_its_seed_and_number_alone():
    tree = ExtraTreeRegressor(max_features=1)
    few, many, other = (simulate.losses(tree, J, F, 9, 1, *run) for run in [(5, 1), (40, 1), (5, 2)])
    assert_array_equal(few, many[:5])
    assert len({*many, *other}) == 45
    assert tree.random_state is None


@pytest.mark.parametrize(
    "setting", [Setting(2, 1, 5), Setting(6, 1, 9), Setting(7, 4, 60, s=2, B=3)], ids=str
)
def test_the_exact_risk_is_the_mean_loss(setting):
    f, profile = simulate.boundary_target(setting, 0), theory.boundary_profile(setting)
    for D in range(1, setting.domain.m + 1):
        mean, error = simulated_risk(sl.HarmonicProjection(D, fit_intercept=False), setting, f)
        assert abs(mean - theory.projection_risk(setting, profile, D).total) < 4 * error < 0.5 * mean
        assert mean - 4 * error < theory.projection_bound(setting, D)


@pytest.mark.parametrize("n", [4, 40, 600])
def test_the_least_squares_bound_holds(n):
    setting = Setting(6, 4, n, B=4)
    f = simulate.boundary_target(setting, 0)
    for D in (1, 2):
        mean, _ = simulated_risk(sl.StableLeastSquares(D, fit_intercept=False), setting, f, 50)
        assert mean < theory.least_squares_bound(setting, D)


@pytest.mark.parametrize("n", [3, 15, 45])
def test_the_completion_bound_holds_and_is_exact_without_noise(n):
    setting, completion = Setting(6, 2, n, B=2), sl.CenteredCompletion(fit_intercept=False)
    f = simulate.boundary_target(setting, 0, shares=[1])
    assert simulated_risk(completion, setting, f)[0] < theory.completion_bound(setting)
    mean, error = simulated_risk(completion, setting.replace(sigma=0), f)
    assert abs(mean - theory.completion_bound(setting.replace(sigma=0))) < 4 * error


@pytest.mark.parametrize("n", [150, 250, 400])
def test_the_gram_failure_bound_holds(n):
    def unstable(rng):
        E = harmonics.features(J, J.sample(n, rng), 1)
        return np.linalg.norm(E.T @ E / n - np.eye(6), 2) > 0.5

    assert simulate.repeat(unstable, 200).mean() < theory.gram_failure_bound(6, n) < 1


def test_a_race_fits_every_estimator_to_the_same_samples():
    estimators = [DummyRegressor(), ExtraTreeRegressor(), sl.LeastSquares(1)]
    results = simulate.race(estimators, J, sum, [5, 40], 0.5, rng=0)
    rng, f = np.random.default_rng(0), J.subsets().sum(axis=1)
    for column, n in enumerate([5, 40]):
        X, y = simulate.sample(J, f, n, 0.5, rng)
        assert_allclose(results[0, column], np.mean((y.mean() - f) ** 2))
        assert_allclose(results[2, column], simulate.loss(sl.LeastSquares(1).fit(X, y), J, sum))
    assert_array_equal(*(simulate.losses(estimators[1], J, g, 9, 1, 3) for g in (sum, f)))


@pytest.mark.parametrize(
    "estimator", [GaussianProcessRegressor(DotProduct(), alpha=0.1), QuantileRegressor()]
)
def test_a_race_suits_estimators_that_cannot_compute_with_true_and_false(estimator):
    X, y = simulate.sample(J, F, 30, 0.5, rng=0)
    predicted = clone(estimator).fit(1.0 * X, y).predict(1.0 * J.membership(J.subsets()))
    assert_allclose(simulate.race([estimator], J, F, [30], 0.5, rng=0), np.mean((predicted - F) ** 2))


def test_a_column_of_predictions_is_not_compared_with_every_value():
    X, y = simulate.sample(J, F, 30, 0.5, rng=0)
    flat = simulate.loss(LinearRegression().fit(X, y), J, F)
    assert_allclose(simulate.loss(LinearRegression().fit(X, y[:, None]), J, F), flat)
    with pytest.raises(ValueError, match="one value for each row"):
        simulate.loss(LinearRegression().fit(X, np.column_stack([y, y])), J, F)
