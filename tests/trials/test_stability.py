import numpy as np
import pytest
from numpy.testing import assert_allclose

import subsetlab as sl
from subsetlab import simulate, trials
from tests.trials.runs import assert_mean, finished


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


@pytest.mark.parametrize("setting", [sl.Setting(8, 3, 16, B=9), sl.Setting(8, 3, 70, B=9)])
def test_losses_by_size_and_by_signal_match_ordinary_least_squares(setting):
    J = setting.domain
    by_size = finished(trials.size_losses(setting, 1, 0, repeats=100))
    by_signal = finished(trials.signal_losses(setting, 1, [9.0], 0, ordinary=True))
    f = simulate.target(J, [9.0], 0)

    def simulated(kind, n):
        return simulate.mean_and_error(simulate.losses(kind(1, fit_intercept=False), J, f, n, 0.5, 60))

    assert_mean(by_signal.results[:, 2, 0], *simulated(sl.LeastSquares, setting.n))
    for row, kind in enumerate([sl.HarmonicProjection, sl.LeastSquares]):
        assert_mean(by_size.results[:, row, -3], *simulated(kind, int(by_size.at[-3])))
