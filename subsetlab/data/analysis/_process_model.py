"""What the analysis asks of a Gaussian process: effects with their errors, and the variance of each level.

The effect of a set T of r items is a mean over all subsets, α_T = mean of f(S)·h(|S ∩ T|), with h a multiple
of the frame polynomial H_r. Being linear in f, it has a normal posterior. Its covariances with the relevance
term are means of products over items. Those are easy when items enter independently with probability k / d,
and a discrete Fourier transform in the number of items then picks out the subsets of size k. So nothing is
listed, and nothing is sampled.
"""

from math import comb, isqrt, sqrt

import numpy as np
from scipy import sparse
from scipy.linalg import block_diag
from scipy.optimize import minimize

from subsetlab import frame
from subsetlab.estimators.internals import (
    CONSTANT,
    Covariance,
    Measurements,
    Process,
    blocks,
    distances,
    learn,
    level_prior,
    membership,
    misfit,
    scatter_misfit,
)
from subsetlab.johnson import Johnson

TUNING = 800
"""The covariance is learnt from at most this many subsets. All subsets enter the posterior."""


class ProcessModel(Process):
    """A fitted Gaussian process, in standard units."""

    def __init__(self, data: Measurements, tuning: int = TUNING) -> None:
        super().__init__(data, learn(data.at_most(tuning)))
        self.top = data.J.m

    def effects(self, r: int, items: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Mean and std of α_T for the sets T of r ≤ 2 of `items`, in order. α_∅ is the average."""
        J, C = self.data.J, self.covariance
        scale = sqrt(J.level_dim(r) * J.size / (comb(J.d, r) * comb(J.d - 2 * r, J.k - r)))
        h = scale * frame.polynomial(J, r)
        coefficient_variance = C.v[r - 1] / J.level_dim(r) if r else CONSTANT
        sets = items[_sets(len(items), r)]
        cross = coefficient_variance * h[self.X.astype(np.int8)[:, sets].sum(axis=2, dtype=np.int8)]
        for rows in blocks(len(cross), max(J.d * len(_circle(J)[0]), len(items) ** r)):
            cross[rows] += _relevance_with_data(C, self.X[rows], h, items)
        return self.condition(cross.T, coefficient_variance * scale**2 + _relevance_variance(C, h, items))

    def pair_strength(self) -> np.ndarray:
        """For each item, a rough size of its largest pair effect: a sum of what single items leave over."""
        J = self.data.J
        residuals = self.data.y - self.X @ self.effects(1, np.arange(J.d))[0]
        X = sparse.csr_array(self.X if J.k == J.m else 1 - self.X)
        sums = abs(sparse.triu(X.T @ (sparse.diags_array(residuals - residuals.mean()) @ X), 1))
        return (sums + sums.T).max(axis=1).toarray().ravel()

    def variances(self) -> tuple[np.ndarray, float]:
        """The posterior means of ‖P_r f‖², and the noise variance.

        The relevance term mixes the levels, so they and the noise are fitted again without it. With g_r the
        slope of −log likelihood in log v_r, the posterior mean is v_r (1 − 2 g_r / dim V_r).
        """
        J, levels = self.data.J, self.covariance.levels
        centre, precision = level_prior(len(levels))
        centre, precision = np.r_[centre, 0], block_diag(precision, 1 / 4)

        def slopes(data: Measurements, logs: np.ndarray) -> tuple[float, np.ndarray]:
            X = membership(J.d, data.subsets, float)
            j, v, noise = distances(X, X), np.exp(logs[:-1]), np.full(len(X), np.exp(logs[-1]))
            value, G = misfit((CONSTANT + v @ levels).take(j), noise / data.weights, data.y)
            extra, by_noise = scatter_misfit(data, noise)
            by_level = v * (levels @ np.bincount(j.ravel(), G.ravel(), J.m + 1))
            return value + extra, np.r_[by_level, by_noise.sum() + G.diagonal() @ (noise / data.weights)]

        def objective(logs: np.ndarray) -> tuple[float, np.ndarray]:
            (value, slope), pull = slopes(some, logs), precision @ (logs - centre)
            return value + pull @ (logs - centre) / 2, slope + pull

        some, bounds = self.data.at_most(TUNING), [(-20, 6)] * len(centre)
        logs = minimize(objective, centre, jac=True, bounds=bounds, options={"gtol": 0.01}).x
        # The noise takes the same step, with the number of rows for its dimension.
        dims = np.array([*map(J.level_dim, range(1, len(logs))), self.data.rows.sum()], float)
        parts = np.exp(logs) * np.maximum(1 - 2 * slopes(self.data, logs)[1] / dims, 0)
        return parts[:-1], float(parts[-1])


def _sets(count: int, r: int) -> np.ndarray:
    return np.column_stack(np.triu_indices(count, 1)) if r == 2 else np.arange(count * r).reshape(count**r, r)


def _circle(J: Johnson) -> tuple[np.ndarray, np.ndarray]:
    """Points z and weights such that Σ weight·E[g(S) z^|S|] = E[g(S) | size k], for independent items.

    The rule is exact with more than max(k, d − k) points. Fewer confuse size k only with sizes over ten
    standard deviations away. An odd number avoids z = −1, where a factor can vanish.
    """
    count = min(J.d - J.m + 1, 10 * isqrt(J.m) + 24) | 1
    z, p = np.exp(2j * np.pi * np.arange(count) / count), J.k / J.d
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
    return (np.concatenate(left, axis=1).mT @ np.concatenate(shares, axis=1)).real[:, first, second]


def _relevance_with_data(C: Covariance, X: np.ndarray, h: np.ndarray, items: np.ndarray) -> np.ndarray:
    """The covariance of the relevance term at each row of X with its own effects."""
    (z, weights), p, r = _circle(C.J), C.J.k / C.J.d, len(h) - 1
    outside, inside = (1 - p) * np.exp(-C.l * X), p * np.exp(C.b - C.l * (1 - X))
    states = np.stack(np.broadcast_arrays(outside[:, None], inside[:, None] * z[:, None]))
    amplitude = C.w * np.exp((X - 2 * C.shares) @ C.b)
    return _contract(amplitude[:, None] * weights, states, h[np.indices((2,) * r).sum(axis=0)], items)


def _relevance_variance(C: Covariance, h: np.ndarray, items: np.ndarray) -> np.ndarray:
    """The prior variance of the relevance term's effects. An item is in neither subset, one or both."""
    (z, weights), p, r = _circle(C.J), C.J.k / C.J.d, len(h) - 1
    by_state = h[np.indices((2,) * r).sum(axis=0)]
    one, both = p * (1 - p) * np.exp(C.b - C.l), p**2 * np.exp(2 * C.b)
    total = np.zeros(comb(len(items), r))
    for u, weight in zip(z, weights, strict=True):
        states = np.stack(np.broadcast_arrays((1 - p) ** 2, one * u, one * z[:, None], both * u * z[:, None]))
        total += _contract(weight * weights, states[:, None], np.kron(by_state, by_state), items)[0]
    return C.w * np.exp(-2 * C.shares @ C.b) * total
