"""Kernels of filters of the levels, by Johnson distance. Their sums alternate, so they are kept exact."""

from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache

import numpy as np

from subsetlab import limits
from subsetlab._checks import count, integer, within
from subsetlab._numerics import _subsets
from subsetlab.johnson import Johnson

Gains = tuple[int | Fraction, ...]
"""The factor of each level from 0 on. Levels past the end have factor 0."""

LARGEST_DIMENSION = 1e290
"""A kernel's largest value is a dimension. This leaves room to sum many, below the end of floats at 1e308."""

_GUARD_BITS = 64
"""Rounding a gain moves a kernel by less than 2 to the minus this, well past the 53 bits of a float."""


def kernel(J: Johnson, r: int) -> np.ndarray:
    """The kernel K_r of level r: P_r f(S) is the mean over all S' of K_r(distance from S to S')·f(S').

        K_r(j) = dim V_r · Σ_i (−1)^i C(r, i) C(d + 1 − r, i) C(j, i) / (C(k, i) C(d − k, i))

    It is also the inner product of the level's features at two subsets a distance j apart. The projection
    kernel of Section 4.2 is K_1 + ... + K_D. The paper does not give the formula above.

    Parameters
    ----------
    J : Johnson
        The domain.
    r : int
        The level, from 0 to m.

    Returns
    -------
    ndarray of shape (m + 1,)
        K_r(j) for each distance j = 0, ..., m, correctly rounded.

    Examples
    --------
    >>> import subsetlab as sl
    >>> sl.harmonics.kernel(sl.Johnson(4, 2), 1)
    array([ 3.,  0., -3.])
    """
    r = integer("r", r, 0, J.m)
    only_level_r = (0,) * r + (1,)
    return profile(J, only_level_r).copy()


@lru_cache(maxsize=256)
def profile(J: Johnson, gains: Gains) -> np.ndarray:
    """Σ_r gains[r]·K_r(j) for j = 0, ..., m, where K_r(j) = dim V_r · E_j(r) / (shell size j).

    This is a kernel's profile along the distances. It is not the profile of a function over the levels.
    """
    levels = [r for r, gain in enumerate(gains) if gain]
    if levels and J.model_dim(levels[-1]) > LARGEST_DIMENSION:
        raise ValueError(
            f"These levels of {J} have dimension {count(J.model_dim(levels[-1]))}, above the limit of 1e290 "
            "for a kernel in floating point. Use lower levels, or JohnsonKernel."
        )
    # Gains are rounded to multiples of 1 / unit. No kernel exceeds N, so that costs less than 2⁻⁶⁴ a level.
    unit = J.size << _GUARD_BITS
    totals = [0] * (J.m + 1)
    for r in levels:
        weight = round(gains[r] * unit) * J.level_dim(r)
        totals = [total + weight * E for total, E in zip(totals, _eberlein(J, r), strict=True)]
    values = np.array([total / (unit * size) for total, size in zip(totals, J.shell_sizes(), strict=True)])
    values.flags.writeable = False
    return values


def _eberlein(J: Johnson, r: int) -> Iterator[int]:
    """E_j(r), the eigenvalue on level r of the sum over subsets at distance j, by its recurrence.

    With f_j = (k − j)(d − k − j) neighbours that lie farther out, and j² that lie nearer,

        (j + 1)² E_{j+1} = (f_j + j² − r (d − r + 1)) E_j − f_{j−1} E_{j−1}.
    """
    below = 0  # what E_{j−1} contributes to E_{j+1}
    E = 1
    for j in range(J.m + 1):
        yield E
        farther = (J.k - j) * (J.d - J.k - j)
        following = (farther + j * j - r * (J.d - r + 1)) * E - below
        below = farther * E
        E = following // (j + 1) ** 2


def matrix(J: Johnson, S: np.ndarray, D: int) -> np.ndarray:
    """The inner products x_D(S_i)·x_D(S_j) of the features of levels 1 to D, without the features."""
    within(len(S) ** 2, limits.MAX_ARRAY, "kernel entries", "Use a lower cutoff, or fewer distinct subsets.")
    values = profile(J, (0,) + (1,) * D)
    K = np.empty((len(S), len(S)))
    for rows, distance in _subsets.distances(J.d, S, S):
        values.take(distance, out=K[rows], mode="clip")
    return K


def apply(J: Johnson, values: np.ndarray, A: np.ndarray, B: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Σ_j values[distance(S, B_j)]·weights[j] for each row S of A, a block of rows at a time."""
    result = np.empty(len(A))
    for rows, distance in _subsets.distances(J.d, A, B):
        result[rows] = values.take(distance, mode="clip") @ weights
    return result
