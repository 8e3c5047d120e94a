"""Ridge regression with one penalty a level, which is close to minimax. It is not from the paper."""

import numpy as np
from numpy.typing import ArrayLike

from subsetlab._checks import flag
from subsetlab.design._evaluation import pool
from subsetlab.design._prior import Prior, even_profile
from subsetlab.design._ridge import Ridge
from subsetlab.estimators._expansion import HarmonicRegressor

__all__ = ["HarmonicRidge"]


class HarmonicRidge(HarmonicRegressor):
    """The best estimator on average for functions with a known profile. It is not from the paper.

    The estimate is c + g, where the constant c and the centred function g minimise

        Σ_j (Y_j − c − g(S_j))² + σ² Σ_r ‖P_r g‖² / τ_r,    τ_r = μ_r / dim V_r.

    `design.risk` is its exact mean risk, and `theory.learning_curve` approximates that for a uniform
    sample. With `theory.least_favourable_profile`, its worst risk is close to the minimax risk.

    Parameters
    ----------
    profile : array_like, optional
        μ_1, μ_2, ...: the mean square that you expect of each level from 1. A level with 0 is not fitted.
        By default, levels 1 and 2 share a variance of 1 equally.
    sigma : float, default 0.5
        The standard deviation of the noise. Only the ratio of σ² to the profile matters, and σ counts as at
        least 1e-5 of the standard deviation of f.
    fit_intercept : bool, default True
        Whether the constant c is fitted, with no penalty. If False, c is 0.

    Attributes
    ----------
    coef_ : ndarray
        The coefficients in the basis of `harmonics.features`, from level 1 on. This is **not** one value
        for each column of X. For the effect of each item, call
        `frame.effects_from_coefficients(model.domain_, model.coef_[: d - 1], r=1)`.
    intercept_ : float
        The constant c.
    domain_ : Johnson
        The domain J(d, k) that the rows of X belong to.

    Examples
    --------
    >>> import subsetlab as sl
    >>> setting = sl.Setting(d=12, k=4, n=320)
    >>> f = sl.simulate.boundary_target(setting, rng=0)
    >>> X, y = sl.simulate.sample(setting.domain, f, setting.n, setting.sigma, rng=1)
    >>> model = sl.HarmonicRidge(sl.theory.least_favourable_profile(setting), setting.sigma).fit(X, y)
    >>> sl.simulate.loss(model, setting.domain, f) < 0.35
    True
    """

    def __init__(
        self, profile: ArrayLike | None = None, sigma: float = 0.5, fit_intercept: bool = True
    ) -> None:
        self.profile = profile
        self.sigma = sigma
        self.fit_intercept = fit_intercept

    def _fit(self, subsets: np.ndarray, y: np.ndarray) -> None:
        J = self.domain_
        profile = even_profile(J, 2) if self.profile is None else self.profile
        prior = Prior(J, profile)
        penalty = prior.noise(self.sigma) / len(y)
        centre = flag("fit_intercept", self.fit_intercept)
        mean = float(y.mean()) if centre else 0.0
        unit = float(np.abs(y - mean).max()) or 1.0  # so that no sum of squares overflows
        cells = pool(J, subsets)
        means = cells.sums((y - mean) / unit) / cells.counts
        solution = Ridge(prior, cells.subsets, cells.shares, means, penalty, centre).solve()
        self.intercept_ = mean + unit * solution.constant
        if solution.is_dual:
            self._set_kernel_sum(cells.subsets, unit * solution.values, prior.tau)
        else:
            self._set_coefficients(prior.D, unit * solution.values)
