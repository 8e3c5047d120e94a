"""What the tests of this folder share."""

import itertools
import math

import numpy as np
from hypothesis import strategies as st

from subsetlab import Setting

PAPER = Setting(d=12, k=4, n=320)
TINY = [(2, 1, 3), (4, 1, 3), (4, 2, 3), (4, 3, 4), (5, 3, 2), (4, 2, 5)]


@st.composite
def slider_settings(draw):
    d = draw(st.integers(2, 100))
    n, B, sigma = (10 ** draw(st.floats(low, high)) for low, high in [(0.31, 6), (-3, 3), (-3, 2)])
    sigma *= draw(st.sampled_from([1, 1, 1, 0]))
    return Setting(d, draw(st.integers(1, d - 1)), int(n), draw(st.floats(0.05, 6)), B, sigma)


def every_design(J, n):
    return map(list, itertools.product(range(J.size), repeat=n))


def dense_basis(J, D):
    """An orthonormal basis of the levels 1 to D, from the eigenvectors of the graph."""
    X = J.membership(J.subsets()).astype(int)
    vectors = np.linalg.eigh(-1.0 * (J.k - 1 == X @ X.T))[1]
    return vectors[:, 1 : math.comb(J.d, D)] * math.sqrt(J.size)
