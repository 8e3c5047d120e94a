"""Learning the covariance of the Gaussian process: fit each hypothesis, then average over them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.linalg import cho_solve, solve_triangular
from scipy.optimize import minimize
from scipy.special import logsumexp, softmax

from subsetlab._numerics import _subsets
from subsetlab.estimators import _process
from subsetlab.estimators._measurements import Measurements
from subsetlab.estimators._prior import (
    ADDITIVE,
    LEVELS_ALONE,
    UNEVEN_ADDITIVE,
    Hypothesis,
    Odds,
    Prior,
    Slopes,
)
from subsetlab.estimators._process import Covariance, Process, cholesky, distances, inverse, level_kernels

HOPELESS = 25.0
"""Where interactions raise the log evidence by this much, no additive hypothesis is tried further."""

CLOSE_ENOUGH = 0.03
"""The search stops within about this many posterior standard deviations of the mode."""

MOST_EVALUATIONS = 150
"""It also stops after about this many values of the misfit, each of which costs a factorisation."""

REMEMBERED_STEPS = 40
"""The past steps from which L-BFGS estimates the curvature."""

SINGULAR_MISFIT = 1e12
"""Stands for an infinite misfit where a covariance cannot be factorised, so that the search steps back."""

REACH = 6.0
SLOPE_REACH = 12.0
SHARED_RATE_REACH = 2.0
"""How far a parameter may go, in prior standard deviations: most of them, b and c, and the shared rate."""

LOG_VARIANCE_REACH = 14.0
"""The same for log σ² and log v_1, which allows a factor of about a million either way."""


class Learnt(NamedTuple):
    """A covariance, and the log of the marginal likelihood of the data, up to a constant."""

    covariance: Covariance
    evidence: float


class Posterior:
    """The posterior of θ under one hypothesis."""

    def __init__(self, data: Measurements, hypothesis: Hypothesis) -> None:
        self.data = data
        self.prior = Prior(data, hypothesis)
        self.X = _subsets.membership(data.J.d, data.subsets, float)
        self.Z = self.X - self.prior.shares
        self.j = distances(self.X, self.X)
        self.levels = level_kernels(data.J)
        self.shared_terms = data.shared_terms()

    def misfit(self, theta: np.ndarray) -> tuple[float, np.ndarray]:
        """−log (likelihood × prior), up to a constant, and its gradient."""
        data = self.data
        C = self.prior.covariance(theta)
        relevance, noise, factor, alpha = self._factorise(C)
        variance = noise + _process.FLOOR
        repeats = data.rows - 1
        of_means = data.y @ alpha / 2 + np.log(factor.diagonal()).sum()
        of_scatter = (repeats * np.log(variance) + data.scatter / variance).sum() / 2

        G = inverse(factor)  # The gradient in K is (K⁻¹ − α αᵀ) / 2.
        G -= np.outer(alpha, alpha)
        G /= 2
        by_noise = noise * (G.diagonal() / data.weights + (repeats - data.scatter / variance) / variance / 2)
        by_distance = np.bincount(self.j.ravel(), G.ravel(), data.J.m + 1)
        slopes = Slopes.of_levels(by_noise.sum(keepdims=True), C.v * (self.levels @ by_distance))
        if self.prior.uneven:
            slopes = slopes._replace(log_u=C.u * (G @ self.Z * self.Z).sum(axis=0), c=by_noise @ self.Z)
        if self.prior.relevant:
            G *= relevance
            by_row = G.sum(axis=1)
            slopes = slopes._replace(
                log_w=by_row.sum(keepdims=True),
                log_l=2 * C.l * ((G @ self.X * self.X).sum(axis=0) - by_row @ self.X),
                b=2 * (by_row + by_noise) @ self.Z,
            )
        penalty, pull = self.prior.penalty(theta)
        return of_means + of_scatter + penalty, self.prior.chain(slopes) + pull

    def information_root(self, theta: np.ndarray) -> np.ndarray:
        """A matrix V such that VᵀV is the average information about θ, which stands in for the Hessian.

        The cells' means give αᵀ ∂K K⁻¹ ∂K α / 2. Their scatter gives (rows − 1) / 2 about each log noise.
        """
        X = self.X
        Z = self.Z
        C = self.prior.covariance(theta)
        relevance, noise, factor, alpha = self._factorise(C)
        residuals = (noise / self.data.weights * alpha)[:, None]
        by_level = np.column_stack([level.take(self.j) @ alpha for level in self.levels])
        moves = Slopes.of_levels(residuals, C.v * by_level)  # ∂K α
        if self.prior.uneven:
            moves = moves._replace(log_u=Z * (C.u * (alpha @ Z)), c=Z * residuals)
        if self.prior.relevant:
            whole = (relevance @ alpha)[:, None]
            with_item = relevance @ (X * alpha[:, None])
            moves = moves._replace(
                log_w=whole,
                log_l=C.l * (2 * X * with_item - X * whole - with_item),
                b=Z * (whole + 2 * residuals) + with_item - C.shares * whole,
            )
        of_means = solve_triangular(factor, self.prior.chain(moves), lower=True, check_finite=False)

        repeated = self.data.rows > 1
        root = np.sqrt(self.data.rows[repeated, None] - 1)
        still = Slopes(*(0 * part[repeated] for part in moves))
        in_noise = still._replace(log_sigma2=root)
        if self.prior.uneven:
            in_noise = in_noise._replace(c=root * Z[repeated])
        if self.prior.relevant:
            in_noise = in_noise._replace(b=2 * root * Z[repeated])
        return np.vstack([of_means, self.prior.chain(in_noise)]) / np.sqrt(2)

    def _factorise(self, C: Covariance) -> tuple[np.ndarray | float, np.ndarray, np.ndarray, np.ndarray]:
        """The relevance term, the noise, the Cholesky factor of the cells' covariance K, and α = K⁻¹ y."""
        relevance = C.relevance(self.X, self.X) if C.w else 0.0
        noise = C.noise(self.X)
        K = C.by_distance().take(self.j)
        K += self.shared_terms + relevance
        if self.prior.uneven:
            K += (self.Z * C.u) @ self.Z.T
        factor = cholesky(K, noise / self.data.weights)
        return relevance, noise, factor, cho_solve((factor, True), self.data.y, check_finite=False)


