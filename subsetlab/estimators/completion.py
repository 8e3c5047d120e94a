"""Completing the table of cell means, without listing it."""

from fractions import Fraction

import numpy as np

from subsetlab._checks import flag
from subsetlab._numerics._subsets import keys
from subsetlab.design._evaluation import pool
from subsetlab.estimators._base import SubsetRegressor

__all__ = ["CenteredCompletion"]


class CenteredCompletion(SubsetRegressor):
    """The mean response at each seen subset, and one common value at the others (Section 5.4).

    With Ȳ(S) the mean response at S, and M_n subsets unseen, the paper's estimate is Ȳ(S) where S was
    seen and −Σ_T Ȳ(T) / M_n elsewhere, so that the table sums to zero. If M_n = 0, the means are centred
    instead. Proposition 5.4 bounds its risk: see `theory.completion_bound`.

    Parameters
    ----------
    fit_intercept : bool, default True
        If True, the table is centred about the average of the Ȳ(S), which the unseen subsets then get. The
        paper's estimator has False.

    Attributes
    ----------
    fill_ : float
        The estimate at every unseen subset.
    intercept_ : float
        The mean of the estimate over all subsets.
    domain_ : Johnson
        The domain J(d, k) that the rows of X belong to.

    Examples
    --------
    >>> import subsetlab as sl
    >>> import numpy as np
    >>> model = sl.CenteredCompletion(fit_intercept=False).fit(np.eye(4)[[0, 0, 1]], [1, 3, 4])
    >>> model.predict(np.eye(4))
    array([ 2.,  4., -3., -3.])
    """

    def __init__(self, fit_intercept: bool = True) -> None:
        self.fit_intercept = fit_intercept

    def _fit(self, subsets: np.ndarray, y: np.ndarray) -> None:
        J = self.domain_
        cells = pool(J, subsets)
        means = cells.sums(y) / cells.counts
        average = float(means.mean())
        unseen = J.size - len(means)
        if flag("fit_intercept", self.fit_intercept):
            self.intercept_ = average
            self.fill_ = average
        elif unseen:
            self.intercept_ = 0.0
            self.fill_ = -average * float(Fraction(len(means), unseen))
        else:
            self.intercept_ = 0.0
            self.fill_ = 0.0
            means -= average
        self._keys = keys(J.d, J.k, cells.subsets)  # ascending, as `pool` leaves them
        self._means = means

    def _predict(self, subsets: np.ndarray) -> np.ndarray:
        wanted = keys(self.domain_.d, self.domain_.k, subsets)
        places = np.searchsorted(self._keys, wanted).clip(max=len(self._keys) - 1)
        seen = self._keys[places] == wanted
        return np.where(seen, self._means[places], self.fill_)
