"""The Gaussian process behind HarmonicGP, in standard units: its covariance, likelihood and posterior.

With x the membership vector of a subset, z = x − (its mean over the data) and j the Johnson distance,

    Cov(f(x), f(x')) = CONSTANT + Σ_r v_r K_r(j) / dim V_r + w exp(b·z + b·z' − Σ_i l_i |x_i − x'_i|)

and a row of weight 1 has noise of variance σ² exp(2 b·z + c·z).
"""

from collections.abc import Callable

import numpy as np
from scipy.linalg import cho_solve, lapack, solve_triangular
from scipy.optimize import minimize

from subsetlab import harmonics
from subsetlab._numerics import _subsets
from subsetlab.estimators._measurements import Measurements

Objective = Callable[[np.ndarray], tuple[float, np.ndarray]]

CONSTANT = 10.0
"""The prior variance of the intercept: wide, since y has variance 1."""

LEVELS = 8
"""Levels that get a variance of their own. The relevance term reaches all the higher ones."""

FLOOR = 1e-6
"""Added to the variance of each pooled response, so that noiseless data leave K positive definite."""


def spreads(data: Measurements) -> np.ndarray:
    """The prior standard deviations of each log l_i, b_i and c_i, as a column.

    Those of b and c are divided among the items in which two random subsets differ. With few subsets for
    each item, l and b could fit the noise, so their priors narrow.
    """
    differing, support = 2 * data.J.degree / data.J.d, len(data) / data.J.d
    return np.c_[
        [min(1, support / 1.5) ** 2, 0.16 * min(1, support / 4) / differing**0.5, 0.6 / differing**0.5]
    ]


class Covariance:
    """The covariance and the noise at θ = (log v_r, log w, log σ², shared log l, then l, b, c by item).

    The entries for items are scaled so that each has a standard normal prior.
    """

    def __init__(self, data: Measurements, theta: np.ndarray) -> None:
        J, top = data.J, min(data.J.m, LEVELS)
        self.J, self.theta = J, theta
        self.levels = np.array([harmonics.kernel(J, r) / float(J.level_dim(r)) for r in range(1, top + 1)])
        self.shares = np.bincount(data.subsets.ravel(), minlength=J.d) / len(data)
        self.spreads = spreads(data)
        log_l, self.b, self.c = self.spreads * theta[top + 3 :].reshape(3, J.d)
        self.v, (self.w, self.sigma2) = np.exp(theta[:top]), np.exp(theta[top : top + 2])
        self.l = np.exp(theta[top + 2] + log_l) * J.d / (2 * J.degree)

    def by_distance(self) -> np.ndarray:
        return CONSTANT + self.v @ self.levels

    def relevance(self, A: np.ndarray, B: np.ndarray) -> np.ndarray:
        """The last term, between rows of membership. For bits, |x − x'| = x + x' − 2 x x'."""
        exponent = (A * (2 * self.l)) @ B.T
        exponent += (A @ (self.b - self.l) - 2 * self.shares @ self.b + np.log(self.w))[:, None]
        exponent += B @ (self.b - self.l)
        return np.exp(exponent, out=exponent)

    def variance(self, X: np.ndarray) -> np.ndarray:
        return self.by_distance()[0] + self.w * np.exp(2 * (X - self.shares) @ self.b)

    def noise(self, X: np.ndarray) -> np.ndarray:
        return self.sigma2 * np.exp((X - self.shares) @ (2 * self.b + self.c))


