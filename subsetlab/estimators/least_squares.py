"""Least squares over the levels 1 to D, with and without the paper's guard against an unstable design."""

import numpy as np

from subsetlab import design
from subsetlab._checks import flag
from subsetlab.design import _solve
from subsetlab.design._evaluation import Cells, pool
from subsetlab.estimators._expansion import HarmonicRegressor

__all__ = ["LeastSquares", "StableLeastSquares"]


class LeastSquares(HarmonicRegressor):
    """The g in W_D, with D = `cutoff`, that minimises Σ_j (Y_j − c − g(S_j))². D = 1 is the additive model.

    If the sample leaves g undetermined, the minimiser of least ‖g‖ is taken. The constant c is free
    and outside that norm with `fit_intercept`, and 0 without.

    >>> X = np.array([[1, 1, 0, 0], [1, 0, 1, 0], [1, 0, 0, 1], [0, 1, 1, 0]])
    >>> LeastSquares(cutoff=1).fit(X, X @ [1, 2, 4, 8]).predict([[0, 0, 1, 1]]).round(9)
    array([12.])
    """

    def __init__(self, cutoff: int = 2, fit_intercept: bool = True) -> None:
        self.cutoff = cutoff
        self.fit_intercept = fit_intercept

    def _fit(self, subsets: np.ndarray, y: np.ndarray) -> None:
        D, centre = self._checked_cutoff(self.cutoff), flag("fit_intercept", self.fit_intercept)
        self._fit_cells(pool(self.domain_, subsets), y, D, centre)

    def _fit_cells(self, cells: Cells, y: np.ndarray, D: int, centre: bool) -> None:
        means = cells.sums(y) / cells.counts
        solution = _solve.least_squares(self.domain_, cells.subsets, cells.shares, means, D, centre)
        self.intercept_ = solution.constant
        if solution.is_dual:
            self._set_kernel_sum(cells.subsets, solution.values, (0,) + (1,) * D)
        else:
            self._set_coefficients(D, solution.values)


class StableLeastSquares(LeastSquares):
    """Least squares on the Gram event ‖Ĝ_D − I‖ ≤ 1/2, and zero off it. `stable_` tells which.

    With `fit_intercept`, the estimate off the event is the sample mean.
    """

    def _fit_cells(self, cells: Cells, y: np.ndarray, D: int, centre: bool) -> None:
        self.stable_ = design._is_stable(self.domain_, cells, D)
        if self.stable_:
            super()._fit_cells(cells, y, D, centre)
        else:
            self.intercept_ = float(y.mean()) if centre else 0.0
            self._set_kernel_sum(cells.subsets[:1], np.zeros(1), (0,) * (D + 1))
