"""The basis, against QR and the product formula."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from subsetlab import Johnson, harmonics
from tests import oracles
from tests.oracles import on_small_domains


@on_small_domains
def test_features_are_an_orthonormal_basis_of_the_papers_levels(J):
    x = np.c_[np.ones(J.size), harmonics.features(J, J.subsets(), J.m)]
    assert_allclose(x.T @ x / J.size, np.eye(J.size), atol=1e-12)
    for r in range(J.m + 1):
        level = x[:, harmonics.level_slice(J, r)]
        assert_allclose(level @ level.T / J.size, oracles.projector(J, r), atol=1e-12)
        assert_array_equal(harmonics.features(J, J.subsets(), r), x[:, 1 : J.model_dim(r) + 1])


@pytest.mark.parametrize(("d", "k", "D"), [(2, 1, 1), (9, 4, 4), (10, 7, 3), (40, 20, 2), (600, 10, 1)])
def test_features_against_the_product_formula(d, k, D):
    J = Johnson(d, k)
    S = J.sample(500, 0)
    expected = [oracles.features(J, row, D) for row in S[[0, -1]].tolist()]
    assert_allclose(harmonics.features(J, S, D)[[0, -1]], expected, atol=1e-12)
