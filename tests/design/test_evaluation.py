"""Pooling and the sparse route, against the feature matrix."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from subsetlab import Johnson, harmonics
from subsetlab.design import _evaluation


@pytest.mark.parametrize(
    ("d", "k", "D"), [(2, 1, 1), (9, 1, 1), (9, 8, 1), (12, 4, 3), (12, 6, 6), (13, 9, 2), (100, 50, 2)]
)
@pytest.mark.parametrize("keep", [False, True])
def test_the_sparse_route_is_the_feature_matrix(d, k, D, keep, monkeypatch):
    monkeypatch.setattr(_evaluation, "DENSE", 0)
    J, rng = Johnson(d, k), np.random.default_rng(0)
    S, theta, y = J.sample(500, rng), rng.standard_normal(J.model_dim(D)), rng.standard_normal(500)
    X, x = _evaluation.Evaluation(J, S, D, keep=keep), harmonics.features(J, S, D)
    assert X.dense is None
    assert_allclose(X.apply(theta), x @ theta, atol=1e-9)
    assert_allclose(X.adjoint(y), y @ x, atol=1e-9)
    assert_allclose(X.normal(y, theta), (y * (x @ theta)) @ x, atol=1e-8)


@pytest.mark.parametrize(("d", "k", "n"), [(6, 3, 200), (30, 5, 50), (100, 50, 50)])
def test_pooling_keeps_every_row(d, k, n):
    S = Johnson(d, k).sample(n, 0)[np.arange(3 * n // 2) % n]
    cells = _evaluation.pool(Johnson(d, k), S)
    assert_array_equal(cells.subsets[cells.cell], S)
    assert sorted(cells.counts) == sorted(np.unique(S, axis=0, return_counts=True)[1])
