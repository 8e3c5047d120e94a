"""Kernels of filters of the levels, by Johnson distance. Their sums alternate, so they are kept exact."""

from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache

import numpy as np

from subsetlab import limits
from subsetlab._checks import count, within
from subsetlab._numerics import _subsets
from subsetlab.johnson import Johnson

Gains = tuple[int | Fraction, ...]
"""The factor of each level from 0 on. Levels past the end have factor 0."""


@lru_cache(maxsize=256)
def profile(J: Johnson, gains: Gains) -> np.ndarray:
    """Σ_r gains[r]·K_r(j) for j = 0, ..., m, where K_r(j) = dim V_r · E_j(r) / (shell size j)."""
    levels = [r for r, gain in enumerate(gains) if gain]
    if levels and J.model_dim(levels[-1]) > 1e290:
        raise ValueError(
            f"These levels of {J} have dimension {count(J.model_dim(levels[-1]))}, above the limit of 1e290 "
            "for a kernel in floating point. Use lower levels, or JohnsonKernel."
        )
    unit, totals = J.size << 64, [0] * (J.m + 1)
    for r in levels:
        weight = round(gains[r] * unit) * J.level_dim(r)
        totals = [total + weight * E for total, E in zip(totals, _eberlein(J, r), strict=True)]
    values = np.array([total / (unit * size) for total, size in zip(totals, J.shell_sizes(), strict=True)])
    values.flags.writeable = False
    return values


def _eberlein(J: Johnson, r: int) -> Iterator[int]:
    """E_j(r), the eigenvalue on level r of the sum over subsets at distance j, by its recurrence."""
    below, E = 0, 1
    for j in range(J.m + 1):
        yield E
        farther = (J.k - j) * (J.d - J.k - j)
        following = (farther + j * j - r * (J.d - r + 1)) * E - below
        below, E = farther * E, following // (j + 1) ** 2


def matrix(J: Johnson, S: np.ndarray, D: int) -> np.ndarray:
    """The inner products x_D(S_i)·x_D(S_j) of the features of levels 1 to D, without the features."""
    within(len(S) ** 2, limits.MAX_ARRAY, "kernel entries", "Use a lower cutoff, or fewer distinct subsets.")
    values, K = profile(J, (0,) + (1,) * D), np.empty((len(S), len(S)))
    for rows, distance in _subsets.distances(J.d, S, S):
        values.take(distance, out=K[rows], mode="clip")
    return K


def apply(J: Johnson, values: np.ndarray, A: np.ndarray, B: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Σ_j values[distance(S, B_j)]·weights[j] for each row S of A, a block of rows at a time."""
    result = np.empty(len(A))
    for rows, distance in _subsets.distances(J.d, A, B):
        result[rows] = values.take(distance, mode="clip") @ weights
    return result
