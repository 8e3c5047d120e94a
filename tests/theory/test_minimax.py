"""The bounds, against values worked by hand and the paper's inequalities."""

import math
from fractions import Fraction

import numpy as np
from hypothesis import given
from hypothesis import settings as hypothesis_settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from subsetlab import Setting, theory
from tests.theory.helpers import PAPER, slider_settings

VAST = math.comb(100, 50)


def test_the_largest_domain_of_the_pages():
    setting = Setting(100, 50, 10**6, s=6, B=2, sigma=0.5)
    assert_allclose(theory.inverse_count(VAST, 10**6), 10**6 / VAST, rtol=1e-12)
    assert_allclose(theory.full_rank_deficiency(VAST, 10**6), 1, rtol=1e-12)
    assert_allclose(theory.completion_bound(setting), 2, rtol=1e-12)
    a = [2 / Fraction(r * (101 - r), 100) ** 6 for r in range(1, 51)] + [0]
    v = [Fraction(math.comb(100, D) - 1, 4 * 10**6) for D in range(51)]
    for D in range(51):
        assert_allclose(theory.projection_bound(setting, D), float(9 * v[D] + a[D]), rtol=1e-12)
    assert_allclose(theory.spectral_scale(setting), float(max(map(min, a, v[1:]))), rtol=1e-12)
    assert theory.oracle_cutoff(setting) == min(range(51), key=lambda D: v[D] + a[D])
    assert_allclose(
        theory.deficiency_scale(setting), float(a[3] * (1 - Fraction(10**6, 3_921_224))), rtol=1e-12
    )


def test_bounds_worked_by_hand():
    setting = Setting(d=4, k=2, n=300, s=1, B=3, sigma=2)  # γ = 1, 3/2 and p = 3, 5.
    failure = 6 * (math.e / 1.5**3) ** 50
    assert_allclose(theory.gram_failure_bound(3, 300), failure)
    assert_allclose(theory.least_squares_bound(setting, 1), 1.04 * 2 + 0.16 + 3 * failure)
    assert theory.least_squares_bound(setting, 0) == 3
    assert_allclose(theory.spectral_upper_bound(setting), 3.5 / 15)
    assert_allclose(theory.rank_aware_upper_bound(setting), 12 / 15)
    assert_allclose(theory.completion_bound(Setting(2, 1, 2, B=3, sigma=2)), 8 * 0.625)


def test_no_noise_is_the_limit_of_little_noise():
    for bound in (theory.spectral_upper_bound, theory.rank_aware_upper_bound, theory.completion_bound):
        assert_allclose(bound(PAPER.replace(sigma=0)), bound(PAPER.replace(sigma=1e-9)))


@hypothesis_settings(max_examples=100)
@given(slider_settings(), st.integers(0, 1000))
def test_bounds_lie_above_risks(setting, seed):
    m, slack = setting.domain.m, 1 + 1e-9
    profile = theory.boundary_profile(setting, np.random.default_rng(seed).dirichlet([0.3] * m))
    cutoffs = range(m + 1)
    worst = [theory.worst_projection_risk(setting, D).total for D in cutoffs]
    for D in cutoffs:
        assert theory.projection_risk(setting, profile, D).total <= worst[D] * slack
        assert worst[D] <= theory.projection_bound(setting, D) * slack

    ideal = [theory.noise_cost(setting, D) + theory.approximation_error(setting, D) for D in cutoffs]
    scale = theory.spectral_scale(setting)
    assert scale / slack <= min(ideal) == ideal[theory.oracle_cutoff(setting)] <= 2 * scale * slack

    projection = min(theory.projection_bound(setting, D) for D in cutoffs)
    least_squares = min(theory.least_squares_bound(setting, D) for D in cutoffs)
    completion = theory.completion_bound(setting)
    assert projection <= theory.spectral_upper_bound(setting) * slack < math.inf
    assert min(projection, completion) <= theory.rank_aware_upper_bound(setting) * slack < math.inf
    assert 0 <= theory.deficiency_scale(setting) <= min(*worst, least_squares, completion) * slack


@given(slider_settings())
def test_complements_have_the_same_bounds(setting):
    flipped = setting.replace(k=setting.d - setting.k)
    for bound in (theory.completion_bound, theory.spectral_upper_bound, theory.rank_aware_upper_bound):
        assert bound(setting) == bound(flipped)
