"""Effects on the subsets of one size, of the simple functions that the models are made of.

The effect of a set T of r items is a mean over all subsets, α_T = mean of f(S)·h(|S ∩ T|), with h a multiple
of the frame polynomial H_r. It is the item effect at r = 1, the pair effect at r = 2, and the average at
r = 0.
"""

from itertools import product
from math import comb, sqrt

import numpy as np

from subsetlab import frame, harmonics
from subsetlab.johnson import Johnson


def sets_of(items: np.ndarray, r: int) -> np.ndarray:
    """The sets of r ≤ 2 of these items, one a row, in the order in which effects are listed."""
    if r == 2:
        return items[np.column_stack(np.triu_indices(len(items), 1))]
    return items[:, None] if r else np.empty((1, 0), np.intp)


def effect_weights(J: Johnson, r: int) -> np.ndarray:
    """h(0), ..., h(r)."""
    return sqrt(J.level_dim(r) / comb(J.d, r) / mean_square_per_effect(J, r)) * frame.polynomial(J, r)


def mean_square_per_effect(J: Johnson, r: int) -> float:
    """‖P_r f‖² over the sum of the squared effects of level r."""
    return comb(J.d - 2 * r, J.k - r) / J.size


def of_overlap(J: Johnson, r: int, size: int, g: np.ndarray) -> np.ndarray:
    """The effects of f(S) = g[|S ∩ U|], for a set U of `size` items, at |T ∩ U| = 0, ..., r.

    S takes some of the items that are in both T and U, some that are in T alone, some in U alone, and the
    rest from outside. Counting those ways gives the mean.
    """
    h = effect_weights(J, r)
    effects = np.zeros(r + 1)
    for shared in range(max(0, size + r - J.d), min(r, size) + 1):
        outside = J.d - size - r + shared
        for both, in_T, in_U in product(range(shared + 1), range(r - shared + 1), range(size - shared + 1)):
            rest = J.k - both - in_T - in_U
            if rest >= 0:
                ways = comb(shared, both) * comb(r - shared, in_T) * comb(size - shared, in_U)
                effects[shared] += ways * comb(outside, rest) / J.size * g[both + in_U] * h[both + in_T]
    return effects


def of_containing(J: Johnson, r: int, size: int) -> np.ndarray:
    """The effects of f(S) = 1{U ⊆ S}, for a set U of `size` items, at |T ∩ U| = 0, ..., r."""
    return of_overlap(J, r, size, np.arange(size + 1) == size)


def spectrum_of_kernel(J: Johnson, by_distance: np.ndarray, top: int) -> np.ndarray:
    """The mean of ‖P_r f‖² for r = 0, ..., top, if the covariance of f depends on distance alone."""
    shares = np.array([size / J.size for size in J.shell_sizes()])
    weighted = shares * by_distance[: J.m + 1]
    return np.maximum([weighted @ harmonics.kernel(J, r) for r in range(top + 1)], 0)
