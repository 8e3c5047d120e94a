import numpy as np
import pytest
from numpy.testing import assert_allclose

from subsetlab import HarmonicRidge, Setting, harmonics, lessons, theory


@pytest.mark.parametrize(("d", "k"), [(2, 1), (12, 4), (100, 50)])
def test_the_map_names_the_largest_term_of_the_two_scales(d, k):
    sizes, sigmas = [2, 30, 700, 5000, 10**6], [0.001, 0.07, 0.9, 10]
    factors = lessons.limiting_factors(Setting(d, k, 2), sizes, sigmas)
    for (i, j), factor in np.ndenumerate(factors):
        setting = Setting(d, k, sizes[j], sigma=sigmas[i])
        rate = theory.spectral_scale(setting)
        noisy = rate in [theory.noise_cost(setting, D) for D in range(setting.domain.m + 1)]
        expected = (
            "coverage" if theory.deficiency_scale(setting) > rate else "noise" if noisy else "smoothness"
        )
        assert lessons.LIMITS[factor] == expected


@pytest.mark.parametrize("setting", [Setting(8, 3, 30, s=3), Setting(8, 5, 500, B=20, sigma=0.01)])
def test_the_hardest_fit_is_that_of_the_ridge_estimator(setting):
    J = setting.domain
    fit = lessons.hardest_fit(setting, seed=2)
    profile = theory.least_favourable_profile(setting)
    assert_allclose(harmonics.spectrum(J, fit.truth)[1:], profile, atol=1e-12)
    X = J.membership(J.subsets())
    rows = np.repeat(np.arange(J.size), fit.counts)
    model = HarmonicRidge(profile, setting.sigma, fit_intercept=False).fit(X[rows], fit.observed[rows])
    assert_allclose(fit.fitted, model.predict(X), atol=1e-6)


@pytest.mark.parametrize("setting", [Setting(12, 4, 2500), Setting(100, 50, 10**5, s=2, B=30)])
def test_the_errors_of_the_levels_add_up_to_the_risk(setting):
    assert lessons.hardest_levels(setting).error.sum() == pytest.approx(theory.minimax_risk(setting))
