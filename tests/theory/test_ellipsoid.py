"""Functions on the boundary of the ellipsoid, against the Laplacian."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from subsetlab import Setting, harmonics, simulate, theory


@pytest.mark.parametrize("shares", [None, [1], [0, 2, 1]])
def test_boundary_target_spends_the_whole_budget(shares):
    setting = Setting(8, 5, 10, s=2, B=3)
    f = simulate.boundary_target(setting, 0, shares)
    assert_allclose(np.mean((setting.domain.laplacian() @ f) ** 2), 3)
    assert_allclose(
        harmonics.spectrum(setting.domain, f)[1:], theory.boundary_profile(setting, shares), atol=1e-12
    )
