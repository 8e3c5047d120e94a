"""Estimates of the form c + Σ_ℓ θ_ℓ e_ℓ, held as coefficients or a sum of kernels, whichever is cheaper."""

import numpy as np

from subsetlab import limits
from subsetlab._checks import count, integer
from subsetlab.design import _evaluation
from subsetlab.design._evaluation import Evaluation
from subsetlab.estimators._base import SubsetRegressor
from subsetlab.harmonics import _kernels
from subsetlab.johnson import Johnson

_FEWEST_PREDICTIONS = 1000
"""A guess at how many rows a model will predict, however few it was fitted to. It bears on speed only."""


class HarmonicRegressor(SubsetRegressor):
    """A regressor whose estimate is `intercept_` plus a function of the levels 1 to D."""

    intercept_: float

    @property
    def coef_(self) -> np.ndarray:
        """The p_D coefficients of the estimate, in the basis of `harmonics.features`.

        This is **not** one value for each column of X. For the effect of each item, call
        `frame.effects_from_coefficients(model.domain_, model.coef_[: d - 1], r=1)`.
        """
        p = self.domain_.model_dim(self._cutoff)
        if self._theta is not None:
            return self._theta
        if p > limits.MAX_TABLE:
            raise AttributeError(
                f"coef_ would hold {count(p)} values, above the limit of {limits.MAX_TABLE:,}. "
                "Use predict, which does not need them."
            )
        return self._coefficients(*self._kernel_sum)

    def _checked_cutoff(self, cutoff: int) -> int:
        try:
            return integer("cutoff", cutoff, 0, self.domain_.m)
        except ValueError as error:
            raise ValueError(f"{error} The highest level of {self.domain_} is min(k, d − k).") from None

    def _set_coefficients(self, D: int, theta: np.ndarray) -> None:
        """Let the estimate be x_D(S)·θ."""
        self.__dict__.pop("_kernel_sum", None)
        self._cutoff = D
        self._theta: np.ndarray | None = theta

    def _set_kernel_sum(self, subsets: np.ndarray, weights: np.ndarray, gains: _kernels.Gains) -> None:
        """Let the estimate be Σ_j weights[j] Σ_r gains[r]·K_r(distance to subsets[j])."""
        D = len(gains) - 1
        if prefers_kernel(self.domain_, len(subsets), D):
            self._profile = _kernels.profile(self.domain_, gains)
            self._cutoff = D
            self._theta = None
            self._kernel_sum = (subsets.copy(), weights, gains)
        else:
            self._set_coefficients(D, self._coefficients(subsets, weights, gains))

    def _coefficients(self, subsets: np.ndarray, weights: np.ndarray, gains: _kernels.Gains) -> np.ndarray:
        """The coefficients θ of a sum of kernels."""
        J = self.domain_
        D = len(gains) - 1
        factors = np.repeat(np.array(gains, float), [J.level_dim(r) for r in range(D + 1)])
        return factors[1:] * Evaluation(J, subsets, D).adjoint(weights)

    def _predict(self, subsets: np.ndarray) -> np.ndarray:
        if self._theta is not None:
            return self.intercept_ + Evaluation(self.domain_, subsets, self._cutoff).apply(self._theta)
        seen, weights, _ = self._kernel_sum
        return self.intercept_ + _kernels.apply(self.domain_, self._profile, subsets, seen, weights)


def prefers_kernel(J: Johnson, n: int, D: int) -> bool:
    """Whether kernels are cheaper for fitting n rows and then predicting as many, or a thousand."""
    tests = max(n, _FEWEST_PREDICTIONS)
    return _evaluation.kernel_cost(J, n * tests) < 2 * _evaluation.product_cost(J, n + tests, D)
