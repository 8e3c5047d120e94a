"""Bayesian ridge regression on the levels up to a cutoff, for tables too large for a Gaussian process.

The coefficients of level r have prior variance v_r / dim V_r. The v_r and the noise come from MacKay's
fixed-point iteration on the marginal likelihood, and every solve is by conjugate gradients, so that no
matrix is formed. Standard deviations come from draws of the posterior: each is the error of the fit to a
function drawn from the prior, observed with fresh noise at the same subsets.
"""

from collections.abc import Callable
from functools import cached_property
from math import comb

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, cg

from subsetlab import frame
from subsetlab.data.analysis import _effects
from subsetlab.data.analysis._rows import incidence
from subsetlab.estimators.internals import (
    CONSTANT,
    FLOOR,
    LEVELS,
    Evaluation,
    Measurements,
    Padding,
    product_cost,
)
from subsetlab.harmonics import level_slice
from subsetlab.johnson import Johnson

DRAWS = 40
FEWEST_DRAWS = 12
"""Draws of the posterior. They stop early on an uneven design, whose solves need many steps."""

WORK = 5e9
"""The cost of products after which learning or drawing stops. It is counted, not timed, so results repeat."""

MOST_ENTRIES = 10_000_000
MOST_COEFFICIENTS = 500_000
"""Of the sparse design and of the model, so that a fit takes seconds."""

FINE = 0.002
ROUGH = 0.03
"""The errors allowed in a solve, as shares of what noise alone would change: for the fit, and for a draw."""

SOLVE_STEPS = 200
"""The most steps of conjugate gradients in one solve."""

FEWEST_ROUNDS = 4
MOST_ROUNDS = 25
"""Rounds of MacKay's iteration: those made before `WORK` can end it, and the most in any case."""

SETTLED = 0.02
SETTLED_BESIDE_NOISE = 0.005
"""It ends sooner once no variance moves by more than that share of itself plus this share of the noise."""

LEAST_DETERMINED = 0.1
LEAST_VARIANCE = 1e-9
"""Floors of γ_r, whose random estimate can be negative, and of v_r. Both are divided by."""

ENOUGH_REPLICATES = 10
"""With this many replicates, what they show not to be noise is put down to the levels left out."""


def affordable_cutoff(data: Measurements, *, blanks: bool) -> int:
    """The highest level that is quick to fit. Past pairs, a cell is wanted for every three coefficients."""
    J = data.J
    entries = MOST_ENTRIES / 10 if blanks else MOST_ENTRIES  # Blanks make every solve about ten times longer.
    cutoff = 1
    for D in range(2, min(J.m, LEVELS) + 1):
        quick = len(data) * comb(J.m, D) <= entries and J.model_dim(D) <= MOST_COEFFICIENTS
        supported = D == 2 or J.model_dim(D) <= 3 * len(data)
        if not (quick and supported):
            break
        cutoff = D
    return cutoff


