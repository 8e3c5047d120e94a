"""Unseen subsets and unidentified directions, against enumeration and exact arithmetic."""

import math
from decimal import Decimal, localcontext
from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from subsetlab import Setting, theory
from tests.theory.helpers import TINY, dense_basis, every_design


def exact_deficiency(N, n):
    covered = sum((-1) ** j * math.comb(N, j) * (N - j) ** n for j in range(N + 1))
    return Fraction(N * (N - 1) ** n - N**n + covered, N**n * (N - 1))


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
