"""The least favourable profile against its rivals, and the minimax risk against the proven bounds."""

import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose

from subsetlab import Setting, theory


@pytest.mark.parametrize(
    "setting", [Setting(12, 4, 320), Setting(12, 4, 40, s=6), Setting(30, 25, 3000, 2, 5, 0.1)], ids=str
)
def test_no_profile_of_the_same_energy_is_harder(setting):
    J, hardest = setting.domain, theory.least_favourable_profile(setting)
    rivals = np.random.default_rng(0).dirichlet([0.5] * J.m, 20)
    for shares, step in itertools.product(rivals, [0.01, 1]):
        rival = (1 - step) * hardest + step * theory.boundary_profile(setting, shares)
        assert theory.learning_curve(J, rival, setting.sigma, setting.n) < theory.minimax_risk(setting)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("d", "k"), [(2, 1), (3, 2), (4, 2), (12, 4), (100, 1), (100, 3), (100, 50), (100, 99)]
)
def test_at_every_corner_of_the_sliders_the_risk_is_within_the_proven_bounds(d, k):
    for n, s, B, sigma in itertools.product([2, 1000, 10**6], [0.1, 6], [0.01, 1000], [0, 0.001, 10]):
        setting = Setting(d, k, n, s, B, sigma)
        J = setting.domain
        energies = [J.gamma(r) ** s for r in range(1, J.m + 1)] * theory.least_favourable_profile(setting)
        assert energies.min() >= 0
        assert_allclose(energies.sum(), B)
        uppers = [theory.projection_bound(setting, D) for D in range(J.m + 1)]
        uppers += [theory.completion_bound(setting), theory.spectral_upper_bound(setting)]
        uppers += [theory.rank_aware_upper_bound(setting)]
        assert theory.deficiency_scale(setting) <= theory.minimax_risk(setting) <= min(uppers) <= B


@pytest.mark.filterwarnings("error")
def test_a_very_smooth_function_lies_on_level_one():
    assert_allclose(theory.least_favourable_profile(Setting(100, 50, 1000, s=2000)), [1] + [0] * 49)


def test_the_risk_on_a_domain_of_1e29_subsets():
    assert round(theory.minimax_risk(Setting(100, 50, 10**5, s=2)), 4) == 0.0990
