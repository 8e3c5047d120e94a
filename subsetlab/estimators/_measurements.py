"""Weighted responses, pooled by subset and put in standard units."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from subsetlab._checks import vector
from subsetlab.design._evaluation import pool
from subsetlab.johnson import Johnson


@dataclass(frozen=True, eq=False)
class Measurements:
    """One entry a distinct subset. Responses are (y − centre) / scale, and the rows' weights average 1."""

    J: Johnson
    subsets: np.ndarray
    y: np.ndarray  # the weighted mean of the subset's rows
    weights: np.ndarray  # the sum of their weights
    rows: np.ndarray  # how many they are
    scatter: np.ndarray  # their weighted sum of squares about that mean
    centre: float
    scale: float  # 0 if all responses are equal

    def __len__(self) -> int:
        return len(self.y)

    def __getitem__(self, chosen: np.ndarray) -> "Measurements":
        names = ("subsets", "y", "weights", "rows", "scatter")
        return replace(self, **{name: getattr(self, name)[chosen] for name in names})

    def at_most(self, n: int) -> "Measurements":
        """A fixed random choice of n of the subsets, or all if there are no more."""
        return self[np.sort(np.random.default_rng(0).permutation(len(self))[:n])]


def pooled(J: Johnson, S: np.ndarray, y: np.ndarray, sample_weight: ArrayLike | None) -> Measurements:
    """Pool the rows of positive weight. Every sum runs in sorted order, so row order changes no bit."""
    w = (
        np.ones(len(y))
        if sample_weight is None
        else vector("sample_weight", sample_weight, len(y), "row of X")
    )
    if w.min() < 0 or w.max() == 0:
        raise ValueError(f"sample_weight must be at least 0 and not all zero, got a weight of {w.min()}.")
    if np.abs(y).max() > 1e150:
        raise ValueError(f"y must be at most 1e150 in size, got {np.abs(y).max():g}. Use larger units.")
    S, y, w = S[w > 0], y[w > 0], np.maximum(w[w > 0] / w.max(), 1e-100)
    subsets, rows, cell = pool(J, S)
    order = np.lexsort((w, y, cell))
    cell, y, w = cell[order], y[order], w[order]
    w /= w.mean()
    low, span = y.min(), np.ptp(y)
    y = (y - low) / (span or 1)
    centre = np.average(y, weights=w)
    spread = np.sqrt(np.average((y - centre) ** 2, weights=w))
    y = (y - centre) / (spread or 1)
    weights = np.bincount(cell, w)
    means = np.bincount(cell, w * y) / weights
    scatter = np.bincount(cell, w * (y - means[cell]) ** 2)
    return Measurements(
        J, subsets, means, weights, rows, scatter, float(low + span * centre), float(span * spread)
    )
