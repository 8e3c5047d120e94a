"""The routes to least squares, against a singular value decomposition."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from subsetlab import Johnson, harmonics
from subsetlab.design import _evaluation, _solve
from tests import oracles
from tests.estimators.helpers import data, with_and_without_intercept


@pytest.mark.parametrize(
    ("d", "k", "D", "n", "used"),
    [
        (20, 5, 2, 1500, 20),
        (20, 15, 2, 100, 20),
        (20, 5, 2, 190, 20),
        (20, 5, 2, 800, 14),
        (11, 4, 4, 900, 11),
        (150, 1, 1, 300, 150),
    ],
    ids=["tall", "wide", "square", "items never seen", "every level", "single items"],
)
@with_and_without_intercept
def test_the_three_solvers_agree(d, k, D, n, used, centre, monkeypatch):
    monkeypatch.setattr(_evaluation, "DENSE", 0)
    J, (S, _, y) = Johnson(d, k), data(Johnson(used, k), n)
    y -= centre * y.mean()
    constant, theta = oracles.least_squares(harmonics.features(J, S, D), y, centre)
    cells = _evaluation.pool(J, S)
    problem = (J, cells.subsets, cells.shares, cells.sums(y) / cells.counts, D, centre)
    for found in (_solve.primal(*problem), _solve.dual(*problem), _solve.iterative(*problem, steps=5000)):
        values = found.values @ harmonics.features(J, cells.subsets, D) if found.is_dual else found.values
        assert_allclose(np.r_[found.constant, values], np.r_[constant, theta], atol=1e-6)
    assert _solve.iterative(*problem, steps=1) is None
