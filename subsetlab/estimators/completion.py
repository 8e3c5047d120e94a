"""Completing the table of cell means, without listing it."""

from fractions import Fraction

import numpy as np

from subsetlab._checks import flag
from subsetlab._numerics._subsets import keys
from subsetlab.design._evaluation import pool
from subsetlab.estimators._base import SubsetRegressor

__all__ = ["CenteredCompletion"]


class CenteredCompletion(SubsetRegressor):
    """The mean response at each seen subset, and one common value, `fill_`, at the M_n unseen ones.

    Without `fit_intercept` the table sums to zero: the common value is −(Σ cell means) / M_n, and if
    M_n = 0 the cell means are centred. With it, the table sums to zero about `intercept_`, the average
    of the cell means, which is then the common value too.

    >>> model = CenteredCompletion(fit_intercept=False).fit(np.eye(4)[[0, 0, 1]], [1, 3, 4])
    >>> model.predict(np.eye(4))
    array([ 2.,  4., -3., -3.])
    """

    def __init__(self, fit_intercept: bool = True) -> None:
        self.fit_intercept = fit_intercept

    def _fit(self, subsets: np.ndarray, y: np.ndarray) -> None:
        J, cells = self.domain_, pool(self.domain_, subsets)
        means = cells.sums(y) / cells.counts
        average, unseen = float(means.mean()), J.size - len(means)
        if flag("fit_intercept", self.fit_intercept):
            self.intercept_ = self.fill_ = average
        elif unseen:
            self.intercept_, self.fill_ = 0.0, -average * float(Fraction(len(means), unseen))
        else:
            self.intercept_, self.fill_, means = 0.0, 0.0, means - average
        self._keys, self._means = keys(J.d, J.k, cells.subsets), means

    def _predict(self, subsets: np.ndarray) -> np.ndarray:
        wanted = keys(self.domain_.d, self.domain_.k, subsets)
        nearest = np.searchsorted(self._keys, wanted).clip(max=len(self._keys) - 1)
        return np.where(self._keys[nearest] == wanted, self._means[nearest], self.fill_)
