"""Identities that hold on every domain. Those between bounds and risks are in test_theory.py."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import subsetlab as sl
from subsetlab import Johnson, design, frame, harmonics
from tests import oracles


@st.composite
def cases(draw, largest=13):
    """A domain, one of its levels, and a Generator."""
    d = draw(st.integers(2, largest))
    J = Johnson(d, draw(st.integers(1, d - 1)))
    return J, draw(st.integers(0, J.m)), np.random.default_rng(draw(st.integers(0, 2**32)))


def estimators(D):
    yield sl.JohnsonKernel()
    for centre in (False, True):
        yield from (
            kind(D, centre) for kind in (sl.HarmonicProjection, sl.LeastSquares, sl.StableLeastSquares)
        )
        yield from (kind(fit_intercept=centre) for kind in (sl.SpectralShrinkage, sl.CenteredCompletion))


@given(cases(18), st.sampled_from([1e-100, 1, 1e100]))
def test_parseval_and_the_round_trip(case, unit):
    J, _, rng = case
    f, g = unit * rng.standard_normal((2, J.size))
    assert_allclose(harmonics.transform(J, f) @ harmonics.transform(J, g), np.mean(f * g))
    assert_allclose(harmonics.spectrum(J, f).sum(), np.mean(f**2))
    assert_allclose(harmonics.inverse_transform(J, harmonics.transform(J, f)), f, atol=1e-12 * unit)


@given(cases())
def test_a_projection_is_idempotent_and_an_eigenfunction(case):
    J, r, rng = case
    part = harmonics.project(J, rng.standard_normal(J.size), r)
    assert_allclose(harmonics.project(J, part, r), part, atol=1e-12)
    assert_allclose(J.laplacian() @ part, J.gamma(r) * part, atol=1e-12)


@given(cases(150))
def test_positions_round_trip_in_order(case):
    J, _, rng = case
    S = J.sample(20, rng)
    assert_array_equal(J.subset(J.index(S)), S)
    assert S[np.argsort(J.index(S))].tolist() == sorted(S.tolist())


@given(cases(40))
def test_features_have_the_kernel_as_inner_product_and_constant_leverage(case):
    J, r, rng = case
    S, D = J.sample(6, rng), min(r, 3)
    x, kernel = harmonics.features(J, S, D), sum(harmonics.kernel(J, r) for r in range(D + 1)) - 1
    assert_allclose(x @ x.T, kernel[J.distance(S, S)], atol=1e-9)
    assert_allclose(design.leverage(J, S, D), J.model_dim(D))


@given(cases())
def test_relabelling_commutes_with_projection_and_the_frame(case):
    J, r, rng = case
    f, permutation = rng.standard_normal(J.size), rng.permutation(J.d).tolist()
    moved = oracles.relabelled(J.d, J.k, f, permutation)
    for function, size in ((harmonics.project, J.k), (frame.coefficients, r), (frame.effects, r)):
        expected = oracles.relabelled(J.d, size, function(J, f, r), permutation)
        assert_allclose(function(J, moved, r), expected, atol=1e-11)


@given(cases())
def test_complements_keep_each_level(case):
    J, r, rng = case
    f = rng.standard_normal(J.size)
    C, g = J.complement(), J.complement_table(f)
    assert_allclose(harmonics.project(C, g, r), J.complement_table(harmonics.project(J, f, r)), atol=1e-12)
    assert_allclose(harmonics.energy(C, g, 1.5), harmonics.energy(J, f, 1.5))
    assert_allclose(frame.coefficients(C, g, r), (-1) ** r * frame.coefficients(J, f, r), atol=1e-12)


@given(cases(24), st.integers(1, 150))
def test_estimates_ignore_labels_row_order_and_complements(case, n):
    J, D, rng = case
    X, new, y = J.membership(J.sample(n, rng)), J.membership(J.sample(20, rng)), rng.standard_normal(n)
    columns, rows = rng.permutation(J.d), rng.permutation(n)
    for model in estimators(D):
        expected = model.fit(X, y).predict(new)
        assert_allclose(model.fit(X[rows][:, columns], y[rows]).predict(new[:, columns]), expected, atol=1e-7)
        assert_allclose(model.fit(~X, y).predict(~new), expected, atol=1e-7)


@given(cases(10))
def test_on_the_whole_domain_estimators_return_the_projection(case):
    J, D, rng = case
    X, f = J.membership(J.subsets()), rng.standard_normal(J.size)
    expected = sum(oracles.projector(J, r) @ f for r in range(D + 1))
    for kind in (sl.HarmonicProjection, sl.LeastSquares, sl.StableLeastSquares):
        assert_allclose(kind(D).fit(X, f).predict(X), expected, atol=1e-9)
