"""What the analysis asks of a Gaussian process: effects with their errors, and the variance of each level.

An effect is linear in f, so it has a normal posterior, given its covariances with the data. Those with the
relevance term are means of products over items. They are easy when items enter independently with probability
k / d, and a discrete Fourier transform in the number of items then picks out the subsets of size k. So
nothing is listed, and nothing is sampled.
"""

from copy import copy
from dataclasses import replace
from functools import cached_property
from math import comb, isqrt

import numpy as np
from scipy import sparse
from scipy.special import softmax

from subsetlab.data.analysis import _effects
from subsetlab.estimators.internals import (
    FLOOR,
    FOR_CHECKS,
    FOR_CLAIMS,
    Measurements,
    Padding,
    Process,
    blocks,
    distances,
    inverse,
    learn,
    level_kernels,
    membership,
)
from subsetlab.johnson import Johnson

TUNING = 800
"""The covariance is learnt from at most this many cells, which takes seconds. All enter the posterior."""

QUICK_TUNING = 300
"""The same for the many fits that checks and cross-validation make."""

GRID = 2_000
"""The points at which the likelihood of the pairs' variance is taken."""


class ProcessModel(Process):
    """A fitted Gaussian process, in standard units. A `plain` one treats all items alike."""

    def __init__(self, data: Measurements, *, plain: bool = False, tuning: int = TUNING) -> None:
        covariance, self.evidence = learn(data.at_most(tuning), FOR_CHECKS if plain else FOR_CLAIMS)
        super().__init__(data, covariance)
        self.top = data.J.m
        self.v = covariance.v

    def wary(self) -> "ProcessModel":
        """The same process, with as much variance for the pairs as the data leave room for.

        Pair effects too weak to be shown are fitted as next to nothing. That suits an estimate, but an
        interval from the same fit would claim that they are absent.
        """
        v = self.v.copy()
        v[1] = max(v[1], self._mean_pair_variance())
        other = copy(self)
        vars(other).pop("_precision", None)
        Process.__init__(other, self.data, replace(self.covariance, v=v))
        other.v = v
        return other

    def _mean_pair_variance(self) -> float:
        """The posterior mean of v_2, if it is uniform a priori up to all that the items leave over.

        The log likelihood is the parabola with the slope and the Fisher information at the fit. Pairs and
        noise can pass for each other, so the scale of the noise is maximised out.
        """
        data = self.data
        of_pairs = level_kernels(data.J)[1].take(distances(self.X, self.X))
        by_pairs = self._precision @ of_pairs
        by_noise = self._precision * self._cell_noise
        repeats = (data.rows - 1).sum()
        scatter = (data.scatter / (self.noise + FLOOR)).sum()

        pair_slope = (self.alpha @ of_pairs @ self.alpha - by_pairs.trace()) / 2
        noise_slope = (self.alpha**2 @ self._cell_noise - by_noise.trace() + scatter - repeats) / 2
        pair_information = (by_pairs * by_pairs.T).sum() / 2
        noise_information = ((by_noise * by_noise.T).sum() + repeats) / 2
        shared = (by_pairs * by_noise.T).sum() / 2
        slope = pair_slope - shared / noise_information * noise_slope
        information = pair_information - shared**2 / noise_information

        most = self.v[1:].sum() + np.median(self._cell_noise)
        variances = np.linspace(0, most, GRID)
        steps = variances - self.v[1]
        return float(softmax(slope * steps - information * steps**2 / 2) @ variances)

    def noise_at(self, S: np.ndarray) -> np.ndarray:
        """The variance of the noise of a row of weight 1."""
        return self.covariance.noise(membership(self.data.J.d, S, float)) + FLOOR

    def fitted(self) -> tuple[np.ndarray, np.ndarray]:
        """The posterior mean at each cell, and its leverage: how much of that comes from the cell itself."""
        return self.data.y - self._cell_noise * self.alpha, 1 - self._cell_noise * self._precision.diagonal()

    def variance_of_sums(self, weights: sparse.csr_array) -> np.ndarray:
        """The posterior covariance of weighted sums over the cells, one for each column of `weights`."""
        dense = weights.toarray()
        scaled = self._cell_noise[:, None] * dense
        return dense.T @ scaled - scaled.T @ self._precision @ scaled

    def coefficients(self, loadings: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Mean and std of loadings·β, where β holds the coefficients of the linear terms."""
        return self.condition(np.zeros((len(loadings), len(self.X))), np.zeros(len(loadings)), loadings)

    def combine(self, A: np.ndarray, S: np.ndarray, loadings: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Mean and std of A f(S) + loadings·β."""
        X = membership(self.data.J.d, S, float)
        prior = (A @ self.covariance.between(X, X) * A).sum(axis=1)
        return self.condition(A @ self.covariance.between(X, self.X), prior, loadings)

    def effects(
        self, padding: Padding, k: int, r: int, items: np.ndarray, loadings: np.ndarray | None = None
    ) -> tuple[np.ndarray, np.ndarray]:
        """Mean and std of α_T + loadings·β on the subsets of size k, for the sets T of r ≤ 2 of `items`."""
        J = Johnson(padding.d, k)
        blanks = padding.blanks(k).astype(float)
        cross, prior = self._of_levels(J, r, items)
        for part in (self._of_standouts, self._of_relevance):
            more_cross, more_prior = part(J, r, items, blanks)
            cross += more_cross
            prior += more_prior
        return self.condition(cross.T, prior, loadings)

    def variances(self) -> tuple[np.ndarray, float]:
        """The posterior means of ‖P_r f‖², and the noise variance, of a `plain` process.

        With g_r the slope of −log likelihood in log v_r, the posterior mean is v_r (1 − 2 g_r / dim V_r).
        """
        J = self.data.J
        G = (self._precision - np.outer(self.alpha, self.alpha)) / 2
        by_distance = np.bincount(distances(self.X, self.X).ravel(), G.ravel(), J.m + 1)
        slopes = self.v * (level_kernels(J) @ by_distance)
        dims = np.array([J.level_dim(r) for r in range(1, len(self.v) + 1)], float)
        return self.v * np.maximum(1 - 2 * slopes / dims, 0), float(self.covariance.sigma2)

    @cached_property
    def _precision(self) -> np.ndarray:
        return inverse(self.factor)

    @property
    def _cell_noise(self) -> np.ndarray:
        return self.noise / self.data.weights + FLOOR

    # Each of the next three gives the covariances of one part of f at the cells with that part's effects,
    # a row a cell, and the prior variances of those effects.

    def _of_levels(self, J: Johnson, r: int, items: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        by_distance = self.covariance.by_distance()
        X = self.X[:, : J.d].astype(np.int8)
        overlaps = X[:, _effects.sets_of(items, r)].sum(axis=2, dtype=np.int8)
        sizes = X.sum(axis=1)
        cross = np.empty(overlaps.shape)
        for size in np.unique(sizes).tolist():
            # Two padded subsets are as far apart as the larger has items that the other lacks.
            distance = max(size, J.k) - np.arange(size + 1)
            effects = _effects.of_overlap(J, r, size, by_distance.take(distance, mode="clip"))
            cross[sizes == size] = effects[overlaps[sizes == size]]
        mean_square = _effects.spectrum_of_kernel(J, by_distance, r)[r]
        prior = mean_square / comb(J.d, r) / _effects.mean_square_per_effect(J, r)
        return cross, np.full(cross.shape[1], prior)

    def _of_standouts(self, J: Johnson, r: int, items: np.ndarray, blanks: np.ndarray) -> tuple:
        C = self.covariance
        by_item = (self.X - C.shares) * C.u
        if r == 0:
            average_subset = np.r_[np.full(J.d, J.k / J.d), blanks] - C.shares
            return by_item @ average_subset[:, None], C.u @ average_subset**2
        if r == 1:
            cross = by_item[:, items] - by_item[:, : J.d].mean(axis=1, keepdims=True)
            return cross, C.u[items] * (1 - 2 / J.d) + C.u[: J.d].sum() / J.d**2
        return 0.0, 0.0

    def _of_relevance(self, J: Johnson, r: int, items: np.ndarray, blanks: np.ndarray) -> tuple:
        C = self.covariance
        rates, blank_rates = np.split(C.l, [J.d])
        b, blank_b = np.split(C.b, [J.d])
        X, blank_X = np.split(self.X, [J.d], axis=1)
        h = _effects.effect_weights(J, r)
        by_state = h[np.indices((2,) * r).sum(axis=0)]
        z, weights = _circle(J)
        p = J.k / J.d

        # Against a cell, an item is out of S or in it.
        exponent = (self.X - 2 * C.shares) @ C.b + blanks @ blank_b - abs(blank_X - blanks) @ blank_rates
        amplitude = C.w * np.exp(exponent)
        cross = np.empty((len(X), comb(len(items), r)))
        for rows in blocks(len(X), max(J.d * len(z), len(items) ** r)):
            outside = (1 - p) * np.exp(-rates * X[rows])
            inside = p * np.exp(b - rates * (1 - X[rows]))
            states = np.stack(np.broadcast_arrays(outside[:, None], inside[:, None] * z[:, None]))
            cross[rows] = _contract(amplitude[rows, None] * weights, states, by_state, items)

        # Between two subsets, an item is in neither, in one or in both.
        neither = (1 - p) ** 2
        one = p * (1 - p) * np.exp(b - rates)
        both = p**2 * np.exp(2 * b)
        prior = np.zeros(cross.shape[1])
        for u, weight in zip(z, weights, strict=True):
            states = np.stack(np.broadcast_arrays(neither, one * u, one * z[:, None], both * u * z[:, None]))
            prior += _contract(weight * weights, states[:, None], np.kron(by_state, by_state), items)[0]
        return cross, C.w * np.exp(2 * (blanks @ blank_b - C.shares @ C.b)) * prior


def _circle(J: Johnson) -> tuple[np.ndarray, np.ndarray]:
    """Points z and weights such that Σ weight·E[g(S) z^|S|] = E[g(S) | size k], for independent items.

    The rule is exact with more than max(k, d − k) points. Fewer confuse size k only with sizes over ten
    standard deviations away. An odd number avoids z = −1, where a factor can vanish.
    """
    exact = J.d - J.m + 1
    ten_deviations = 10 * isqrt(J.m) + 24  # of the size, with a margin
    count = min(exact, ten_deviations) | 1
    z = np.exp(2j * np.pi * np.arange(count) / count)
    p = J.k / J.d
    weights = z**-J.k
    return z, weights / (weights @ (1 - p + p * z) ** J.d).real


def _contract(weights: np.ndarray, states: np.ndarray, h: np.ndarray, items: np.ndarray) -> np.ndarray:
    """For each T, the sum over points of weights·Σ h[states of T]·Π_i states[state of item i, ..., i].

    `states` has axes (state, batch, point, item), and h has one axis for each item of T.
    """
    factors = states.sum(axis=0)
    weights = weights * factors.prod(axis=-1)
    shares = states[..., items] / factors[..., items]
    if h.ndim == 0:
        return h * weights.sum(axis=-1, keepdims=True).real
    left = np.tensordot(h, shares, 1) * weights[..., None]
    if h.ndim == 1:
        return left.sum(axis=-2).real
    first, second = np.triu_indices(len(items), 1)
    by_pair = np.concatenate(left, axis=1).mT @ np.concatenate(shares, axis=1)
    return by_pair.real[:, first, second]
