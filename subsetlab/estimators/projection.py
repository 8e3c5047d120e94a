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
        """Use the kernel form of Section 4.2, f̂(S) = (1/n) Σ_j Y_j K(S_j, S), with K = Σ_r gain_r K_r."""
        gains = (0, *self._gains())  # Level 0 is left to the intercept.
        centre = flag("fit_intercept", self.fit_intercept)
        self.intercept_ = float(y.mean()) if centre else 0.0
        weights = (y - self.intercept_) / len(y)
        if self.domain_.size < len(y):  # Some subsets must repeat, so pooling them saves work.
            cells = pool(self.domain_, subsets)
            subsets = cells.subsets
            weights = cells.sums(weights)
        self._set_kernel_sum(subsets, weights, gains)


class HarmonicProjection(_Filter):
    """Empirical projection on the levels 1 to D (Section 4.2 of the paper).

    Each coefficient is a sample mean, so no equation is solved:

        f̂(S) = x_D(S)·θ̂,    θ̂ = (1/n) Σ_j Y_j x_D(S_j).

    Proposition 4.3 bounds its risk, and `theory.projection_risk` gives that risk exactly.

    Parameters
    ----------
    cutoff : int, default 2
        The highest level fitted, D, from 0 to min(k, d − k).
    fit_intercept : bool, default True
        If True, the sample mean is taken from the responses first, and added to the predictions. The
        paper's estimator has False.

    Attributes
    ----------
    coef_ : ndarray
        The coefficients in the basis of `harmonics.features`, from level 1 on. This is **not** one value
        for each column of X. For the effect of each item, call
        `frame.effects_from_coefficients(model.domain_, model.coef_[: d - 1], r=1)`.
    intercept_ : float
        The sample mean, or 0.
    domain_ : Johnson
        The domain J(d, k) that the rows of X belong to.

    Examples
    --------
    >>> import subsetlab as sl
    >>> import numpy as np
    >>> X = np.eye(3)
    >>> sl.HarmonicProjection(cutoff=1).fit(X, [1, 2, 6]).predict(X).round(12)
    array([1., 2., 6.])
    """

    def __init__(self, cutoff: int = 2, fit_intercept: bool = True) -> None:
        self.cutoff = cutoff
        self.fit_intercept = fit_intercept

    def _gains(self) -> Gains:
        D = self._checked_cutoff(self.cutoff)
        return (1,) * D


class SpectralShrinkage(_Filter):
    """Empirical projection on every level, with the rough levels shrunk most (Appendix A of the paper).

        f̂ = Σ_{r≥1} f̂_r / (1 + λ γ_r),

    where f̂_r is level r of the estimate of `HarmonicProjection`.

    Parameters
    ----------
    penalty : float, default 1
        λ, at least 0. At 0 nothing is shrunk.
    fit_intercept : bool, default True
        If True, the sample mean is taken from the responses first, and added to the predictions. The
        paper adds the sample mean to the estimate that False gives.

    Attributes
    ----------
    coef_ : ndarray
        The coefficients in the basis of `harmonics.features`, from level 1 on. This is **not** one value
        for each column of X. For the effect of each item, call
        `frame.effects_from_coefficients(model.domain_, model.coef_[: d - 1], r=1)`.
    intercept_ : float
        The sample mean, or 0.
    domain_ : Johnson
        The domain J(d, k) that the rows of X belong to.

    Examples
    --------
    >>> import subsetlab as sl
    >>> import numpy as np
    >>> X = np.eye(3)
    >>> sl.SpectralShrinkage(penalty=1).fit(X, [1, 2, 6]).predict(X).round(12)
    array([2. , 2.5, 4.5])
    """

    def __init__(self, penalty: float = 1.0, fit_intercept: bool = True) -> None:
        self.penalty = penalty
        self.fit_intercept = fit_intercept

    def _gains(self) -> Gains:
        # Exact, because on a large domain the kernels of the levels cancel to many digits.
        penalty = positive("penalty", self.penalty, or_zero=True)
        top, bottom = penalty.as_integer_ratio()
        d = self.domain_.d
        levels = range(1, self.domain_.m + 1)
        # 1 / (1 + λ γ_r), with λ = top / bottom and γ_r = r (d − r + 1) / d.
        return tuple(Fraction(bottom * d, bottom * d + top * r * (d - r + 1)) for r in levels)
