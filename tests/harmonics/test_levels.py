"""The levels of a table, against the paper's projectors and the eigenvectors of the Laplacian."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from subsetlab import harmonics
from tests import oracles
from tests.harmonics.helpers import noise
from tests.oracles import on_small_domains


@on_small_domains
def test_the_transform_is_the_inner_product_with_the_features(J):
    x, f = np.c_[np.ones(J.size), harmonics.features(J, J.subsets(), J.m)], noise(J.size)
    assert_allclose(harmonics.transform(J, f), f @ x / J.size, atol=1e-12)
    assert_allclose(harmonics.inverse_transform(J, f), x @ f, atol=1e-11)


@on_small_domains
def test_projections_spectrum_filters_and_energy(J):
    f, gains = noise(J.size), noise(J.m + 1)
    parts = np.array([oracles.projector(J, r) @ f for r in range(J.m + 1)])
    assert_allclose([harmonics.project(J, f, r) for r in range(J.m + 1)], parts, atol=1e-12)
    assert_allclose(harmonics.spectrum(J, f), (parts**2).mean(axis=1), atol=1e-12)
    assert_allclose(harmonics.apply_filter(J, f, gains), gains @ parts, atol=1e-12)
    assert not harmonics.apply_filter(J, f, 0 * gains).any()
    values, vectors = np.linalg.eigh(oracles.laplacian(J))
    for s in (0.5, 1, 6):
        assert_allclose(harmonics.energy(J, f, s), values[1:] ** s @ (f @ vectors[:, 1:]) ** 2 / J.size)


@on_small_domains
def test_the_dirichlet_identity(J):
    f = noise(J.size)
    exchanges = ((f[:, None] - f) ** 2 * (oracles.distances(J) == 1)).sum(axis=1).mean()
    assert_allclose(np.mean(f * (f - J.transition() @ f)), exchanges / (2 * J.k * (J.d - J.k)))
    assert_allclose(harmonics.energy(J, f, 1), exchanges / (2 * J.d))


ON_TABLES = [
    harmonics.transform,
    harmonics.inverse_transform,
    harmonics.spectrum,
    lambda J, f: harmonics.project(J, f, 1),
]


@on_small_domains
@pytest.mark.parametrize("function", ON_TABLES)
def test_a_stack_is_treated_table_by_table_and_left_unchanged(J, function):
    for stack in (noise(2, 3, J.size), np.asfortranarray(noise(2, 3, J.size)), noise(1, 1, J.size)):
        stack.flags.writeable = False
        assert_allclose(function(J, stack), [[function(J, f) for f in row] for row in stack], atol=1e-12)
    assert len(function(J, np.empty((0, J.size)))) == 0
