"""Estimators that average: each coefficient ⟨f, e_ℓ⟩ is replaced by the sample mean of Y_j e_ℓ(S_j)."""

from fractions import Fraction

import numpy as np

from subsetlab._checks import flag, positive
from subsetlab.design._evaluation import pool
from subsetlab.estimators._expansion import HarmonicRegressor
from subsetlab.harmonics._kernels import Gains

__all__ = ["HarmonicProjection", "SpectralShrinkage"]


class _Filter(HarmonicRegressor):
    """The empirical component of each level, times that level's gain."""

    fit_intercept: bool

    def _gains(self) -> Gains:
        """The gains of levels 1, 2, ..."""
        raise NotImplementedError

    def _fit(self, subsets: np.ndarray, y: np.ndarray) -> None:
        gains = (0, *self._gains())
        self.intercept_ = float(y.mean()) if flag("fit_intercept", self.fit_intercept) else 0.0
        weights = (y - self.intercept_) / len(y)
        if self.domain_.size < len(y):
            cells = pool(self.domain_, subsets)
            subsets, weights = cells.subsets, cells.sums(weights)
        self._set_kernel_sum(subsets, weights, gains)


class HarmonicProjection(_Filter):
    """Empirical projection on the levels 1 to D = `cutoff`: θ̂ = (1/n) Σ_j Y_j x_D(S_j).

    With `fit_intercept`, the sample mean is taken from the responses first and added to predictions.

    >>> X = np.eye(3)
    >>> HarmonicProjection(cutoff=1).fit(X, [1, 2, 6]).predict(X).round(12)
    array([1., 2., 6.])
    """

    def __init__(self, cutoff: int = 2, fit_intercept: bool = True) -> None:
        self.cutoff = cutoff
        self.fit_intercept = fit_intercept

    def _gains(self) -> Gains:
        return (1,) * self._checked_cutoff(self.cutoff)


class SpectralShrinkage(_Filter):
    """The empirical component of every level r ≥ 1, times 1 / (1 + λ γ_r), with λ = `penalty`.

    With `fit_intercept`, the sample mean is taken from the responses first and added to predictions.
    """

    def __init__(self, penalty: float = 1.0, fit_intercept: bool = True) -> None:
        self.penalty = penalty
        self.fit_intercept = fit_intercept

    def _gains(self) -> Gains:
        # Exact, because on a large domain the kernels of the levels cancel to many digits.
        top, bottom = positive("penalty", self.penalty, or_zero=True).as_integer_ratio()
        d, m = self.domain_.d, self.domain_.m
        return tuple(Fraction(bottom * d, bottom * d + top * r * (d - r + 1)) for r in range(1, m + 1))
