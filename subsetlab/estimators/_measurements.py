"""Weighted responses, pooled by subset and put in standard units."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from subsetlab._checks import row_weights
from subsetlab.design._evaluation import pool
from subsetlab.johnson import Johnson

LARGEST = 1e150
"""The largest response whose square, summed over many rows, is still a float."""


@dataclass(frozen=True, eq=False)
class Measurements:
    """One entry a cell: the rows that share a subset and a setting of the linear terms.

    Responses are (y − centre) / scale, and the rows' weights average 1.
    """

    J: Johnson
    subsets: np.ndarray
    y: np.ndarray  # the weighted mean of the cell's rows
    weights: np.ndarray  # the sum of their weights
    rows: np.ndarray  # how many they are
    scatter: np.ndarray  # their weighted sum of squares about that mean
    centre: float
    scale: float  # 0 if all responses are equal
    terms: sparse.csr_array  # a column for each linear term, whose coefficient is standard normal a priori

    def __setstate__(self, state: dict) -> None:
        """Open a pickle, also one that holds no linear terms."""
        self.__dict__.update({"terms": no_terms(len(state["y"]))} | state)

    def __len__(self) -> int:
        return len(self.y)

    def __getitem__(self, chosen: np.ndarray) -> "Measurements":
        by_cell = ("subsets", "y", "weights", "rows", "scatter", "terms")
        return replace(self, **{name: getattr(self, name)[chosen] for name in by_cell})

    def at_most(self, n: int) -> "Measurements":
        """A fixed random choice of n of the cells, or all if there are no more."""
        order = np.random.default_rng(0).permutation(len(self))
        return self[np.sort(order[:n])]

    def shared_terms(self) -> np.ndarray | float:
        """What the linear terms add to the covariance of the cells."""
        if not self.terms.shape[1]:
            return 0.0
        return (self.terms @ self.terms.T).toarray()


def no_terms(n: int) -> sparse.csr_array:
    return sparse.csr_array((n, 0))


def pooled(J: Johnson, S: np.ndarray, y: np.ndarray, sample_weight: ArrayLike | None) -> Measurements:
    """Pool the rows of positive weight by subset."""
    weights = np.ones(len(y)) if sample_weight is None else row_weights(sample_weight, len(y))
    used = weights > 0
    cell = pool(J, S[used]).cell
    return pooled_by_cell(J, S[used], y[used], weights[used], no_terms(len(cell)), cell)


def pooled_by_cell(
    J: Johnson, S: np.ndarray, y: np.ndarray, weights: np.ndarray, terms: sparse.csr_array, cell: np.ndarray
) -> Measurements:
    """Pool rows into the cells 0, 1, ... Every sum runs in sorted order, so row order changes no bit."""
    if np.abs(y).max() > LARGEST:
        raise ValueError(f"y must be at most 1e150 in size, got {np.abs(y).max():g}. Use larger units.")
    order = np.lexsort((weights, y, cell))
    cell = cell[order]
    weights = np.maximum(weights[order] / weights.max(), 1e-100)
    weights /= weights.mean()
    y, centre, scale = _standardised(y[order], weights)
    rows = np.bincount(cell)
    first_row = order[np.cumsum(rows) - rows]
    totals = np.bincount(cell, weights)
    means = np.bincount(cell, weights * y) / totals
    scatter = np.bincount(cell, weights * (y - means[cell]) ** 2)
    return Measurements(J, S[first_row], means, totals, rows, scatter, centre, scale, terms[first_row])


def _standardised(y: np.ndarray, weights: np.ndarray) -> tuple[np.ndarray, float, float]:
    """y with mean 0 and variance 1, its centre and its scale. It goes through [0, 1], lest squares vanish."""
    low = y.min()
    span = np.ptp(y)
    unit = (y - low) / (span or 1)
    centre = np.average(unit, weights=weights)
    spread = np.sqrt(np.average((unit - centre) ** 2, weights=weights))
    return (unit - centre) / (spread or 1), float(low + span * centre), float(span * spread)
