"""Local averaging in Johnson distance."""

import numpy as np

from subsetlab._checks import positive
from subsetlab._numerics._subsets import distances
from subsetlab.design._evaluation import pool
from subsetlab.estimators._base import SubsetRegressor

__all__ = ["JohnsonKernel"]


class JohnsonKernel(SubsetRegressor):
    """Nadaraya–Watson: the mean of the Y_j, with weights exp(−dist(S, S_j) / h) and h = `bandwidth`.

    >>> model = JohnsonKernel(bandwidth=0.01).fit(np.eye(3)[:2], [1, 5])
    >>> model.predict(np.eye(3))
    array([1., 5., 3.])
    """

    def __init__(self, bandwidth: float = 0.55) -> None:
        self.bandwidth = bandwidth

    def _fit(self, subsets: np.ndarray, y: np.ndarray) -> None:
        decay = np.exp(-1 / positive("bandwidth", self.bandwidth))
        self._weights = decay ** np.arange(self.domain_.m + 1)
        cells = pool(self.domain_, subsets)
        self._seen, self._totals = cells.subsets, np.column_stack([cells.sums(y), cells.counts])

    def _predict(self, subsets: np.ndarray) -> np.ndarray:
        result = np.empty(len(subsets))
        for rows, distance in distances(self.domain_.d, subsets, self._seen):
            # Counting from the nearest seen subset leaves the ratio alone, and keeps it from being 0 / 0.
            distance -= distance.min(axis=1, keepdims=True)
            sums, counts = (self._weights.take(distance, mode="clip") @ self._totals).T
            result[rows] = sums / counts
        return result
