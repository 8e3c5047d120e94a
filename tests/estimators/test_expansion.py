"""Estimates on domains and samples that are too large for a feature matrix."""

from fractions import Fraction
from math import comb

import numpy as np
import pytest
from numpy.testing import assert_allclose
from sklearn.base import clone

import subsetlab as sl
from benchmarks.harness import peak_bytes
from subsetlab import Johnson
from tests import oracles
from tests.estimators.helpers import (
    FOR_LARGE_SAMPLES,
    data,
)


def test_estimates_on_a_domain_of_1e29_subsets():
    J = Johnson(100, 50)
    S, X, y = data(J, 31)
    distances = oracles.distances(J, S[30:], S[:30])[0].tolist()
    for model, gain in [
        (sl.HarmonicProjection(2), lambda r: r <= 2),
        (sl.HarmonicProjection(20), lambda r: r <= 20),
        (sl.SpectralShrinkage(0.5), lambda r: 1 / (1 + Fraction(r * (101 - r), 200))),
    ]:
        kernel = {j: sum(gain(r) * oracles.kernel(J, r, j) for r in range(1, 51)) for j in set(distances)}
        expected = np.mean([float(kernel[j]) for j in distances] * y[:30])
        assert_allclose(model.set_params(fit_intercept=False).fit(X[:30], y[:30]).predict(X[30:]), expected)
    for D in (1, 2, 20, 50):
        assert_allclose(sl.LeastSquares(D).fit(X, y).predict(X), y)
    completed = sl.CenteredCompletion(fit_intercept=False).fit(X[:30], y[:30]).predict(X)
    assert_allclose(completed, [*y[:30], -y[:30].sum() / (comb(100, 50) - 30)])


def test_large_fits_recover_a_quadratic_without_a_feature_matrix():
    J, n = Johnson(60, 6), 60_000
    X = data(J, n + 100)[1]
    y = ((X @ np.random.default_rng(1).standard_normal((60, 60))) * X).sum(axis=1)
    for model in (sl.HarmonicProjection(), sl.LeastSquares(), sl.StableLeastSquares()):
        assert peak_bytes(lambda model=model: model.fit(X[:n], y[:n])) < 8 * n * J.model_dim(2) / 20
        error = np.mean((model.predict(X[n:]) - y[n:]) ** 2) / y.var()
        assert error < (1e-12 if isinstance(model, sl.LeastSquares) else 2 * J.model_dim(2) / n)


@pytest.mark.parametrize("model", [*FOR_LARGE_SAMPLES, sl.HarmonicProjection(9)], ids=repr)
def test_prediction_needs_no_matrix_of_training_by_test_rows(model):
    J, n = Johnson(40, 10), 6000
    _, X, y = data(J, n)
    model = clone(model).fit(X, y)
    assert peak_bytes(lambda: model.predict(X)) < n * n / 3
    assert_allclose(model.predict(X)[::600], model.predict(X[::600]))