def learn(data: Measurements, odds: Odds) -> Learnt:
    """The posterior mean of the covariance, over hypotheses that have these prior probabilities."""
    fits: dict[Hypothesis, Learnt] = {}
    for hypothesis, probability in odds.items():
        if hypothesis == UNEVEN_ADDITIVE and fits[LEVELS_ALONE].evidence > fits[ADDITIVE].evidence + HOPELESS:
            continue
        covariance, evidence = _fit(data, hypothesis)
        fits[hypothesis] = Learnt(covariance, evidence + np.log(probability))
    learnt = _average(list(fits.values()))
    learnt.covariance.doubt = _doubt(data, learnt.covariance)
    return learnt


def _doubt(data: Measurements, covariance: Covariance) -> float:
    """How far the log of the ratio of noise to signal may be off, from its Fisher information.

    Each eigenvalue of noise·K⁻¹ is the share of noise in one direction of the data, and is 1 in the
    directions that tell replicates apart. With the overall scale unknown, the information is half their
    sum of squares about their mean. The priors of the two variances add about 1/2.
    """
    process = Process(data, covariance)
    root = np.sqrt(process.noise / data.weights)
    shares = root[:, None] * inverse(process.factor) * root
    repeats = (data.rows - 1).sum()
    total = shares.trace() + repeats
    squares = (shares**2).sum() + repeats
    information = (squares - total**2 / data.rows.sum()) / 2
    return float((information + 1 / 2) ** -0.5)


def _fit(data: Measurements, hypothesis: Hypothesis) -> Learnt:
    """The most probable covariance under a hypothesis, by L-BFGS, and Laplace's estimate of the evidence."""
    posterior = Posterior(data, hypothesis)
    prior = posterior.prior
    start = np.zeros(prior.size)
    start[:2] = -1  # Noise and items begin with about a third of the variance each.
    # Steps are measured against the curvatures at the start, which only speeds the search.
    step = (1 + (posterior.information_root(start) ** 2).sum(axis=0)) ** -0.5
    reach = _reach(prior)

    def scaled(x: np.ndarray) -> tuple[float, np.ndarray]:
        try:
            value, gradient = posterior.misfit(start + step * x)
        except np.linalg.LinAlgError:
            return SINGULAR_MISFIT, np.zeros_like(x)
        return value, step * gradient

    options = {"maxcor": REMEMBERED_STEPS, "maxfun": MOST_EVALUATIONS, "ftol": 0, "gtol": CLOSE_ENOUGH}
    bounds = np.c_[-reach / step, reach / step]
    found = minimize(scaled, 0 * start, jac=True, method="L-BFGS-B", bounds=bounds, options=options)
    theta = start + step * found.x
    V = posterior.information_root(theta)
    information = V.T @ V if len(V) > prior.size else V @ V.T
    occam = np.linalg.slogdet(np.eye(len(information)) + information)[1] / 2
    return Learnt(prior.covariance(theta), -found.fun - occam)


def _reach(prior: Prior) -> np.ndarray:
    """How far the search may go from its start. All but one bound only keep a line search finite.

    The exception is the shared rate. With every l near 0, the relevance term is a multiple of exp(b·z).
    The item effects would then move into b, whose uncertainty no interval counts.
    """
    reach = prior.unpack(np.full(prior.size, REACH))
    reach.log_noise[:] = LOG_VARIANCE_REACH
    reach.log_items[:] = LOG_VARIANCE_REACH
    reach.amplitudes[:] = SLOPE_REACH
    reach.noise_slopes[:] = SLOPE_REACH
    reach.shared_rate[:] = SHARED_RATE_REACH
    return reach.pack()


def _average(fits: Sequence[Learnt]) -> Learnt:
    """Weigh each variance by the posterior probability of its hypothesis.

    Of all predictions that are linear in y, the best under a mixture of processes is that of the mean
    covariance. Only one hypothesis has a relevance term, so the mean is again a `Covariance`.
    """
    evidences = [fit.evidence for fit in fits]
    probabilities = softmax(evidences)
    parts = [fit.covariance for fit in fits]
    relevant = max(parts, key=lambda C: C.w)
    noise_slopes = probabilities @ [2 * C.b + C.c for C in parts]
    mean = Covariance(
        J=relevant.J,
        shares=relevant.shares,
        v=probabilities @ [C.v for C in parts],
        u=probabilities @ [C.u for C in parts],
        w=probabilities @ [C.w for C in parts],
        l=relevant.l,
        b=relevant.b,
        sigma2=probabilities @ [C.sigma2 for C in parts],
        c=noise_slopes - 2 * relevant.b,
    )
    return Learnt(mean, float(logsumexp(evidences)))
