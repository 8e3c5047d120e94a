"""Local averaging in Johnson distance."""

import numpy as np

from subsetlab._checks import positive
from subsetlab._numerics._subsets import distances
from subsetlab.design._evaluation import pool
from subsetlab.estimators._base import SubsetRegressor

__all__ = ["JohnsonKernel"]


class JohnsonKernel(SubsetRegressor):
    """A mean of the responses in which nearby subsets count most: Nadaraya–Watson (Appendix A).

        f̂(S) = Σ_j w_j Y_j / Σ_j w_j,    w_j = exp(−dist(S, S_j) / h)

    Parameters
    ----------
    bandwidth : float, default 0.55
        h, in exchanges, above 0. A small h copies the nearest subsets, and a large h gives the overall
        mean. The default is one of the six values that the paper tries.

    Attributes
    ----------
    domain_ : Johnson
        The domain J(d, k) that the rows of X belong to.

    Examples
    --------
    >>> import subsetlab as sl
    >>> import numpy as np
    >>> model = sl.JohnsonKernel(bandwidth=0.01).fit(np.eye(3)[:2], [1, 5])
    >>> model.predict(np.eye(3))
    array([1., 5., 3.])
    """

    def __init__(self, bandwidth: float = 0.55) -> None:
        self.bandwidth = bandwidth

    def _fit(self, subsets: np.ndarray, y: np.ndarray) -> None:
        h = positive("bandwidth", self.bandwidth)
        decay = np.exp(-1 / h)
        self._weights = decay ** np.arange(self.domain_.m + 1)
        cells = pool(self.domain_, subsets)
        self._seen = cells.subsets
        self._totals = np.column_stack([cells.sums(y), cells.counts])

    def _predict(self, subsets: np.ndarray) -> np.ndarray:
        result = np.empty(len(subsets))
        for rows, distance in distances(self.domain_.d, subsets, self._seen):
            # Counting from the nearest seen subset leaves the ratio alone, and keeps it from being 0 / 0.
            distance -= distance.min(axis=1, keepdims=True)
            weights = self._weights.take(distance, mode="clip")
            sums, counts = (weights @ self._totals).T
            result[rows] = sums / counts
        return result
