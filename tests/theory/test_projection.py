"""The exact risks of projection, against every design."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from subsetlab import Setting, simulate, theory
from tests.theory.helpers import TINY, dense_basis, every_design, slider_settings


@pytest.mark.parametrize(("d", "k", "n"), TINY)
def test_projection_risk_is_the_mean_over_every_design(d, k, n):
    setting = Setting(d, k, n, sigma=0.7)
    J = setting.domain
    profile = [0.3, 1.1][: J.m]
    f = simulate.target(J, profile, 0)
    for D in range(J.m + 1):
        E = dense_basis(J, D)
        K = E @ E.T / n
        noiseless = np.mean([np.mean((K[:, S] @ f[S] - f) ** 2) for S in every_design(J, n)])
        noise = np.mean([0.49 * np.sum(K[:, S] ** 2) / J.size for S in every_design(J, n)])
        bias = np.mean((E @ E.T @ f / J.size - f) ** 2)
        assert_allclose(
            theory.projection_risk(setting, profile, D), (bias, noise, noiseless - bias), atol=1e-12
        )


@given(slider_settings(), st.integers(0, 50))
def test_worst_risk_is_reached_on_a_single_level(setting, D):
    m = setting.domain.m
    D %= m + 1
    risks = [theory.projection_risk(setting, theory.boundary_profile(setting, e), D).total for e in np.eye(m)]
    assert_allclose(theory.worst_projection_risk(setting, D).total, max(risks))
