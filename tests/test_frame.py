"""The canonical frame, against its definition φ_{r,T} = P_r h_T / ‖P_r h_T‖."""

from math import comb

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.stats import hypergeom

from subsetlab import Johnson, frame, harmonics
from tests import oracles
from tests.oracles import on_small_domains


def atoms(J, r):
    parts = oracles.inclusion(J, r) @ oracles.projector(J, r)
    return parts / np.sqrt((parts**2).mean(axis=1, keepdims=True))


@pytest.mark.parametrize(("d", "k", "r"), [(2, 1, 0), (2, 1, 1), (9, 6, 3), (12, 4, 4), (100, 50, 7)])
def test_the_polynomial_is_orthonormal_under_the_law_of_the_overlap(d, k, r):
    H, overlap = frame.polynomial(Johnson(d, k), r), np.arange(r + 1)
    w = hypergeom(d, r, k).pmf(overlap)
    assert H[r] > 0
    assert_allclose(w @ H**2, 1)
    assert_allclose([w @ (H * (overlap / r) ** degree) for degree in range(r)], 0, atol=1e-12)


@on_small_domains
def test_atoms_coefficients_and_reconstruction(J):
    rng = np.random.default_rng(0)
    f = rng.standard_normal((2, J.size))
    for r in range(J.m + 1):
        phi, A, anything = atoms(J, r), 1 - r / (J.d - r + 1), rng.standard_normal(comb(J.d, r))
        assert_allclose([frame.atom(J, T[::-1]) for T in oracles.subsets(J.d, r)], phi, atol=1e-11)
        assert_allclose(frame.coefficients(J, f, r), f @ phi.T / J.size, atol=1e-12)
        assert_allclose(frame.reconstruct(J, anything, r), A * anything @ phi, atol=1e-11)


@on_small_domains
def test_the_frame_is_tight(J):
    f = np.random.default_rng(0).standard_normal((2, J.size))
    for r in range(J.m + 1):
        beta, part = frame.coefficients(J, f, r), f @ oracles.projector(J, r)
        assert_allclose((1 - r / (J.d - r + 1)) * (beta**2).sum(axis=1), (part**2).mean(axis=1))
        assert_allclose(frame.reconstruct(J, beta, r), part, atol=1e-12)


@on_small_domains
def test_effects_are_the_shortest_expansion_in_inclusion_indicators(J):
    f = np.random.default_rng(0).standard_normal(J.size)
    for r in range(J.m + 1):
        alpha = frame.effects(J, f, r)
        shortest = np.linalg.lstsq(oracles.inclusion(J, r).T, oracles.projector(J, r) @ f)[0]
        assert_allclose(alpha, shortest, atol=1e-12)
        if r:
            assert_allclose(oracles.inclusion(Johnson(J.d, r), r - 1) @ alpha, 0, atol=1e-12)


def test_effects_of_pairs_are_griffings_combining_abilities():
    d, J = 7, Johnson(7, 2)
    y, (i, j) = np.random.default_rng(0).standard_normal(J.size), np.triu_indices(7, 1)
    totals = np.bincount(i, y, d) + np.bincount(j, y, d)
    general = (d * totals - 2 * y.sum()) / (d * (d - 2))
    specific = y - (totals[i] + totals[j]) / (d - 2) + 2 * y.sum() / ((d - 1) * (d - 2))
    assert_allclose(frame.effects(J, y, 1), general)
    assert_allclose(frame.effects(J, y, 2), specific)


def test_effects_on_a_domain_that_cannot_be_listed():
    J = Johnson(100, 50)
    c, S = np.random.default_rng(0).standard_normal(J.level_dim(2)), J.sample(5, 0)
    X, (i, j) = J.membership(S), np.triu_indices(J.d, 1)
    values = harmonics.features(J, S, 2)[:, J.model_dim(1) :] @ c
    assert_allclose((X[:, i] & X[:, j]) @ frame.effects_from_coefficients(J, c, 2), values)


J = Johnson(5, 2)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: frame.polynomial(J, 3), "r=3"),
        (lambda: frame.atom(J, [0, 1, 2]), r"at most m=2 items, got T=\[0, 1, 2\]"),
        (lambda: frame.atom(J, [1, 1]), "T must be.*distinct"),
        (lambda: frame.atom(J, [5]), "from 0 to 4"),
        (lambda: frame.coefficients(J, range(9), 1), "f must hold 10 values"),
        (lambda: frame.effects(J, range(10), -1), "r=-1"),
        (lambda: frame.reconstruct(J, range(4), 1), "coefficients must hold 5 values"),
        (lambda: frame.effects_from_coefficients(J, range(5), 1), "c_r must hold 4 values"),
    ],
)
def test_a_wrong_argument_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
