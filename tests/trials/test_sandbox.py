"""One fit of any estimator, and projection's learning curve."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from sklearn.dummy import DummyRegressor
from sklearn.linear_model import QuantileRegressor

import subsetlab as sl
from subsetlab.trials import sandbox

J = sl.Johnson(9, 4)
F = 5 + sl.simulate.target(J, [0.5, 0.3, 0.2], rng=0)


@pytest.mark.parametrize("n", [2, 30, 3000])
def test_the_picture_holds_true_observations_and_the_push(n):
    setting = sl.Setting(9, 4, n, sigma=0)
    sample = sandbox.one_fit(sandbox.fitting(DummyRegressor(), 0), setting, F, seed=1, ringed=20, push=3)
    pushes = sample.observed - F[sample.shown][sample.columns]
    assert_allclose(pushes, 3 * (np.arange(len(pushes)) == min(20, len(pushes)) - 1), atol=1e-12)
    assert (np.diff(F[sample.shown]) > 0).all() and (np.diff(sample.columns) >= 0).all()
    assert sample.moved == pytest.approx(3 / n)
    assert sample.loss == pytest.approx(F.var() + (sample.fit[0] - 5) ** 2)


def test_a_regressor_that_refuses_booleans_finds_a_sum_of_items():
    additive = J.subsets().sum(axis=1).astype(float)
    median = sandbox.fitting(QuantileRegressor(alpha=0), 0)
    sample = sandbox.one_fit(median, sl.Setting(9, 4, 60, sigma=0), additive, seed=1)
    assert_allclose(sample.fit, additive, atol=1e-6)


def test_the_simulated_learning_curve_is_the_formula():
    *_, run = sandbox.projection_curve(J, F, D=2, sigma=0.5, seed=0)
    mean, error = sl.simulate.mean_and_error(run.results)
    assert (np.abs(mean - (0.2 + (35 * 1.25 - 0.8) / run.at)) < 3.5 * error).all()
