"""Subsets of several sizes, which the Gaussian process fills up with blank items."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import sparse
from sklearn.base import clone

from subsetlab.estimators.gaussian_process import HarmonicGP
from tests.estimators.processes import ALL, answer


def mixed_table(seed=0):
    rng = np.random.default_rng(seed)
    X = rng.random((90, 8)) < rng.uniform(0.2, 0.5, (90, 1))
    X = X[X.sum(axis=1) <= 5]
    return X, X @ np.arange(8.0) + 0.1 * rng.normal(size=len(X))


def test_mixed_sizes_are_the_same_rows_with_blank_items():
    X, y = mixed_table()
    sizes = X.sum(axis=1)
    padded = np.array(
        [[*row, *(blank < 5 - size for blank in range(5))] for row, size in zip(X, sizes, strict=True)]
    )
    model = HarmonicGP(mixed_sizes=True).fit(sparse.csr_array(X), y)
    assert (sizes.min(), sizes.max(), model.n_features_in_, len(model.relevance_)) == (0, 5, 8, 8)
    assert_allclose(answer(model, X), answer(HarmonicGP().fit(padded, y), padded))


def test_mixed_sizes_predict_sizes_that_were_not_seen():
    X, y = mixed_table()
    model = clone(HarmonicGP(mixed_sizes=True)).fit(X[X.sum(axis=1) != 3], y[X.sum(axis=1) != 3])
    new = np.array([[0, 1, 1, 0, 0, 0, 0, 1], [0, 1, 1, 1, 1, 1, 0, 1]])
    mean, std = answer(model, new)
    assert np.all(np.abs(mean - [10, 22]) < 2 * std) and std[0] < 3
    assert_allclose(model.predict(new[:1]), mean[:1])


def test_mixed_sizes_refuse_what_is_no_subset():
    with pytest.raises(ValueError, match="only 0 and 1"):
        HarmonicGP(mixed_sizes=True).fit([[1, 2, 0], [1, 0, 0]], [1, 2])
    with pytest.raises(ValueError, match="mixed_sizes"):
        HarmonicGP(mixed_sizes="yes").fit(ALL[:3], [1, 2, 3])
