"""Popular items, against the listed law and every sample of two subsets."""

import itertools
from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.stats import chisquare

from subsetlab import Johnson, Setting, design
from tests import oracles
from tests.oracles import on_small_domains


def uneven(J):
    return np.exp(np.linspace(-1, 1, J.d))


@on_small_domains
def test_samples_importance_and_leverage_follow_the_listed_law(J):
    w = uneven(J)
    P = oracles.popular_law(J, w)
    counts = np.bincount(J.index(J.sample(50_000, 0, weights=w)), minlength=J.size)
    assert chisquare(counts, 50_000 * P).pvalue > 0.001
    assert_allclose(design.importance(J, J.subsets(), w), 1 / (J.size * P))
    assert_allclose(design.mean_importance(J, w), np.mean(1 / (J.size * P)))
    for D in range(J.m + 1):
        Q = np.linalg.qr(np.sqrt(P)[:, None] * oracles.basis(J, D))[0]
        assert_allclose(design.popular_leverage(J, D, w), (Q**2).sum(axis=1) / P)


def test_leverage_is_exact_when_some_subsets_are_very_rare():
    # At D = m the features span all functions of sum zero, and the leverage has a closed form in 1 / P.
    products = [256 ** sum(S) for S in itertools.combinations(range(6), 3)]
    inverses = [Fraction(sum(products), product) for product in products]
    expected = [float(inverse - inverse**2 / sum(inverses)) for inverse in inverses]
    assert_allclose(design.popular_leverage(Johnson(6, 3), 3, 256.0 ** np.arange(6)), expected)


def test_weights_of_any_scale_on_a_huge_domain():
    J = Johnson(100, 50)
    S = J.sample(200, 0, weights=[0] * 10 + [1e-200] * 85 + [1e200] * 5)
    assert S.min() == 10 and (S[:, -5:] == range(95, 100)).all() and (np.diff(S) > 0).all()
    assert_allclose(design.importance(J, S, np.full(100, 1e200)), 1)


@pytest.mark.parametrize("reweight", [False, True])
@pytest.mark.parametrize("D", [0, 1, 2])
def test_the_risk_is_the_mean_over_every_sample(D, reweight):
    setting = Setting(5, 2, n=2, sigma=0.7)
    J, f = setting.domain, np.random.default_rng(0).standard_normal(10)
    P, x = oracles.popular_law(J, uneven(J)), oracles.basis(J, D)
    K = x @ x.T / 2 / (10 * P if reweight else 1)  # Column j is what a response of 1 at S_j adds.
    samples = list(map(list, itertools.product(range(10), repeat=2)))
    noiseless = sum(P[S].prod() * np.mean((K[:, S] @ f[S] - f) ** 2) for S in samples)
    noise = sum(P[S].prod() * 0.49 * np.sum(K[:, S] ** 2) / 10 for S in samples)
    bias = np.mean((2 * K @ (P * f) - f) ** 2)
    risk = design.popular_risk(setting, f, D, uneven(J), reweight)
    assert_allclose(risk, (bias, noise, noiseless - bias), atol=1e-12)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda J: J.sample(1, weights=[1, 2]), "weights must hold 3 values"),
        (lambda J: J.sample(1, weights=[1, 2, -1]), "at least 0, got -1"),
        (lambda J: J.sample(1, weights=[1, 0, 0]), "at least k=2 items, got 1"),
        (lambda J: design.mean_importance(J, [1, 1, 0]), "above 0, got 0"),
        (lambda J: design.popular_risk(Setting(3, 2, 9), [1, 0, -1], 1, [1, 1, 2], "no"), "reweight='no'"),
        (lambda J: design.popular_risk(Setting(3, 2, 9), max, 1, [1, 1, 2]), "simulate.tabulate"),
    ],
)
def test_wrong_weights_are_named(call, message):
    with pytest.raises(ValueError, match=message):
        call(Johnson(3, 2))
