"""Bayesian ridge regression on the levels up to a cutoff, for tables too large for a Gaussian process.

The coefficients of level r have prior variance v_r / dim V_r. The v_r and the noise come from MacKay's
fixed-point iteration on the marginal likelihood, and every solve is by conjugate gradients, so that no
matrix is formed. Standard deviations come from draws of the posterior: each is the error of the fit to a
function drawn from the prior, observed with fresh noise at the same subsets.
"""

from functools import cached_property
from math import comb

import numpy as np
from scipy.sparse.linalg import LinearOperator, cg

from subsetlab import frame
from subsetlab.estimators.internals import (
    CONSTANT,
    FLOOR,
    LEVELS,
    Evaluation,
    Measurements,
    product_cost,
)
from subsetlab.harmonics import level_slice

FEWEST_DRAWS, DRAWS = 12, 40
"""Draws of the posterior. They stop early on an uneven design, whose solves need many steps."""

WORK = 5e9
"""The cost of products after which draws stop. It is counted, not timed, so that results repeat."""


def affordable_cutoff(data: Measurements) -> int:
    """The highest level that is quick to fit. Past pairs, the data must also be enough to say something."""
    J, n, D = data.J, len(data), 1
    while min(J.m, LEVELS) > D:
        if n * comb(J.m, D + 1) > 10_000_000 or J.model_dim(D + 1) > min(
            500_000, np.inf if D == 1 else 3 * n
        ):
            break
        D += 1
    return D


class RidgeModel:
    """The posterior of the coefficients of levels 0 to `top`, in standard units."""

    def __init__(self, data: Measurements, top: int) -> None:
        self.data, self.top = data, top
        self.design = Evaluation(data.J, data.subsets, top, keep=True)
        self.dims = np.array([data.J.level_dim(r) for r in range(top + 1)])
        self.v, self.noise = np.r_[CONSTANT, 0.5 * 0.1 ** np.arange(top)], 0.3
        self.products = 0
        self.theta = self._learn()
        # What replicates show not to be noise belongs to the levels left out.
        repeats = (data.rows - 1).sum()
        self.pure_noise = min(self.noise, data.scatter.sum() / repeats) if repeats >= 10 else self.noise
        self.omitted = (self.noise - self.pure_noise) / data.weights.mean() if top < data.J.m else 0.0

    def predict(self, S: np.ndarray, *, std: bool = True) -> tuple[np.ndarray, np.ndarray]:
        design, variance = Evaluation(self.data.J, S, self.top, keep=std), np.zeros(len(S))
        if std:
            variance += self.omitted + sum(_values(design, e) ** 2 for e in self.errors) / len(self.errors)
        return _values(design, self.theta), np.sqrt(variance)

    def held_out(self, test: np.ndarray) -> np.ndarray:
        """Predictions at the subsets marked in `test`, from a fit to the others at the same variances."""
        return _values(self.design, self._solve(self.data.y, self.data.weights * ~test))[test]

    def effects(self, r: int, items: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Mean and std of α_T for the sets T of r ≤ 2 of `items`, in order. α_∅ is the average."""
        J, chosen = self.data.J, items if r else [0]
        if r == 2:
            i, j = items[np.array(np.triu_indices(len(items), 1))]
            chosen = i * (2 * J.d - i - 1) // 2 + j - i - 1
        alpha = np.array([self._effects(theta, r)[chosen] for theta in (self.theta, *self.errors)])
        return alpha[0], np.sqrt(np.mean(alpha[1:] ** 2, axis=0))

    def pair_strength(self) -> np.ndarray:
        """For each item, the size of its largest pair effect."""
        sizes = np.zeros((self.data.J.d,) * 2)
        sizes[np.triu_indices(len(sizes), 1)] = np.abs(self._effects(self.theta, 2))
        return (sizes + sizes.T).max(axis=1)

    def variances(self) -> tuple[np.ndarray, float]:
        """The posterior means of ‖P_r f‖², then any variance above the cutoff; and the noise variance."""
        levels = self._by_level(self.theta**2 + np.mean(self.errors**2, axis=0))[1:]
        return (np.r_[levels, self.omitted], self.pure_noise) if self.omitted else (levels, self.noise)

    @cached_property
    def errors(self) -> np.ndarray:
        """Draws of θ less its posterior mean."""
        rng, weights = np.random.default_rng(1), self.data.weights
        errors: list[np.ndarray] = []
        last = self.products + WORK / product_cost(self.data.J, len(weights), self.top)
        while len(errors) < (DRAWS if self.products < last else FEWEST_DRAWS):
            theta = self._prior_std() * rng.standard_normal(len(self.theta))
            y = _values(self.design, theta) + np.sqrt(self.noise / weights) * rng.standard_normal(
                len(weights)
            )
            errors.append(theta - self._solve(y, weights, precision=0.03))
        return np.array(errors)

    def _learn(self) -> np.ndarray:
        """Set v_r = dim V_r·‖θ_r‖² / γ_r, where γ_r counts the coefficients that the data determine."""
        data, theta, echo = self.data, None, None
        signs = np.random.default_rng(0).choice([-1.0, 1.0], self.dims.sum())
        # Below the top level, the misfit of a subset's mean holds more than the noise of its replicates.
        repeats, scatter = ((data.rows - 1).sum(), data.scatter.sum()) if self.top == data.J.m else (0, 0)
        for _ in range(25):
            theta, std = self._solve(data.y, data.weights, theta), self._prior_std()
            echo = self._solve(_values(self.design, std * signs), data.weights, echo, precision=0.03)
            gamma = np.clip(self._by_level(signs * echo / std), 0.1, self.dims)
            squares = data.weights @ (data.y - _values(self.design, theta)) ** 2 + scatter
            before = np.r_[self.v, self.noise]
            self.v[1:] = np.clip(self.dims * self._by_level(theta**2) / gamma, 1e-9, CONSTANT)[1:]
            self.noise = max(squares / max(len(data) - gamma.sum() + repeats, 1), FLOOR)
            if np.allclose(np.r_[self.v, self.noise], before, rtol=0.02, atol=0.005 * self.noise):
                break
        return self._solve(data.y, data.weights, theta)

    def _solve(
        self, y: np.ndarray, weights: np.ndarray, start: np.ndarray | None = None, precision: float = 0.002
    ) -> np.ndarray:
        """The posterior mean for responses y, to within `precision` of what noise alone would change."""
        penalty, p = self.noise / self._prior_std() ** 2, self.dims.sum()

        def back(values: np.ndarray) -> np.ndarray:
            self.products += 1
            return np.r_[weights @ values, self.design.adjoint(weights * values)]

        normal = LinearOperator((p, p), lambda t: back(_values(self.design, t)) + penalty * t, dtype=float)
        diagonal = LinearOperator((p, p), lambda t: t / (weights.sum() + penalty), dtype=float)
        tolerance = precision * np.sqrt(self.noise * p * weights.sum())
        return cg(normal, back(y), start, rtol=0, atol=tolerance, maxiter=200, M=diagonal)[0]

    def _effects(self, theta: np.ndarray, r: int) -> np.ndarray:
        return frame.effects_from_coefficients(self.data.J, theta[level_slice(self.data.J, r)], r)

    def _prior_std(self) -> np.ndarray:
        return np.repeat(np.sqrt(self.v / self.dims), self.dims)

    def _by_level(self, values: np.ndarray) -> np.ndarray:
        return np.add.reduceat(values, np.cumsum(self.dims) - self.dims)


def _values(design: Evaluation, theta: np.ndarray) -> np.ndarray:
    return theta[0] + design.apply(theta[1:])
