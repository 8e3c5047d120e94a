"""The levels, against QR, eigenvectors, exact fractions and the plain form of each fast routine."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from subsetlab import Johnson, harmonics
from tests import oracles
from tests.oracles import on_small_domains


def noise(*shape):
    return np.random.default_rng(0).standard_normal(shape)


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


@on_small_domains
def test_the_transform_is_the_inner_product_with_the_features(J):
    x, f = np.c_[np.ones(J.size), harmonics.features(J, J.subsets(), J.m)], noise(J.size)
    assert_allclose(harmonics.transform(J, f), f @ x / J.size, atol=1e-12)
    assert_allclose(harmonics.inverse_transform(J, f), x @ f, atol=1e-11)


EVERY_SHAPE = [(d, k) for d in range(2, 15) for k in range(1, d)]


@pytest.mark.parametrize(
    "shapes", [EVERY_SHAPE, [(20, 6)], [(20, 10)], [(19, 14)], [(70, 3)], [(600, 2)], [(90, 88)], [(500, 1)]]
)
def test_the_transform_against_its_plain_form(shapes):
    for J in (Johnson(*shape) for shape in shapes):
        f = noise(J.size)
        c = oracles.transform(J, f)
        assert_allclose(harmonics.transform(J, f), c, atol=1e-14)
        assert_allclose(harmonics.inverse_transform(J, c), f, atol=1e-12)
        # A projection skips the steps that only the higher levels need.
        for r in {0, 1, min(2, J.m)}:
            kept = np.zeros(J.size)
            kept[harmonics.level_slice(J, r)] = c[harmonics.level_slice(J, r)]
            assert_allclose(harmonics.project(J, f, r), harmonics.inverse_transform(J, kept), atol=1e-12)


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


@on_small_domains
def test_kernels_are_the_entries_of_the_projectors(J):
    for r in range(J.m + 1):
        assert_allclose(
            harmonics.kernel(J, r)[oracles.distances(J)] / J.size, oracles.projector(J, r), atol=1e-12
        )


@pytest.mark.parametrize(("d", "k", "r"), [(100, 50, 1), (100, 50, 25), (100, 50, 50), (1000, 990, 10)])
def test_kernels_of_huge_domains_are_correctly_rounded(d, k, r):
    J = Johnson(d, k)
    assert harmonics.kernel(J, r).tolist() == [float(oracles.kernel(J, r, j)) for j in range(J.m + 1)]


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


def test_a_kernel_may_be_written_to():
    harmonics.kernel(Johnson(4, 2), 1)[:] = 0
    assert harmonics.kernel(Johnson(4, 2), 1).tolist() == [3, 0, -3]


J = Johnson(4, 2)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: harmonics.transform(J, range(5)), r"f must hold 6 values.*J\(4, 2\), got shape \(5,\)"),
        (lambda: harmonics.inverse_transform(J, 1.0), "c must hold 6 values"),
        (lambda: harmonics.spectrum(J, [1, 2, 3, 4, 5, np.nan]), "f must hold finite numbers, got NaN"),
        (lambda: harmonics.transform(J, list("abcdef")), "f must hold real numbers"),
        (lambda: harmonics.transform(J, np.ones(6, complex)), "f must hold real numbers"),
        (lambda: harmonics.transform(J, [10**400] * 6), "f must hold real numbers"),
        (lambda: harmonics.project(J, range(6), 3), "from 0 to 2, got r=3"),
        (lambda: harmonics.apply_filter(J, range(6), [1, 1]), "gains must hold 3 values"),
        (lambda: harmonics.energy(J, range(6), -1), "s=-1"),
        (lambda: harmonics.energy(J, range(6), 10**400), "s must be a finite number"),
        (lambda: harmonics.features(J, [[0, 1]], 3), "D=3"),
        (lambda: harmonics.kernel(J, 1.0), "r=1.0"),
    ],
)
def test_a_wrong_argument_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
