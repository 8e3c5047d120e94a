"""The iterative route to ridge regression, against one dense least-squares problem."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from subsetlab import Johnson, harmonics
from subsetlab.design import _evaluation
from subsetlab.design._prior import Prior
from subsetlab.design._ridge import Ridge
from tests.estimators.helpers import data, plain_ridge, with_and_without_intercept


@pytest.mark.parametrize(("k", "n"), [(5, 100), (15, 1500)])
@with_and_without_intercept
def test_iteration_agrees_and_can_give_up(k, n, centre, monkeypatch):
    monkeypatch.setattr(_evaluation, "DENSE", 0)
    J = Johnson(20, k)
    S, _, y = data(J, n)
    y -= y.mean()
    tau = np.repeat([0.25 / 19, 0.75 / 170], [19, 170])
    problem = Ridge(Prior(J, [0.25, 0.75]), S, np.full(n, 1 / n), y, 0.09 / n, centre)
    expected = plain_ridge(harmonics.features(J, S, 2), y, tau, 0.3, centre)
    assert_allclose(np.hstack(problem.primal(steps=1000)[:2]), np.hstack(expected), atol=1e-8)
    assert problem.primal(steps=1) is None
