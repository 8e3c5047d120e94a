from math import comb

import numpy as np
import pytest
from numpy.testing import assert_allclose

from subsetlab import Johnson
from subsetlab.plots import _graph
from tests.oracles import distances


@pytest.mark.parametrize(("d", "k"), [(d, k) for d in range(2, 15) for k in range(1, d) if comb(d, k) <= 500])
def test_no_two_subsets_are_drawn_in_one_place(d, k):
    z = _graph.positions(Johnson(d, k))
    assert (np.abs(z[:, None] - z) + np.eye(len(z))).min() > 0.01


@pytest.mark.parametrize("J", [Johnson(5, 2), Johnson(7, 3), Johnson(9, 5)], ids=str)
def test_shifting_the_items_turns_the_picture(J):
    z = _graph.positions(J)
    shifted = J.index(np.sort((J.subsets() + 1) % J.d))
    assert_allclose(z[shifted], z * np.exp(-2j * np.pi / J.d), atol=1e-12)


@pytest.mark.parametrize("J", [Johnson(5, 2), Johnson(6, 3), Johnson(7, 3)], ids=str)
def test_the_lines_from_a_subset_touch_no_other_dot(J):
    z = _graph.positions(J)
    radius = _graph.vertex_size(J) / 2 / 170  # a unit is 170 pixels on a laptop
    for centre, distance in enumerate(distances(J)):
        neighbours = np.flatnonzero(distance == 1)
        for neighbour, path in zip(neighbours, _graph.spokes(J, centre, neighbours), strict=True):
            assert abs(path[0] - z[centre]) < 2 * radius and abs(path[-1] - z[neighbour]) < 2 * radius
            finely = np.interp(np.linspace(0, len(path) - 1, 200), range(len(path)), path)
            assert np.abs(finely[:, None] - np.delete(z, [centre, neighbour])).min() > radius
