"""Least squares over the levels 1 to D, with and without the paper's guard against an unstable design."""

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from subsetlab._checks import flag, row_weights
from subsetlab.design import _solve
from subsetlab.design._evaluation import Cells, pool
from subsetlab.design._gram import cells_are_stable
from subsetlab.estimators._expansion import HarmonicRegressor

__all__ = ["LeastSquares", "StableLeastSquares"]


class LeastSquares(HarmonicRegressor):
    """Least squares on the levels 1 to D, which span the space W_D.

    The estimate is c + g, where the constant c and the function g in W_D minimise

        Σ_j w_j (Y_j − c − g(S_j))².

    The weights w_j are 1 unless `fit` is given others. If the sample leaves g undetermined, the minimiser
    of least ‖g‖ is taken. At D = 1 this is the additive model, a baseline of the paper's Appendix A.

    Parameters
    ----------
    cutoff : int, default 2
        The highest level fitted, D, from 0 to min(k, d − k).
    fit_intercept : bool, default True
        Whether the constant c is fitted. It is no part of the norm ‖g‖. If False, c is 0.

    Attributes
    ----------
    coef_ : ndarray of shape (p_D,)
        The coefficients of g in the basis of `harmonics.features`. This is **not** one value for each
        column of X. For the effect of each item, call
        `frame.effects_from_coefficients(model.domain_, model.coef_[: d - 1], r=1)`.
    intercept_ : float
        The constant c.
    domain_ : Johnson
        The domain J(d, k) that the rows of X belong to.

    Examples
    --------
    Four pairs are enough to learn what each of four items adds, and so to predict a fifth pair.

    >>> import numpy as np
    >>> import subsetlab as sl
    >>> X = np.array([[1, 1, 0, 0], [1, 0, 1, 0], [1, 0, 0, 1], [0, 1, 1, 0]])
    >>> sl.LeastSquares(cutoff=1).fit(X, X @ [1, 2, 4, 8]).predict([[0, 0, 1, 1]]).round(9)
    array([12.])
    """

    def __init__(self, cutoff: int = 2, fit_intercept: bool = True) -> None:
        self.cutoff = cutoff
        self.fit_intercept = fit_intercept

    def fit(self, X: Any, y: ArrayLike, sample_weight: ArrayLike | None = None) -> Self:
        """Learn from the responses y at the subsets marked in X.

        Parameters
        ----------
        X : array, sparse matrix or DataFrame of shape (n, d)
            Zeros and ones, with k ones in every row.
        y : array_like of shape (n,)
            The responses.
        sample_weight : array_like of shape (n,), optional
            A row of weight 3 counts as three copies of that row, and a row of weight 0 is left out.
            Only the ratios of the weights matter.

        Returns
        -------
        self
        """
        with self._unfitted_on_error():
            subsets, y = self._validate_fit(X, y)
            if sample_weight is None:
                self._fit(subsets, y)
            else:
                self._fit_weighted(subsets, y, row_weights(sample_weight, len(y)))
        return self

    def _fit(self, subsets: np.ndarray, y: np.ndarray) -> None:
        cells = pool(self.domain_, subsets)
        self._fit_cells(cells, cells.sums(y) / cells.counts)

    def _fit_weighted(self, subsets: np.ndarray, y: np.ndarray, weights: np.ndarray) -> None:
        used = weights > 0
        cells = pool(self.domain_, subsets[used])
        cells = cells._replace(counts=cells.sums(weights[used]))
        self._fit_cells(cells, cells.sums(weights[used] * y[used]) / cells.counts)

    def _fit_cells(self, cells: Cells, means: np.ndarray) -> None:
        """Fit the mean response of each distinct subset, weighted by that subset's share of the sample."""
        D = self._checked_cutoff(self.cutoff)
        centre = flag("fit_intercept", self.fit_intercept)
        solution = _solve.least_squares(self.domain_, cells.subsets, cells.shares, means, D, centre)
        self.intercept_ = solution.constant
        if solution.is_dual:
            self._set_kernel_sum(cells.subsets, solution.values, (0,) + (1,) * D)
        else:
            self._set_coefficients(D, solution.values)


class StableLeastSquares(LeastSquares):
    """Least squares where the design is stable, and zero where it is not (Section 5.2 of the paper).

    The design is stable if its Gram matrix has ‖Ĝ_D − I‖ ≤ 1/2. Theorem 5.2 bounds the risk of this
    estimator: see `theory.least_squares_bound`. If `fit` is given weights, Ĝ_D is weighted too.

    Parameters
    ----------
    cutoff : int, default 2
        The highest level fitted, D, from 0 to min(k, d − k).
    fit_intercept : bool, default True
        Whether a constant is fitted too. On an unstable design the estimate is then the mean response.
        The paper's estimator has False.

    Attributes
    ----------
    stable_ : bool
        Whether the design was stable.
    coef_ : ndarray of shape (p_D,)
        The coefficients in the basis of `harmonics.features`. This is **not** one value for each
        column of X. For the effect of each item, call
        `frame.effects_from_coefficients(model.domain_, model.coef_[: d - 1], r=1)`.
    intercept_ : float
        The constant of the estimate.
    domain_ : Johnson
        The domain J(d, k) that the rows of X belong to.

    Examples
    --------
    A sample that misses two of four items is unstable, so the estimate falls back on the mean.

    >>> import numpy as np
    >>> import subsetlab as sl
    >>> model = sl.StableLeastSquares(cutoff=1).fit(np.eye(4)[:2], [1, 5])
    >>> model.stable_, model.predict(np.eye(4))
    (False, array([3., 3., 3., 3.]))
    """

    def _fit_cells(self, cells: Cells, means: np.ndarray) -> None:
        D = self._checked_cutoff(self.cutoff)
        centre = flag("fit_intercept", self.fit_intercept)
        self.stable_ = cells_are_stable(self.domain_, cells, D)
        if self.stable_:
            super()._fit_cells(cells, means)
        else:
            self.intercept_ = float(cells.shares @ means) if centre else 0.0
            # One kernel of weight 0 is the zero function, however many coefficients W_D has.
            self._set_kernel_sum(cells.subsets[:1], np.zeros(1), (0,) * (D + 1))
