"""The exact risk of a design, against the bias and variance of the posterior mean."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from subsetlab import Johnson, design, harmonics
from tests import oracles
from tests.oracles import on_small_domains


@on_small_domains
@pytest.mark.parametrize("profile", [[2.0], [0.5, 0, 1, 3]])
def test_the_risk_is_the_bias_and_variance_of_the_posterior_mean(J, profile):
    profile = profile[: J.m]
    for n in (1, 3, J.size // 2 + 1, 4 * J.size):
        S = J.sample(n, n)
        rows = oracles.positions(J, S)
        W = oracles.ridge_weights(J, rows, profile, 0.3)
        missed = np.eye(J.size - 1) - W @ oracles.basis(J, J.m)[rows]
        expected = (missed**2 * oracles.prior_variances(J, profile)).sum() + 0.09 * (W**2).sum()
        assert_allclose(design.risk(J, S, profile, 0.3), expected)


def test_the_risk_on_a_huge_domain_against_features():
    J = Johnson(100, 50)
    S = J.sample(30, 0)
    x, tau = harmonics.features(J, S, 2), np.repeat([1 / 99, 2 / 4850], [99, 4850])
    learned = np.trace(np.linalg.solve((tau * x) @ x.T + 0.25 * np.eye(30), (tau**2 * x) @ x.T))
    assert_allclose(design.risk(J, S, [1, 2], 0.5), 3 - learned)


def test_a_tiny_risk_keeps_its_digits():
    J = Johnson(9, 3)
    assert_allclose(design.risk(J, J.subsets(), [500, 500], 0.001), 1e-6 * 35 / 84, rtol=1e-6)


def test_no_sample_and_no_signal():
    J = Johnson(5, 2)
    assert design.risk(J, [], [1, 2], 0.5) == 3
    assert design.risk(J, [[0, 1]], [0, 0], 0.5) == 0