class RidgeModel:
    """The posterior of θ, in standard units: the coefficients of levels 0 to `top`, then of the terms."""

    def __init__(self, data: Measurements, top: int) -> None:
        self.data = data
        self.top = top
        self.design = Evaluation(data.J, data.subsets, top, keep=True)
        self.dims = np.array([data.J.level_dim(r) for r in range(top + 1)])
        self.p = int(self.dims.sum())
        self.v = 0.5 * 0.1 ** np.arange(top)  # Where the iteration starts matters only to its speed.
        self.noise = 0.3
        self.products = 0
        self.theta, self.determined = self._learn()
        repeats = (data.rows - 1).sum()
        self.pure_noise = self.noise
        if repeats >= ENOUGH_REPLICATES:
            self.pure_noise = min(self.noise, data.scatter.sum() / repeats)
        self.omitted = (self.noise - self.pure_noise) / data.weights.mean() if top < data.J.m else 0.0

    def predict(
        self, S: np.ndarray, terms: sparse.csr_array, *, std: bool = True
    ) -> tuple[np.ndarray, np.ndarray]:
        """The mean and the standard deviation of f(S) + terms·β. The latter is left 0 unless `std`."""
        design = Evaluation(self.data.J, S, self.top, keep=std)
        if not std:
            return self._values(self.theta, design, terms), np.zeros(len(S))
        mean, spread = self._posterior(lambda theta: self._values(theta, design, terms))
        return mean, np.sqrt(spread**2 + self.omitted)

    def noise_at(self, S: np.ndarray) -> np.ndarray:
        """The variance of the noise of a row of weight 1, with that of the levels left out."""
        return np.full(len(S), self.noise)

    def fitted(self) -> tuple[np.ndarray, np.ndarray]:
        """The posterior mean at each cell, and the mean leverage in place of each cell's own."""
        n = len(self.data)
        return self._at_data(self.theta), np.full(n, min(self.determined / n, 1))

    def variance_of_sums(self, weights: sparse.csr_array) -> np.ndarray:
        """As for the process. Each column would cost a solve, so for several only the intercept is counted.

        A test of a block then errs on the quiet side.
        """
        if weights.shape[1] == 1:
            column = weights.toarray().ravel()
            theta = self._solve(column * self.noise / self.data.weights, self.data.weights)
            return np.array([[column @ self._at_data(theta)]])
        totals = weights.sum(axis=0)
        return np.outer(totals, totals) * self.noise / self.data.weights.sum()

    def held_out(self, test: np.ndarray) -> np.ndarray:
        """Predictions at the cells marked in `test`, from a fit to the others at the same variances."""
        return self._at_data(self._solve(self.data.y, self.data.weights * ~test))[test]

    def coefficients(self, loadings: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Mean and std of loadings·β, where β holds the coefficients of the linear terms."""
        return self._posterior(lambda theta: loadings @ theta[self.p :])

    def combine(self, A: np.ndarray, S: np.ndarray, loadings: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Mean and std of A f(S) + loadings·β."""
        design = Evaluation(self.data.J, S, self.top, keep=True)
        return self._posterior(lambda theta: A @ self._f(theta, design) + loadings @ theta[self.p :])

    def effects(
        self, padding: Padding, k: int, r: int, items: np.ndarray, loadings: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """Mean and std of α_T + loadings·β on the subsets of size k, for the sets T of r ≤ 2 of `items`.

        On the padded graph f = Σ_U a_U 1{U ⊆ S}. At size k, the sets U with a blank that is not taken drop
        out, and the others lose their blanks. Levels below r never add to α_T, and without blanks only r
        does.
        """
        J = Johnson(padding.d, k)
        levels = [r] if J == self.data.J else range(r, self.top + 1)
        last = padding.d + padding.blanks(k).sum()
        parts = [_Monomials(J, r, items, self.data.J.d, level, last) for level in levels]

        def effects(theta: np.ndarray) -> np.ndarray:
            of_f = sum(part.effects(self._monomials(theta, part.level)) for part in parts)
            return of_f + loadings @ theta[self.p :]

        return self._posterior(effects)

    def variances(self) -> tuple[np.ndarray, float]:
        """The posterior means of ‖P_r f‖², then any variance above the cutoff; and the noise variance."""
        levels = self._by_level(self.theta**2 + np.mean(self.errors**2, axis=0))[1:]
        if self.omitted:
            return np.r_[levels, self.omitted], self.pure_noise
        return levels, self.noise

    @cached_property
    def errors(self) -> np.ndarray:
        """Draws of θ less its posterior mean."""
        rng = np.random.default_rng(1)
        weights = self.data.weights
        errors: list[np.ndarray] = []
        last = self.products + WORK / product_cost(self.data.J, len(weights), self.top)
        while len(errors) < (DRAWS if self.products < last else FEWEST_DRAWS):
            theta = self._prior_std() * rng.standard_normal(len(self.theta))
            noise = np.sqrt(self.noise / weights) * rng.standard_normal(len(weights))
            errors.append(theta - self._solve(self._at_data(theta) + noise, weights, precision=ROUGH))
        return np.array(errors)

    def _posterior(self, linear: Callable[[np.ndarray], np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
        """Mean and std of a linear function of θ."""
        variance = sum(linear(error) ** 2 for error in self.errors) / len(self.errors)
        return linear(self.theta), np.sqrt(variance)

    def _learn(self) -> tuple[np.ndarray, float]:
        """Set v_r = dim V_r·‖θ_r‖² / γ_r, where γ_r counts the coefficients that the data determine.

        γ is a trace, which the fit's echo of random signs estimates. Returns θ and the sum of γ.
        """
        data = self.data
        theta = None
        echo = None
        signs = np.zeros(self.p + data.terms.shape[1])
        signs[: self.p] = np.random.default_rng(0).choice([-1.0, 1.0], self.p)
        # Below the top level, the misfit of a cell's mean holds more than the noise of its replicates.
        complete = self.top == data.J.m
        repeats = complete * (data.rows - 1).sum()
        scatter = complete * data.scatter.sum()
        for rounds in range(1, MOST_ROUNDS + 1):
            std = self._prior_std()
            theta = self._solve(data.y, data.weights, theta)
            echo = self._solve(self._at_data(std * signs), data.weights, echo, precision=ROUGH)
            gamma = np.clip(self._by_level(signs * echo / std), LEAST_DETERMINED, self.dims)
            determined = gamma.sum() + data.terms.shape[1]
            squares = data.weights @ (data.y - self._at_data(theta)) ** 2 + scatter
            before = np.r_[self.v, self.noise]
            self.v = np.clip(self.dims * self._by_level(theta**2) / gamma, LEAST_VARIANCE, CONSTANT)[1:]
            self.noise = max(squares / max(len(data) - determined + repeats, 1), FLOOR)
            after = np.r_[self.v, self.noise]
            settled = np.allclose(after, before, rtol=SETTLED, atol=SETTLED_BESIDE_NOISE * self.noise)
            work = self.products * product_cost(data.J, len(data), self.top)
            if settled or (rounds >= FEWEST_ROUNDS and work > WORK):
                break
        return self._solve(data.y, data.weights, theta), float(determined)

    def _solve(
        self, y: np.ndarray, weights: np.ndarray, start: np.ndarray | None = None, precision: float = FINE
    ) -> np.ndarray:
        """The posterior mean for responses y, to within `precision` of what noise alone would change."""
        terms = self.data.terms
        penalty = self.noise / self._prior_std() ** 2
        diagonal = np.r_[np.full(self.p, weights.sum()), weights @ terms.power(2)] + penalty
        # Each coefficient is measured in units of its own precision, so that all weigh alike in the
        # tolerance.
        unit = diagonal**-0.5

        def back(values: np.ndarray) -> np.ndarray:
            self.products += 1
            weighted = weights * values
            return np.r_[weighted.sum(), self.design.adjoint(weighted), weighted @ terms]

        def product(x: np.ndarray) -> np.ndarray:
            theta = unit * x
            return unit * (back(self._at_data(theta)) + penalty * theta)

        normal = LinearOperator((len(unit), len(unit)), product, dtype=float)
        guess = None if start is None else start / unit
        tolerance = precision * np.sqrt(self.noise * len(unit))
        return unit * cg(normal, unit * back(y), guess, rtol=0, atol=tolerance, maxiter=SOLVE_STEPS)[0]

    def _f(self, theta: np.ndarray, design: Evaluation) -> np.ndarray:
        return theta[0] + design.apply(theta[1 : self.p])

    def _values(self, theta: np.ndarray, design: Evaluation, terms: sparse.csr_array) -> np.ndarray:
        return self._f(theta, design) + terms @ theta[self.p :]

    def _at_data(self, theta: np.ndarray) -> np.ndarray:
        return self._values(theta, self.design, self.data.terms)

    def _monomials(self, theta: np.ndarray, level: int) -> np.ndarray:
        """The a_U of the sets U of `level` items of the padded graph."""
        return frame.effects_from_coefficients(self.data.J, theta[level_slice(self.data.J, level)], level)

    def _prior_std(self) -> np.ndarray:
        of_levels = np.repeat(np.sqrt(np.r_[CONSTANT, self.v] / self.dims), self.dims)
        return np.r_[of_levels, np.ones(self.data.terms.shape[1])]

    def _by_level(self, values: np.ndarray) -> np.ndarray:
        return np.add.reduceat(values[: self.p], np.cumsum(self.dims) - self.dims)


class _Monomials:
    """The effects of level r on J of Σ_U a_U 1{U ⊆ S}, over the sets U of `level` of `padded` items.

    Items from J.d on are blanks, of which S holds those before `last`.
    """

    def __init__(self, J: Johnson, r: int, items: np.ndarray, padded: int, level: int, last: int) -> None:
        sets = Johnson(padded, level).subsets() if level else np.empty((1, 0), np.intp)
        by_size = np.array([_effects.of_containing(J, r, size) for size in range(min(level, J.d) + 1)])
        by_overlap = by_size[(sets < J.d).sum(axis=1)] * (sets < last).all(axis=1, keepdims=True)
        self.r = r
        self.level = level
        self.members = incidence(sets, padded)[:, items]
        # As a function of t = |T ∩ U| ≤ 2, the effect is Δ⁰ + Δ¹ t + Δ² 1{t = 2}.
        self.differences = [np.diff(by_overlap, order)[:, 0] for order in range(r + 1)]

    def effects(self, a: np.ndarray) -> np.ndarray:
        constant = a @ self.differences[0]
        if self.r == 0:
            return np.array([constant])
        single = (a * self.differences[1]) @ self.members
        if self.r == 1:
            return constant + single
        double = self.members.T @ (sparse.diags_array(a * self.differences[2]) @ self.members)
        first, second = np.triu_indices(len(single), 1)
        return constant + single[first] + single[second] + double.toarray()[first, second]
