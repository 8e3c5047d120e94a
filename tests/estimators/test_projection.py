"""Projection and shrinkage against their definitions on the full table, on every route."""

import numpy as np
from numpy.testing import assert_allclose

import subsetlab as sl
from subsetlab import frame, harmonics
from tests import oracles
from tests.estimators.helpers import data, samples, table, with_and_without_intercept
from tests.oracles import on_small_domains


@on_small_domains
@with_and_without_intercept
def test_projection_and_shrinkage_filter_the_empirical_table(J, centre, route):
    P = np.array([oracles.projector(J, r) for r in range(J.m + 1)])
    for rows, X, y in samples(J):
        mean = centre * y.mean()
        parts = P @ np.bincount(rows, y - mean, J.size) * J.size / len(y)
        for D in range(J.m + 1):
            model = sl.HarmonicProjection(D, fit_intercept=centre)
            assert_allclose(table(model, X, y), mean + parts[1 : D + 1].sum(axis=0), atol=1e-9)
            x = harmonics.features(J, J.subset(rows), D)
            assert_allclose(model.coef_, (y - mean) @ x / len(y), atol=1e-10)
        for penalty in (0, 0.3):
            gains = [1 / (1 + penalty * r * (J.d - r + 1) / J.d) for r in range(1, J.m + 1)]
            estimate = table(sl.SpectralShrinkage(penalty, fit_intercept=centre), X, y)
            assert_allclose(estimate, mean + gains @ parts[1:], atol=1e-9)


@on_small_domains
def test_projection_is_the_same_in_its_basis_kernel_and_frame_forms(J):
    S, X, y = data(J, 25)
    D, rows = min(2, J.m), J.index(S)
    x = harmonics.features(J, J.subsets(), D)
    by_basis = x @ (y @ x[rows]) / 25
    by_kernel = sum(harmonics.kernel(J, r) for r in range(1, D + 1))[J.distance(J.subsets(), S)] @ y / 25
    by_frame = 0
    for r in range(1, D + 1):
        atoms = np.array([frame.atom(J, T) for T in oracles.subsets(J.d, r)])
        by_frame += (1 - r / (J.d - r + 1)) * (atoms[:, rows] @ y / 25) @ atoms
    for form in (by_basis, by_kernel, by_frame):
        assert_allclose(table(sl.HarmonicProjection(D, fit_intercept=False), X, y), form, atol=1e-10)
