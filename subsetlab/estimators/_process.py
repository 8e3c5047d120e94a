"""The Gaussian process behind HarmonicGP, in standard units: its covariance and its posterior.

With x the membership vector of a subset, z = x − (its mean over the data) and j the Johnson distance,

    Cov(f(x), f(x')) = CONSTANT + Σ_r v_r K_r(j) / dim V_r + w exp(b·z + b·z' − Σ_i l_i |x_i − x'_i|)

and a row of weight 1 has noise of variance σ² exp(2 b·z + c·z). The last term is the relevance term.
"""

from typing import NamedTuple, Self

import numpy as np
from scipy.linalg import cho_solve, lapack, solve_triangular

from subsetlab import harmonics
from subsetlab._numerics import _subsets
from subsetlab.estimators._measurements import Measurements
from subsetlab.johnson import Johnson

CONSTANT = 10.0
"""The prior variance of the intercept: wide, since y has variance 1."""

LEVELS = 8
"""Levels that get a variance of their own. The relevance term reaches all the higher ones."""

FLOOR = 1e-6
"""Added to the variance of each pooled response, so that noiseless data leave K positive definite."""


class Parameters(NamedTuple):
    """What is learnt, by name. The optimiser sees the same numbers packed into one vector θ.

    The entries for items are in units of their prior standard deviations, which `item_spreads` gives.
    """

    log_v: np.ndarray  # the variance of each level
    log_w: float  # the variance of the relevance term
    log_noise: float  # σ²
    log_rate: float  # the part of log l_i that all items share
    rates: np.ndarray  # the rest of each log l_i
    amplitudes: np.ndarray  # b
    noise_slopes: np.ndarray  # c

    def pack(self) -> np.ndarray:
        return np.hstack(self)

    @classmethod
    def unpack(cls, J: Johnson, theta: np.ndarray) -> Self:
        top = top_level(J)
        log_v, shared, by_item = np.split(theta, [top, top + 3])
        log_w, log_noise, log_rate = shared
        rates, amplitudes, noise_slopes = by_item.reshape(3, J.d)
        return cls(log_v, log_w, log_noise, log_rate, rates, amplitudes, noise_slopes)


class Spreads(NamedTuple):
    """The prior standard deviations of the parameters that each item has."""

    rate: float  # of log l_i
    amplitude: float  # of b_i
    noise_slope: float  # of c_i


def item_spreads(data: Measurements) -> Spreads:
    """How far each item may depart from the others.

    The spreads of b and c are divided among the items in which two random subsets differ. With few subsets
    for each item, l and b could fit the noise, so their priors narrow: l below 1.5 subsets an item, and b
    below 4. These numbers, 0.16 and 0.6 were tuned on simulated targets and on the real slices that
    benchmarks/gaussian_process.py lists as informing the priors.
    """
    subsets_per_item = len(data) / data.J.d
    share = differing_items(data.J) ** -0.5
    return Spreads(
        rate=min(1, subsets_per_item / 1.5) ** 2,
        amplitude=0.16 * min(1, subsets_per_item / 4) * share,
        noise_slope=0.6 * share,
    )


def differing_items(J: Johnson) -> float:
    """The mean number of items that are in just one of two random subsets: 2 k (d − k) / d."""
    return 2 * J.degree / J.d


def top_level(J: Johnson) -> int:
    """The highest level with a variance of its own."""
    return min(J.m, LEVELS)


def level_kernels(J: Johnson) -> np.ndarray:
    """K_r(j) / dim V_r, with a row for each level r from 1 and a column for each distance j."""
    return np.array([harmonics.kernel(J, r) / float(J.level_dim(r)) for r in range(1, top_level(J) + 1)])


