"""The kernels, against the projectors and exact fractions."""

import pytest
from numpy.testing import assert_allclose

from subsetlab import Johnson, harmonics
from tests import oracles
from tests.oracles import on_small_domains


@on_small_domains
def test_kernels_are_the_entries_of_the_projectors(J):
    for r in range(J.m + 1):
        assert_allclose(
            harmonics.kernel(J, r)[oracles.distances(J)] / J.size, oracles.projector(J, r), atol=1e-12
        )


@pytest.mark.parametrize(("d", "k", "r"), [(100, 50, 1), (100, 50, 25), (100, 50, 50), (1000, 990, 10)])
def test_kernels_of_huge_domains_are_correctly_rounded(d, k, r):
    J = Johnson(d, k)
    assert harmonics.kernel(J, r).tolist() == [float(oracles.kernel(J, r, j)) for j in range(J.m + 1)]


def test_a_kernel_may_be_written_to():
    harmonics.kernel(Johnson(4, 2), 1)[:] = 0
    assert harmonics.kernel(Johnson(4, 2), 1).tolist() == [3, 0, -3]
