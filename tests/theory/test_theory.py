"""The closed forms, against enumeration, exact arithmetic and the paper's inequalities."""

import itertools
import math
import pickle
from decimal import Decimal, localcontext
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import settings as hypothesis_settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

from subsetlab import Johnson, Setting, harmonics, simulate, theory

VAST = math.comb(100, 50)
PAPER = Setting(d=12, k=4, n=320)
TINY = [(2, 1, 3), (4, 1, 3), (4, 2, 3), (4, 3, 4), (5, 3, 2), (4, 2, 5)]


@st.composite
def slider_settings(draw):
    d = draw(st.integers(2, 100))
    n, B, sigma = (10 ** draw(st.floats(low, high)) for low, high in [(0.31, 6), (-3, 3), (-3, 2)])
    sigma *= draw(st.sampled_from([1, 1, 1, 0]))
    return Setting(d, draw(st.integers(1, d - 1)), int(n), draw(st.floats(0.05, 6)), B, sigma)


def every_design(J, n):
    return map(list, itertools.product(range(J.size), repeat=n))


def dense_basis(J, D):
    """An orthonormal basis of the levels 1 to D, from the eigenvectors of the graph."""
    X = J.membership(J.subsets()).astype(int)
    vectors = np.linalg.eigh(-1.0 * (J.k - 1 == X @ X.T))[1]
    return vectors[:, 1 : math.comb(J.d, D)] * math.sqrt(J.size)


def exact_deficiency(N, n):
    covered = sum((-1) ** j * math.comb(N, j) * (N - j) ** n for j in range(N + 1))
    return Fraction(N * (N - 1) ** n - N**n + covered, N**n * (N - 1))


@pytest.mark.parametrize(("d", "k", "n"), TINY)
def test_projection_risk_is_the_mean_over_every_design(d, k, n):
    setting = Setting(d, k, n, sigma=0.7)
    J = setting.domain
    profile = [0.3, 1.1][: J.m]
    f = simulate.target(J, profile, 0)
    for D in range(J.m + 1):
        E = dense_basis(J, D)
        K = E @ E.T / n
        noiseless = np.mean([np.mean((K[:, S] @ f[S] - f) ** 2) for S in every_design(J, n)])
        noise = np.mean([0.49 * np.sum(K[:, S] ** 2) / J.size for S in every_design(J, n)])
        bias = np.mean((E @ E.T @ f / J.size - f) ** 2)
        assert_allclose(
            theory.projection_risk(setting, profile, D), (bias, noise, noiseless - bias), atol=1e-12
        )


@pytest.mark.parametrize(("d", "k", "n"), TINY)
def test_deficiencies_against_the_rank_of_every_design(d, k, n):
    setting = Setting(d, k, n, s=2, B=3)
    J = setting.domain
    rho = {}
    for D in range(1, J.m + 1):
        E = dense_basis(J, D)
        ranks = [np.linalg.matrix_rank(E[S], tol=1e-9) for S in every_design(J, n)]
        rho[D] = 1 - np.mean(ranks) / E.shape[1]
        assert theory.rank_deficiency_bound(E.shape[1], n) <= rho[D] + 1e-12
    assert_allclose(theory.full_rank_deficiency(J.size, n), rho[J.m], atol=1e-12)
    true_scale = max(3 * rho[D] / (D * (d - D + 1) / d) ** 2 for D in rho)
    assert theory.deficiency_scale(setting) <= true_scale + 1e-12
    assert_allclose(theory.deficiency_scale(setting, rho), true_scale, atol=1e-12)
    unseen = np.mean([J.size - len(set(S)) for S in every_design(J, n)])
    assert_allclose(theory.expected_unseen(J.size, n), unseen)


@pytest.mark.parametrize("N", [2, 3, 10, 21, 66, 150])
def test_full_rank_deficiency_against_exact_fractions(N):
    for n in sorted({0, 1, N - 1, *(round(N * x) for x in np.geomspace(1, 30, 30))}):
        assert_allclose(theory.full_rank_deficiency(N, n), float(exact_deficiency(N, n)), rtol=1e-7)


@pytest.mark.parametrize(
    ("N", "n"), [(10**5, 10**6), (10**5, 880_600), (10**5, 880_400), (10**9, 2 * 10**10)]
)
def test_full_rank_deficiency_on_large_domains_against_long_decimals(N, n):
    with localcontext(prec=80):
        terms = [(-1) ** j * math.comb(N, j) * (1 - Decimal(j) / N) ** n for j in range(2, 200)]
        assert_allclose(theory.full_rank_deficiency(N, n), float(sum(terms) / (N - 1)), rtol=1e-7)