class Covariance:
    """The covariance of f and the variance of the noise, at the packed `Parameters` θ."""

    def __init__(self, data: Measurements, theta: np.ndarray) -> None:
        parameters = Parameters.unpack(data.J, theta)
        spreads = item_spreads(data)
        self.J = data.J
        self.levels = level_kernels(data.J)
        self.shares = np.bincount(data.subsets.ravel(), minlength=data.J.d) / len(data)
        self.v = np.exp(parameters.log_v)
        self.w = np.exp(parameters.log_w)
        self.sigma2 = np.exp(parameters.log_noise)
        self.l = np.exp(parameters.log_rate + spreads.rate * parameters.rates) / differing_items(data.J)
        self.b = spreads.amplitude * parameters.amplitudes
        self.c = spreads.noise_slope * parameters.noise_slopes

    def by_distance(self) -> np.ndarray:
        """The constant and the levels, at each Johnson distance."""
        return CONSTANT + self.v @ self.levels

    def relevance(self, A: np.ndarray, B: np.ndarray) -> np.ndarray:
        """The relevance term, between rows of membership. For bits, |x − x'| = x + x' − 2 x x'."""
        linear = self.b - self.l
        constant = np.log(self.w) - 2 * self.shares @ self.b
        exponent = (A * (2 * self.l)) @ B.T
        exponent += (A @ linear + constant)[:, None]
        exponent += B @ linear
        return np.exp(exponent, out=exponent)

    def between(self, A: np.ndarray, B: np.ndarray) -> np.ndarray:
        """The covariance of f between rows of membership."""
        K = self.relevance(A, B)
        K += self.by_distance().take(distances(A, B))
        return K

    def variance(self, X: np.ndarray) -> np.ndarray:
        """The prior variance of f at each row of membership."""
        return self.by_distance()[0] + self.w * np.exp(2 * (X - self.shares) @ self.b)

    def noise(self, X: np.ndarray) -> np.ndarray:
        """The variance of the noise at each row of membership, for a weight of 1."""
        return self.sigma2 * np.exp((X - self.shares) @ (2 * self.b + self.c))


class Process:
    """The posterior of f, given the data and a covariance."""

    def __init__(self, data: Measurements, covariance: Covariance) -> None:
        self.data = data
        self.covariance = covariance
        self.X = _subsets.membership(data.J.d, data.subsets, float)
        self.noise = covariance.noise(self.X)
        self.factor = cholesky(covariance.between(self.X, self.X), self.noise / data.weights)
        self.alpha = cho_solve((self.factor, True), data.y, check_finite=False)

    def predict(self, S: np.ndarray, *, std: bool = True) -> tuple[np.ndarray, np.ndarray]:
        """The mean and the standard deviation of f at each subset. The latter is left 0 unless `std`."""
        d = self.data.J.d
        mean = np.empty(len(S))
        spread = np.zeros(len(S))
        for rows in _subsets.blocks(len(S), max(len(self.X), d), 4 * _subsets.BLOCK):
            X = _subsets.membership(d, S[rows], float)
            cross = self.covariance.between(X, self.X)
            if std:
                mean[rows], spread[rows] = self.condition(cross, self.covariance.variance(X))
            else:
                mean[rows] = cross @ self.alpha
        return mean, spread

    def condition(self, cross: np.ndarray, prior: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Mean and standard deviation of linear functions of f, from their covariances with the data."""
        half = solve_triangular(self.factor, cross.T, lower=True, check_finite=False)
        explained = np.einsum("ij,ij->j", half, half)
        return cross @ self.alpha, np.sqrt(np.maximum(prior - explained, 0))


def distances(A: np.ndarray, B: np.ndarray) -> np.ndarray:
    """The Johnson distances k − |S ∩ S'| between rows of membership."""
    return (A[0].sum() - A @ B.T).astype(np.intp)


def cholesky(K: np.ndarray, noise: np.ndarray) -> np.ndarray:
    """The lower factor of K + diag(noise), in the place of K."""
    rounding = 1e-12 * K.diagonal()
    K.flat[:: len(K) + 1] += noise + FLOOR + rounding
    factor, failed = lapack.dpotrf(K.T, lower=True, overwrite_a=True)
    if failed:
        raise np.linalg.LinAlgError("The covariance is not positive definite.")
    return factor
