import pytest
from numpy.testing import assert_allclose

from subsetlab import Setting, theory
from subsetlab.lessons._risk_grid import risk_grid


@pytest.mark.parametrize(("s", "B"), [(0.1, 1000), (1, 1), (6, 0.01)])
@pytest.mark.parametrize(("d", "k"), [(2, 1), (7, 3), (12, 4), (100, 1), (100, 50)])
def test_the_grid_is_the_minimax_risk(d, k, s, B):
    setting = Setting(d, k, 2, s=s, B=B)
    sizes = (2, 60, 2500, 10**6)
    sigmas = [10, 0.3, 0.001]
    expected = [[theory.minimax_risk(setting.replace(n=n, sigma=sigma)) for n in sizes] for sigma in sigmas]
    assert_allclose(risk_grid(setting, sizes, sigmas), expected, rtol=0.03)
