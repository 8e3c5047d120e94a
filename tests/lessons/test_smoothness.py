import numpy as np
import pytest

from subsetlab import Johnson, lessons
from subsetlab.lessons.smoothness import slice_radii


@pytest.mark.parametrize("r", [2, 3])
def test_the_end_of_a_slice_spends_the_whole_budget(r):
    J = Johnson(7, 3)
    profile = np.array([0.5, 0.2, 0.15])
    prices = np.array([1, 12 / 7, 15 / 7]) ** 2
    along_first, along_r = slice_radii(J, profile, 2, 3, r)
    for ends in ([along_first**2, 0], [0, along_r**2]):
        profile[[0, r - 1]] = ends
        assert profile @ prices == pytest.approx(3)


def test_a_budget_that_is_just_spent_is_kept():
    assert lessons.unspent(Johnson(4, 2), [0.15, 0.1], 1, 0.3) == 0  # 0.15 + 0.1 × 1.5 is above 0.3 in floats
