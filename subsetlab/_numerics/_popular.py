"""The law P(S) ∝ Π_{i∈S} w_i, under which some items are popular. Its sums are kept as logarithms."""

import numpy as np
from numpy.typing import ArrayLike

from subsetlab import limits
from subsetlab._checks import vector, within


def log_weights(d: int, k: int, weights: ArrayLike, *, or_zero: bool = False) -> np.ndarray:
    """Check that there is one weight for each item, and return their logarithms."""
    w = vector("weights", weights, d, "item")
    if w.min() < 0 or (w.min() == 0 and not or_zero):
        raise ValueError(f"weights must be {'at least' if or_zero else 'above'} 0, got {w.min()}.")
    if np.count_nonzero(w) < k:
        raise ValueError(f"weights must be above 0 for at least k={k} items, got {np.count_nonzero(w)}.")
    with np.errstate(divide="ignore"):
        return np.log(w)


def log_sums(log_w: np.ndarray, k: int) -> np.ndarray:
    """Entry [j, i] is log e_j(w_i, w_{i+1}, ...): the total weight of the j-subsets from item i on."""
    within((k + 1) * (len(log_w) + 1), limits.MAX_TABLE, "sums of weights", "Use fewer items.")
    sums = np.full((k + 1, len(log_w) + 1), -np.inf)
    sums[0] = 0
    for j in range(1, k + 1):
        beginning_at = log_w + sums[j - 1, 1:]
        sums[j, :-1] = np.logaddexp.accumulate(beginning_at[::-1])[::-1]
    return sums


def draw(log_w: np.ndarray, k: int, n: int, rng: np.random.Generator) -> np.ndarray:
    """n subsets from the law, each drawn item by item in ascending order."""
    sums = log_sums(log_w, k)
    S = np.empty((n, k), np.intp)
    start = np.zeros(n, np.intp)
    for place in range(k):
        # The next item is i or later with probability exp(tails[i] − tails[start]).
        tails = sums[k - place]
        threshold = tails[start] - rng.standard_exponential(n)
        S[:, place] = np.searchsorted(-tails, -threshold, side="right") - 1
        start = S[:, place] + 1
    return S
