import numpy as np
import pytest

from subsetlab import Johnson, Setting, harmonics, lessons, theory


def test_a_larger_sample_keeps_the_earlier_draws():
    J = Johnson(9, 3)
    few, more = lessons.counts(J, 50, 1), lessons.counts(J, 80, 1, added=[3, 3])
    assert (few.sum(), more.sum()) == (50, 82)
    assert (more >= few).all()


@pytest.mark.parametrize("s", [0.1, 1, 6])
def test_twins_are_centred_lie_in_the_ellipsoid_and_agree_just_where_seen(s):
    setting = Setting(9, 3, 100, s=s, B=2)
    seen = lessons.counts(setting.domain, 100, 0) > 0
    f, g = lessons.twins(setting, seen, 0)
    assert ((f == g) == seen).all()
    for twin in (f, g):
        assert twin.mean() == pytest.approx(0, abs=1e-12)
        assert harmonics.energy(setting.domain, twin, s) <= 2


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
