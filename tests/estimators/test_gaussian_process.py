import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import Pipeline

from subsetlab import Johnson, LeastSquares, simulate
from subsetlab.estimators.gaussian_process import HarmonicGP
from tests.estimators.processes import ALL, J, answer


def sample(n=70, seed=0, noise=0.3):
    rng = np.random.default_rng(seed)
    f, rows = simulate.target(J, (0.6, 0.4, 0), rng), rng.integers(J.size, size=n)
    return ALL[rows], f[rows] + noise * rng.standard_normal(n), f


def test_row_order_changes_no_bit():
    X, y, _ = sample()
    w, order = np.linspace(1, 3, len(y)), np.random.default_rng(0).permutation(len(y))
    assert_array_equal(
        answer(HarmonicGP().fit(X, y, w)), answer(HarmonicGP().fit(X[order], y[order], w[order]))
    )


@pytest.mark.parametrize("seed", range(3))
def test_column_order_and_complements_do_not_matter(seed):
    X, y, _ = sample(seed=seed)
    expected, order = answer(HarmonicGP().fit(X, y)), np.random.default_rng(seed).permutation(J.d)
    assert_allclose(answer(HarmonicGP().fit(X[:, order], y), ALL[:, order]), expected, atol=1e-6)
    assert_allclose(answer(HarmonicGP().fit(~X, y), ~ALL), expected, atol=1e-6)


@pytest.mark.parametrize(("factor", "shift"), [(1e-200, 0), (-3, 1e6), (1e100, 0)])
def test_units_do_not_matter(factor, shift):
    X, y, _ = sample()
    mean, std = answer(HarmonicGP().fit(X, factor * y + shift))
    assert_allclose([(mean - shift) / factor, std / abs(factor)], answer(HarmonicGP().fit(X, y)), atol=1e-6)


def test_only_ratios_of_weights_matter_and_zero_drops_a_row():
    X, y, _ = sample()
    w = np.r_[np.zeros(10), np.full(60, 7.0)]
    assert_allclose(answer(HarmonicGP().fit(X, y, w)), answer(HarmonicGP().fit(X[10:], y[10:])), atol=1e-9)


def test_weights_discount_noisy_rows():
    X, y, f = sample(160, noise=0.1)
    y[:80] += 2 * np.random.default_rng(1).standard_normal(80)
    fits = [HarmonicGP().fit(X, y, w) for w in (np.repeat([1 / 4, 100], 80), None)]
    with_weights, without = (np.mean((model.predict(ALL) - f) ** 2) for model in fits)
    assert with_weights < without / 4


def test_intervals_cover_noise_is_found_and_wrong_cutoffs_are_beaten():
    covered, noise, gain = [], [], []
    for seed in range(20):
        X, y, f = sample(100, seed)
        model = HarmonicGP().fit(X, y)
        mean, std = answer(model)
        covered.append(np.mean(np.abs(mean - f) < 1.96 * std))
        noise.append(model.noise_variance_)
        rivals = [np.mean((LeastSquares(cutoff=D).fit(X, y).predict(ALL) - f) ** 2) for D in (1, 3)]
        gain.append(min(rivals) - np.mean((mean - f) ** 2))
    assert 0.9 < np.mean(covered) < 0.99
    assert np.mean(noise) == pytest.approx(0.09, rel=0.2)
    assert np.mean(gain) > 0


def test_intervals_cover_with_as_many_items_as_subsets():
    wide, rng = Johnson(100, 50), np.random.default_rng(0)
    X = wide.membership(wide.sample(600, rng))
    f = X @ rng.normal(size=100) / 5
    mean, std = answer(HarmonicGP().fit(X[:100], f[:100] + 0.5 * rng.normal(size=100)), X[100:])
    assert np.mean(np.abs(mean - f[100:]) < 1.96 * std) > 0.85


def test_the_items_that_matter_are_found():
    y = ALL[:, 2] * ALL[:, 5] * ~ALL[:, 7] + 0.02 * np.random.default_rng(0).normal(size=J.size)
    assert set(np.argsort(HarmonicGP().fit(ALL, y).relevance_)[-3:]) == {2, 5, 7}


@pytest.mark.parametrize(("d", "k"), [(2, 1), (8, 1), (8, 7), (9, 6), (1000, 3), (400, 200)])
@pytest.mark.parametrize("n", [1, 2, 25])
def test_any_shape_gives_finite_answers_within_reason(d, k, n):
    domain, rng = Johnson(d, k), np.random.default_rng(0)
    X, y = domain.membership(domain.sample(n + 5, rng)), rng.normal(size=n)
    mean, std = answer(HarmonicGP().fit(X[:n], y), X)
    assert np.all(np.abs(mean - y.mean()) <= np.ptp(y))
    assert np.all((std > 0) & (std < 2 * np.ptp(y))) if n > 1 else not std.any()


def test_constant_response_and_a_single_repeated_subset():
    assert_array_equal(answer(HarmonicGP().fit(ALL[:9], np.full(9, 0.1))).T, [[0.1, 0]] * J.size)
    mean, std = answer(HarmonicGP().fit(ALL[[0, 0, 0]], [1, 2, 6]))
    assert_allclose(mean, 3)
    assert std[0] < std[1:].min()


def test_blocks_of_predictions_join_up():
    model = HarmonicGP().fit(*sample()[:2])
    assert_allclose(answer(model, np.tile(ALL, (600, 1))), np.tile(answer(model), 600), atol=1e-9)
    assert_array_equal(model.predict(ALL), answer(model)[0])


def test_works_with_scikit_learn():
    X, y, _ = sample()
    expected = HarmonicGP().fit(X, y).predict(ALL)
    grid = {"model": [LeastSquares(cutoff=1), clone(HarmonicGP())]}
    found = GridSearchCV(Pipeline([("model", HarmonicGP())]), grid, cv=3).fit(sparse.csr_array(X), y)
    assert_allclose(pickle.loads(pickle.dumps(found)).predict(ALL), expected)
    named = HarmonicGP().fit(pd.DataFrame(X, columns=list("abcdefghi")), y)
    assert_allclose(named.predict(pd.DataFrame(ALL, columns=list("abcdefghi"))), expected)


@pytest.mark.parametrize("w", [[1, 1], [1, -1, 1], [0, 0, 0], [1, np.nan, 1]])
def test_bad_weights_are_named(w):
    with pytest.raises(ValueError, match="sample_weight"):
        HarmonicGP().fit(ALL[:3], [1, 2, 3], w)


def test_refusals():
    large = Johnson(20, 5)
    with pytest.raises(ValueError, match=r"15,504 distinct subsets.*LeastSquares"):
        HarmonicGP().fit(large.membership(large.subsets()), np.zeros(large.size))
    with pytest.raises(NotFittedError):
        HarmonicGP().predict(ALL)
    with pytest.raises(ValueError, match="k=3"):
        HarmonicGP().fit(ALL[:3], [1, 2, 3]).predict(~ALL)