@pytest.mark.parametrize("N", [2, 3, 7])
@pytest.mark.parametrize("mean_count", [0, 1, 5, 49, 50, 51, 120])
def test_inverse_count_against_exact_fractions(N, mean_count):
    n = N * mean_count + 1
    exact = sum(Fraction(math.comb(n, c) * (N - 1) ** (n - c), c) for c in range(1, n + 1)) / N**n
    assert_allclose(theory.inverse_count(N, n), float(exact), rtol=1e-12)


@pytest.mark.parametrize("N", [2, 495, 19_999, 20_000, 10**6, 10**12])
def test_inverse_count_of_a_million_draws(N):
    n, c = 10**6, np.arange(1, 10**6 + 1)
    assert_allclose(theory.inverse_count(N, n), np.sum(stats.binom.pmf(c, n, 1 / N) / c), rtol=1e-9)
    assert theory.inverse_count(N, n) <= min(1, 2 * N / (n + 1))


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


@pytest.mark.parametrize("p", [1, 11, 65, 10**6])
def test_stable_sample_size_is_where_the_bound_crosses_delta(p):
    n = theory.stable_sample_size(p, 0.05)
    assert theory.gram_failure_bound(p, n) <= 0.05 < theory.gram_failure_bound(p, n - 1)


@pytest.mark.parametrize("shares", [None, [1], [0, 2, 1]])
def test_boundary_target_spends_the_whole_budget(shares):
    setting = Setting(8, 5, 10, s=2, B=3)
    f = simulate.boundary_target(setting, 0, shares)
    assert_allclose(np.mean((setting.domain.laplacian() @ f) ** 2), 3)
    assert_allclose(
        harmonics.spectrum(setting.domain, f)[1:], theory.boundary_profile(setting, shares), atol=1e-12
    )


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


@given(slider_settings(), st.integers(0, 50))
def test_worst_risk_is_reached_on_a_single_level(setting, D):
    m = setting.domain.m
    D %= m + 1
    risks = [theory.projection_risk(setting, theory.boundary_profile(setting, e), D).total for e in np.eye(m)]
    assert_allclose(theory.worst_projection_risk(setting, D).total, max(risks))


@given(slider_settings())
def test_complements_have_the_same_bounds(setting):
    flipped = setting.replace(k=setting.d - setting.k)
    for bound in (theory.completion_bound, theory.spectral_upper_bound, theory.rank_aware_upper_bound):
        assert bound(setting) == bound(flipped)


def test_a_setting_is_a_frozen_value():
    same = Setting(np.int64(12), 4, 320, s=1, B=np.float32(1))
    assert same.domain == Johnson(12, 4)
    assert repr(same) == repr(PAPER)
    assert {same, pickle.loads(pickle.dumps(same))} == {PAPER}
    with pytest.raises(AttributeError):
        same.n = 1


@pytest.mark.parametrize(
    ("name", "value"),
    [
        *[("d", 1), ("k", 0), ("k", 12), ("n", 0), ("n", 2.5), ("n", "7"), ("n", True)],
        *[(name, bad) for name in ("s", "B", "sigma") for bad in (-1, math.nan, math.inf, None)],
        *[("s", 0), ("B", 0), ("sigma", 1e200), pytest.param("n", 10**400, id="n-vast")],
    ],
)
def test_a_wrong_setting_is_named(name, value):
    with pytest.raises(ValueError, match=f"^{name} must be .*got {name}"):
        PAPER.replace(**{name: value})


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Setting(10**9, 10**8, 5), "at most 1e300 subsets"),
        (lambda: theory.projection_bound(PAPER, 5), "from 0 to 4, got D=5"),
        (lambda: theory.least_squares_bound(PAPER, -1), "from 0 to 4, got D=-1"),
        (lambda: theory.semi_axis(PAPER, 0), "from 1 to 4, got D=0"),
        (lambda: theory.projection_risk(PAPER, [1] * 5, 2), "profile must list up to m=4"),
        (lambda: theory.projection_risk(PAPER, [-1], 2), "profile must"),
        (lambda: theory.projection_risk(PAPER, "smooth", 2), "profile must"),
        (lambda: theory.boundary_profile(PAPER, [0, 0]), "shares must"),
        (lambda: theory.deficiency_scale(PAPER, {1: 1.5}), "from 0 to 1"),
        (lambda: theory.stable_sample_size(5, 1), "delta=1"),
        (lambda: theory.full_rank_deficiency(1, 5), "N=1"),
        (lambda: theory.gram_failure_bound(0, 5), "p=0"),
    ],
)
def test_a_wrong_argument_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
