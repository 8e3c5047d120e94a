"""The Johnson kernel against its definition on the full table."""

import numpy as np
from numpy.testing import assert_allclose

import subsetlab as sl
from tests import oracles
from tests.estimators.helpers import samples, table
from tests.oracles import on_small_domains


@on_small_domains
def test_the_johnson_kernel_is_a_weighted_mean(J):
    for rows, X, y in samples(J):
        distances = oracles.distances(J)[:, rows]
        weights, nearest = np.exp(-distances / 0.7), distances == distances.min(axis=1, keepdims=True)
        assert_allclose(table(sl.JohnsonKernel(0.7), X, y), weights @ y / weights.sum(axis=1))
        assert_allclose(table(sl.JohnsonKernel(1e-9), X, y), nearest @ y / nearest.sum(axis=1))
