"""Least squares against a singular value decomposition, on every route."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import subsetlab as sl
from subsetlab import Johnson, harmonics
from tests import oracles
from tests.estimators.helpers import data, samples, table, with_and_without_intercept
from tests.oracles import on_small_domains


@on_small_domains
@with_and_without_intercept
def test_least_squares_has_minimum_norm_and_the_stable_kind_is_guarded(J, centre, route):
    for rows, X, y in samples(J):
        for D in range(J.m + 1):
            x = oracles.basis(J, D)
            constant, theta = oracles.least_squares(x[rows], y, centre)
            model = sl.LeastSquares(D, fit_intercept=centre)
            assert_allclose(table(model, X, y), constant + x @ theta, atol=1e-7)
            ours = harmonics.features(J, J.subsets(), D)
            assert_allclose(model.intercept_ + ours @ model.coef_, constant + x @ theta, atol=1e-7)

            stable = all(abs(np.linalg.eigvalsh(x[rows].T @ x[rows] / len(y)) - 1).round(10) <= 0.5)
            model = sl.StableLeastSquares(D, fit_intercept=centre)
            expected = constant + x @ theta if stable else centre * y.mean()
            assert_allclose(table(model, X, y), expected, atol=1e-7)
            assert model.stable_ == stable


@pytest.mark.parametrize("kind", [sl.LeastSquares, sl.StableLeastSquares])
@pytest.mark.parametrize("n", [12, 600])
@with_and_without_intercept
def test_a_weight_counts_as_so_many_copies_of_its_row(kind, n, centre, route):
    _, X, y = data(Johnson(7, 3), n)
    copies = np.random.default_rng(0).integers(4, size=n)
    for D in (0, 1, 2):
        expected = kind(D, centre).fit(X.repeat(copies, axis=0), y.repeat(copies)).predict(X)
        for unit in (1, 1e-300, 1e307):
            model = kind(D, centre).fit(X, y, sample_weight=unit * copies)
            assert_allclose(model.predict(X), expected, atol=1e-7)