class Process:
    """The posterior of f, given the data and a covariance."""

    def __init__(self, data: Measurements, covariance: Covariance) -> None:
        self.data, self.covariance = data, covariance
        self.X = X = _subsets.membership(data.J.d, data.subsets, float)
        self.noise = covariance.noise(X)
        self.factor = cholesky(self._between(X), self.noise / data.weights)
        self.alpha = cho_solve((self.factor, True), data.y, check_finite=False)

    def predict(self, S: np.ndarray, *, std: bool = True) -> tuple[np.ndarray, np.ndarray]:
        """The mean and the standard deviation of f at each subset. The latter is left 0 unless `std`."""
        mean, spread, d = np.empty(len(S)), np.zeros(len(S)), self.data.J.d
        for rows in _subsets.blocks(len(S), max(len(self.X), d), 4 * _subsets.BLOCK):
            X = _subsets.membership(d, S[rows], float)
            cross = self._between(X)
            if std:
                mean[rows], spread[rows] = self.condition(cross, self.covariance.variance(X))
            else:
                mean[rows] = cross @ self.alpha
        return mean, spread

    def condition(self, cross: np.ndarray, prior: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Mean and standard deviation of linear functions of f, from their covariances with the data."""
        half = solve_triangular(self.factor, cross.T, lower=True, check_finite=False)
        return cross @ self.alpha, np.sqrt(np.maximum(prior - np.einsum("ij,ij->j", half, half), 0))

    def _between(self, X: np.ndarray) -> np.ndarray:
        K = self.covariance.relevance(X, self.X)
        K += self.covariance.by_distance().take(distances(X, self.X))
        return K


def distances(A: np.ndarray, B: np.ndarray) -> np.ndarray:
    return (A[0].sum() - A @ B.T).astype(np.intp)


def cholesky(K: np.ndarray, noise: np.ndarray) -> np.ndarray:
    """The lower factor of K + diag(noise), in the place of K."""
    K.flat[:: len(K) + 1] += noise + FLOOR + 1e-12 * K.diagonal()
    factor, failed = lapack.dpotrf(K.T, lower=True, overwrite_a=True)
    if failed:
        raise np.linalg.LinAlgError("The covariance is not positive definite.")
    return factor


def misfit(K: np.ndarray, noise: np.ndarray, y: np.ndarray) -> tuple[float, np.ndarray]:
    """−log N(y; 0, K + diag(noise)), up to a constant, and its gradient in K: (K⁻¹ − α αᵀ) / 2."""
    factor = cholesky(K, noise)
    alpha = cho_solve((factor, True), y, check_finite=False)
    value = y @ alpha / 2 + np.log(factor.diagonal()).sum()
    lower = lapack.dpotri(factor, lower=True, overwrite_c=True)[0]
    gradient = np.add(lower.T, lower, order="C")
    np.fill_diagonal(gradient, lower.diagonal())
    gradient -= np.outer(alpha, alpha)
    gradient /= 2
    return value, gradient


def scatter_misfit(data: Measurements, noise: np.ndarray) -> tuple[float, np.ndarray]:
    """What the scatter of replicates adds to −log likelihood, and its gradient in each log noise."""
    variance, repeats = noise + FLOOR, data.rows - 1
    ratio = data.scatter / variance
    return (repeats * np.log(variance) + ratio).sum() / 2, (repeats - ratio) * noise / variance / 2


def level_prior(top: int) -> tuple[np.ndarray, np.ndarray]:
    """Mean and precision of the log v_r: they tend to fall with r, and to do so without sharp bends."""
    bends = np.diff(np.eye(top), 2, axis=0)
    return -0.5 - np.arange(1.0, top + 1), (bends.T @ bends + np.eye(top) / top) / 9


def objective(data: Measurements) -> tuple[Objective, np.ndarray]:
    """The function θ ↦ (−log posterior, its gradient), and the prior mean of θ."""
    X, top = _subsets.membership(data.J.d, data.subsets, float), min(data.J.m, LEVELS)
    Z, j = X - X.mean(axis=0), distances(X, X)
    level_mean, level_precision = level_prior(top)
    mean = np.r_[level_mean, -0.5, 0, 0, np.zeros(3 * data.J.d)]
    precision = np.r_[1 / 4, 1 / 4, 1, np.ones(3 * data.J.d)]

    def evaluate(theta: np.ndarray) -> tuple[float, np.ndarray]:
        C = Covariance(data, theta)
        R, noise = C.relevance(X, X), C.noise(X)
        K = C.by_distance().take(j)
        K += R
        value, G = misfit(K, noise / data.weights, data.y)
        extra, by_noise = scatter_misfit(data, noise)
        by_noise += noise * G.diagonal() / data.weights
        by_level = C.v * (C.levels @ np.bincount(j.ravel(), G.ravel(), data.J.m + 1))
        G *= R
        by_row = G.sum(axis=1)
        by_l = 2 * C.l * ((G @ X * X).sum(axis=0) - by_row @ X)
        by_item = C.spreads * [by_l, 2 * (by_row + by_noise) @ Z, by_noise @ Z]
        gradient = np.r_[by_level, by_row.sum(), by_noise.sum(), by_l.sum(), by_item.ravel()]
        pull = np.r_[level_precision @ (theta - mean)[:top], precision * (theta - mean)[top:]]
        return value + extra + pull @ (theta - mean) / 2, gradient + pull

    return evaluate, mean


def learn(data: Measurements) -> Covariance:
    """The most probable covariance, by L-BFGS from the prior mean."""
    evaluate, start = objective(data)
    shared = len(start) - 3 * data.J.d
    # Steps are measured against rough curvatures, and the wide bounds only keep a line search finite.
    n, rows, J = len(data), data.rows.sum(), data.J
    by_item = spreads(data)[:, 0] ** 2 * [n / 4, 2 * J.m * rows, J.m * rows / 2] / J.d
    curvature = 1 + np.r_[np.full(shared, n / 40), np.repeat(by_item, J.d)]
    curvature[shared - 2] += (rows - n) / 2
    step, reach = curvature**-0.5, np.where(np.arange(len(start)) < shared, 14.0, 12.0)
    # With every l near 0, the relevance term is a multiple of exp(b·z). The item effects would then move
    # into b, whose uncertainty no interval counts.
    reach[shared - 1] = 2

    def scaled(x: np.ndarray) -> tuple[float, np.ndarray]:
        try:
            value, gradient = evaluate(start + step * x)
        except np.linalg.LinAlgError:
            return 1e12, np.zeros_like(x)
        return value, step * gradient

    options = {"maxcor": 40, "maxfun": 150, "ftol": 0, "gtol": 0.03}
    bounds = np.c_[-reach / step, reach / step]
    x = minimize(scaled, 0 * start, jac=True, method="L-BFGS-B", bounds=bounds, options=options).x
    return Covariance(data, start + step * x)
