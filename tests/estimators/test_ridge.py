"""Ridge regression against one dense least-squares problem, on every route."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import subsetlab as sl
from benchmarks.harness import peak_bytes
from subsetlab import Johnson, harmonics
from tests import oracles
from tests.estimators.helpers import data, plain_ridge, samples, table, with_and_without_intercept
from tests.oracles import on_small_domains


@on_small_domains
@with_and_without_intercept
def test_ridge_minimises_its_criterion(J, centre, route):
    x = oracles.basis(J, J.m)
    for profile in ([2.0], [0.5, 0, 1, 3][: J.m]):
        for rows, X, y in samples(J):
            constant, theta = plain_ridge(x[rows], y, oracles.prior_variances(J, profile), 0.3, centre)
            model = sl.HarmonicRidge(profile, 0.3, centre)
            assert_allclose(table(model, X, y), constant + x @ theta, atol=1e-8)
            ours = harmonics.features(J, J.subsets(), len(np.trim_zeros(profile, "b")))
            assert_allclose(model.intercept_ + ours @ model.coef_, constant + x @ theta, atol=1e-8)


def test_a_large_sample_takes_the_sparse_route():
    J, n = Johnson(60, 6), 60_000
    X = data(J, n + 100)[1]
    y = ((X @ np.random.default_rng(1).standard_normal((60, 60))) * X).sum(axis=1)
    model = sl.HarmonicRidge(sigma=0)
    assert peak_bytes(lambda: model.fit(X[:n], y[:n])) < 8 * n * J.model_dim(2) / 20
    assert_allclose(model.predict(X[n:]), y[n:], atol=1e-6)


def test_without_noise_it_interpolates_on_a_domain_of_1e29_subsets():
    _, X, y = data(Johnson(100, 50), 30)
    assert_allclose(sl.HarmonicRidge([1] * 50, sigma=0).fit(X, y).predict(X), y, atol=1e-7)


@pytest.mark.parametrize(
    ("arguments", "message"), [(([0],), "above 0"), (([1, 1],), "m=1"), (([1], -1), "sigma=-1")]
)
def test_a_wrong_parameter_is_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        sl.HarmonicRidge(*arguments).fit(np.eye(3), [1, 2, 3])
