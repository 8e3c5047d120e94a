"""The pages fit projection from a table, without scikit-learn. Here it meets the estimator and the theory."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import subsetlab as sl
from subsetlab import simulate, theory, trials
from tests.trials.runs import assert_mean, finished


@pytest.mark.parametrize(
    "setting", [sl.Setting(2, 1, 5), sl.Setting(8, 5, 40, s=2), sl.Setting(12, 4, 10**6)]
)
def test_projection_losses_average_to_the_exact_risk(setting):
    run = finished(trials.projection_losses(setting, 0, repeats=300))
    profile = theory.boundary_profile(setting)
    assert_mean(run.results, [theory.projection_risk(setting, profile, int(D)).total for D in run.at])


def test_repeated_fits_average_to_the_truncated_function():
    setting = sl.Setting(7, 3, 200)
    run = finished(trials.fits(setting, 2, 0, repeats=300, shown=35))
    _, truth, expected, _ = run.results[0]
    assert np.mean((truth - expected) ** 2) == pytest.approx(theory.boundary_profile(setting)[2])
    assert_mean(run.results[:, 3], expected)


@pytest.mark.parametrize("setting", [sl.Setting(2, 1, 5), sl.Setting(8, 5, 40, s=2), sl.Setting(12, 4, 1000)])
def test_the_fit_is_that_of_the_estimator(setting):
    """`one_sample`, `fits` and `projection_losses` estimate their coefficients with the same function."""
    J = setting.domain
    X = J.membership(J.subsets())
    for D in range(1, J.m + 1):
        sample = trials.one_sample(setting, D, seed=1, ringed=3, push=2.5)
        model = sl.HarmonicProjection(D, fit_intercept=False).fit(X[sample.drawn], sample.observed)
        assert_allclose(sample.fit, model.predict(X), atol=1e-10)
        assert sample.loss == pytest.approx(simulate.loss(model, J, sample.truth))


def test_single_samples_average_to_the_exact_risk():
    setting = sl.Setting(7, 3, 60)
    losses = [trials.one_sample(setting, 2, seed).loss for seed in range(200)]
    assert_mean(losses, theory.projection_risk(setting, theory.boundary_profile(setting), 2).total)


def test_a_new_seed_keeps_the_truth_and_a_larger_n_keeps_the_observations():
    first = trials.one_sample(sl.Setting(7, 3, 60), 2, seed=0)
    assert_array_equal(trials.one_sample(sl.Setting(7, 3, 60), 2, seed=1).truth, first.truth)
    assert_array_equal(trials.one_sample(sl.Setting(7, 3, 90), 2, seed=0).observed[:60], first.observed)
