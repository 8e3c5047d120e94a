"""The pages simulate from counts, without scikit-learn. Here they meet closed forms and estimators."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import subsetlab as sl
from subsetlab import simulate, theory, trials


def finished(runs):
    *_, run = runs
    return run


def assert_mean(values, expected, other_error=0):
    mean, error = simulate.mean_and_error(values)
    assert (np.abs(mean - expected) <= 4 * np.hypot(error, other_error) + 1e-12).all()


@pytest.mark.parametrize(("D", "ratio", "printed"), [(1, 16, 0.873), (2, 16, 0.147), (2, 32, 1)])
def test_stable_events_match_the_paper(D, ratio, printed):
    run = finished(trials.stable_events(sl.Johnson(12, 4), D, 0, repeats=300))
    assert_mean(run.results[:, list(run.at).index(ratio)], printed, np.sqrt(printed * (1 - printed) / 300))


def test_drawn_eigenvalues_average_to_one_and_vanish_below_the_rank():
    run = finished(trials.gram_spectra(sl.Johnson(12, 4), 2, 20, 0))
    assert_allclose(run.results.mean(axis=1), 1)
    assert_allclose(run.results[:, :45], 0, atol=1e-9)


@pytest.mark.parametrize("setting", [sl.Setting(8, 3, 400), sl.Setting(14, 5, 700)])
def test_signal_losses_match_the_estimators(setting):
    J, run = setting.domain, finished(trials.signal_losses(setting, 1, [9.0], 0))
    f = simulate.target(J, [9.0], 0)
    for row, kind in enumerate([sl.HarmonicProjection, sl.StableLeastSquares]):
        losses = simulate.losses(kind(1, fit_intercept=False), J, f, setting.n, setting.sigma, 60)
        assert_mean(run.results[:, row, 0], *simulate.mean_and_error(losses))


def test_simulated_rank_at_the_top_level_gives_the_exact_deficiency():
    run = finished(trials.deficiencies(sl.Johnson(7, 3), 3, 0, repeats=100))
    assert_mean(run.results, [theory.full_rank_deficiency(35, int(n)) for n in run.at])


@pytest.mark.parametrize("n", [30, 400])
def test_completion_losses_match_the_estimator(n):
    setting = sl.Setting(7, 3, n, B=2)
    run = finished(trials.completion_losses(setting, [0, 1], 0))
    f = simulate.target(setting.domain, [2], 0)
    losses = simulate.losses(sl.CenteredCompletion(fit_intercept=False), setting.domain, f, n, 1, 100)
    assert_mean(run.results[:, 1], *simulate.mean_and_error(losses))
    if n == 30:
        assert_mean(run.results[:, 0], 2 * theory.full_rank_deficiency(35, n))
