"""Learning the covariance of the Gaussian process: its prior, its likelihood, and the search."""

from collections.abc import Callable

import numpy as np
from scipy.linalg import cho_solve, lapack
from scipy.optimize import minimize

from subsetlab._numerics import _subsets
from subsetlab.estimators import _process
from subsetlab.estimators._measurements import Measurements
from subsetlab.estimators._process import Covariance, Parameters, cholesky, distances, item_spreads, top_level

Objective = Callable[[np.ndarray], tuple[float, np.ndarray]]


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
    variance = noise + _process.FLOOR
    repeats = data.rows - 1
    ratio = data.scatter / variance
    value = (repeats * np.log(variance) + ratio).sum() / 2
    return value, (repeats - ratio) * noise / variance / 2


def level_prior(top: int) -> tuple[np.ndarray, np.ndarray]:
    """Mean and precision of the log v_r: they tend to fall with r, and to do so without sharp bends."""
    bends = np.diff(np.eye(top), 2, axis=0)
    return -0.5 - np.arange(1.0, top + 1), (bends.T @ bends + np.eye(top) / top) / 9


def objective(data: Measurements) -> tuple[Objective, np.ndarray]:
    """The function θ ↦ (−log posterior, its gradient), and the prior mean of θ."""
    J = data.J
    X = _subsets.membership(J.d, data.subsets, float)
    Z = X - X.mean(axis=0)
    j = distances(X, X)
    spreads = item_spreads(data)
    level_mean, level_precision = level_prior(top_level(J))
    zeros = np.zeros(J.d)
    mean = Parameters(level_mean, -0.5, 0, 0, zeros, zeros, zeros).pack()

    def evaluate(theta: np.ndarray) -> tuple[float, np.ndarray]:
        C = Covariance(data, theta)
        relevance = C.relevance(X, X)
        noise = C.noise(X)
        K = C.by_distance().take(j)
        K += relevance
        value, G = misfit(K, noise / data.weights, data.y)
        extra, by_noise = scatter_misfit(data, noise)
        by_noise += noise * G.diagonal() / data.weights
        by_level = C.v * (C.levels @ np.bincount(j.ravel(), G.ravel(), J.m + 1))
        G *= relevance
        by_row = G.sum(axis=1)
        by_rate = 2 * C.l * ((G @ X * X).sum(axis=0) - by_row @ X)
        gradient = Parameters(
            log_v=by_level,
            log_w=by_row.sum(),
            log_noise=by_noise.sum(),
            log_rate=by_rate.sum(),
            rates=spreads.rate * by_rate,
            amplitudes=spreads.amplitude * 2 * (by_row + by_noise) @ Z,
            noise_slopes=spreads.noise_slope * by_noise @ Z,
        ).pack()
        away = Parameters.unpack(J, theta - mean)
        pull = away._replace(
            log_v=level_precision @ away.log_v, log_w=away.log_w / 4, log_noise=away.log_noise / 4
        ).pack()
        return value + extra + pull @ (theta - mean) / 2, gradient + pull

    return evaluate, mean


def learn(data: Measurements) -> Covariance:
    """The most probable covariance, by L-BFGS from the prior mean."""
    evaluate, start = objective(data)
    step = _rough_curvatures(data).pack() ** -0.5
    reach = _reach(data).pack()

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


def _rough_curvatures(data: Measurements) -> Parameters:
    """A guess at each second derivative. It sets the units of the search, and so only its speed."""
    J = data.J
    n = len(data)
    rows = data.rows.sum()
    spreads = item_spreads(data)
    shared = 1 + n / 40
    return Parameters(
        log_v=np.full(top_level(J), shared),
        log_w=shared,
        log_noise=shared + (rows - n) / 2,
        log_rate=shared,
        rates=np.full(J.d, 1 + spreads.rate**2 * n / 4 / J.d),
        amplitudes=np.full(J.d, 1 + spreads.amplitude**2 * 2 * J.m * rows / J.d),
        noise_slopes=np.full(J.d, 1 + spreads.noise_slope**2 * J.m * rows / 2 / J.d),
    )


def _reach(data: Measurements) -> Parameters:
    """How far the search may go from the prior mean. All but one bound only keep a line search finite.

    The exception is the shared rate. With every l near 0, the relevance term is a multiple of exp(b·z).
    The item effects would then move into b, whose uncertainty no interval counts.
    """
    by_item = np.full(data.J.d, 12.0)
    return Parameters(np.full(top_level(data.J), 14.0), 14, 14, 2, by_item, by_item, by_item)
