"""Bounds on the minimax risk from both sides, with no unknown constant. None of this is from the paper.

Given the subsets of a sample, both bounds are exact. So only subsets are drawn: no function, and no noise.

From above, the minimax risk is at most the worst risk of one estimator, `HarmonicRidge` with the least
favourable profile. Averaged over samples, its squared bias treats all functions of a level alike, so it
is Σ_r β_r ‖P_r f‖². Its worst risk is therefore its variance plus B · max_r β_r / γ_r^s.

From below, the van Trees inequality says that no estimator has a worst risk below the `design.risk` of a
Gaussian prior that has the same Fisher information as some smooth prior inside the ellipsoid.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from subsetlab import harmonics, limits, theory
from subsetlab._checks import Seed, finite, generator, integer, within
from subsetlab._numerics import Floats
from subsetlab._numerics._counts import uniform_counts
from subsetlab.design._evaluation import negligible, pool
from subsetlab.design._prior import Prior
from subsetlab.johnson import Johnson
from subsetlab.simulate._repeats import mean_and_error, stream
from subsetlab.theory import Setting
from subsetlab.theory._ellipsoid import axes
from subsetlab.theory._learning import level_dims
from subsetlab.theory._pinsker import proven_bounds

_LARGE_ORDER = 100
"""From this order on, three terms of its expansion give the zero of a Bessel function to 1e-6, from above."""

_RECURRENCE_TERMS = 60
"""Below that order, so many terms of the recurrence give it to rounding."""


class Bracket(NamedTuple):
    """Two simulated bounds, between which the minimax risk lies.

    Attributes
    ----------
    low, high : float
        The lower and the upper bound.
    low_error, high_error : float
        Their standard errors. They are NaN after one repeat, and 0 where a closed form gives the bound.

    Examples
    --------
    >>> import subsetlab as sl
    >>> bracket = sl.simulate.minimax_bracket(sl.Setting(d=7, k=3, n=30), repeats=5)
    >>> bracket.low < bracket.high
    True
    """

    low: float
    high: float
    low_error: float
    high_error: float


def minimax_bracket(setting: Setting, repeats: int = 20, seed: int = 0) -> Bracket:
    """Bound the minimax risk from both sides, by simulation. It is not from the paper.

    The lower bound holds for every estimator, under Gaussian noise. The upper bound is the worst risk of
    `HarmonicRidge` with the least favourable profile. Each gives way to a closed form that is better.

    Parameters
    ----------
    setting : Setting
        The problem. A repeat takes a time that grows with the cube of min(n, N).
    repeats : int, default 20
        How many samples of subsets to draw.
    seed : int, default 0
        The seed of the study.

    Returns
    -------
    Bracket
        `low` and `high`, with their standard errors `low_error` and `high_error`.

    Examples
    --------
    >>> import subsetlab as sl
    >>> bracket = sl.simulate.minimax_bracket(sl.Setting(d=12, k=4, n=2500), repeats=3)
    >>> round(bracket.low, 2), round(bracket.high, 2)
    (0.05, 0.05)
    """
    repeats = integer("repeats", repeats, 1)
    within(repeats, limits.MAX_REPEATS, "repetitions", "Split the study into runs with different seeds.")
    return bracket_summary(setting, [bracket_trial(setting, stream(seed, i)) for i in range(repeats)])


def bracket_trial(setting: Setting, rng: Seed = None) -> Floats:
    """One repeat of `minimax_bracket`, for running it in instalments or through `repeat`.

    Parameters
    ----------
    setting : Setting
        The problem: d, k, n, s, B and σ.
    rng : int or numpy.random.Generator, optional
        A seed, or the source of random numbers.

    Returns
    -------
    ndarray of shape (m + 1,)
        For one sample of subsets: the lower bound, and then for each level r from 1, the risk of the ridge
        estimator averaged over the functions of energy B on that level.

    Examples
    --------
    >>> import subsetlab as sl
    >>> sl.simulate.bracket_trial(sl.Setting(d=7, k=3, n=30), rng=0).shape
    (4,)
    """
    J = setting.domain
    what = "distinct subsets in a Gaussian process"
    within(min(setting.n, J.size), limits.MAX_GP_SUBSETS, what, "Use theory.minimax_risk.")
    S, counts = _draw(J, setting.n, generator(rng))
    hardest, inside = _priors(setting)
    variance, biases = _ridge_errors(hardest, S, counts, setting.sigma)
    risks = variance + biases * [axis.a for axis in axes(setting)]
    return np.append(inside.risk(S, counts, setting.sigma), risks)


def bracket_summary(setting: Setting, trials: ArrayLike) -> Bracket:
    """The bracket that some repeats of `bracket_trial` give.

    Parameters
    ----------
    setting : Setting
        The problem: d, k, n, s, B and σ.
    trials : array_like of shape (repeats, m + 1)
        The results of `bracket_trial` at that setting.

    Returns
    -------
    Bracket
        What `minimax_bracket` returns, if repeat i drew from `stream(seed, i)`.

    Examples
    --------
    >>> import subsetlab as sl
    >>> setting = sl.Setting(d=7, k=3, n=30)
    >>> trials = [sl.simulate.bracket_trial(setting, sl.simulate.stream(0, i)) for i in range(4)]
    >>> sl.simulate.bracket_summary(setting, trials) == sl.simulate.minimax_bracket(setting, 4, seed=0)
    True
    """
    results = finite("trials", trials)
    if results.shape[1:] != (setting.domain.m + 1,) or not len(results):
        raise ValueError(f"trials must hold rows from bracket_trial, got shape {results.shape}.")
    means, errors = mean_and_error(results)
    ends = [0, 1 + np.argmax(means[1:])]  # the lower bound, and the worst level
    bounds = np.clip(means[ends], *proven_bounds(setting))
    errors = np.where(bounds == means[ends], errors[ends], 0.0)
    return Bracket(*bounds.tolist(), *errors.tolist())


def _draw(J: Johnson, n: int, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """The distinct subsets among n uniform ones, and how often each came up."""
    if n <= J.size:
        cells = pool(J, J.sample(n, rng))
        return cells.subsets, cells.counts
    within(n, np.iinfo(np.long).max, "draws", "Use theory.minimax_risk.")
    counts = uniform_counts(J.size, n, rng)
    return J.subsets()[counts > 0], counts[counts > 0]


def _ridge_errors(prior: Prior, S: np.ndarray, counts: np.ndarray, sigma: float) -> tuple[float, Floats]:
    """The variance of ridge regression on this sample, and its squared bias β_r on each level.

    With W = (K + σ² / counts)⁻¹, and κ_r the matrix of K_r / dim V_r between the subsets,

        variance = trace(W K₂ W σ² / counts),    β_r = 1 − 2 τ_r trace(W κ_r) + trace(W K₂ W κ_r).
    """
    J = prior.J
    noise = prior.noise(sigma)
    distances = J.distance(S, S)
    roots = np.sqrt(counts)
    values, vectors = np.linalg.eigh(prior.kernel()[distances] * np.outer(roots, roots))
    # The estimate does not depend on the directions that K lacks, where W would only magnify rounding.
    kept = values > negligible(int(counts.sum()))
    vectors = roots[:, None] * vectors[:, kept]
    W = vectors / (values[kept] + noise) @ vectors.T
    WK2W = W @ prior.kernel(2)[distances] @ W
    kappa = np.array([harmonics.kernel(J, r) for r in range(1, J.m + 1)]) / level_dims(J)[:, None]

    def traces(M: np.ndarray) -> Floats:
        """trace(M κ_r) for each level r."""
        return kappa @ np.bincount(distances.ravel(), M.ravel(), J.m + 1)

    tau = np.zeros(J.m)
    tau[: prior.D] = np.array(prior.tau[1:], float)
    biases = 1 - 2 * tau * traces(W) + traces(WK2W)
    variance = prior.total * noise * (WK2W.diagonal() / counts).sum()
    return float(variance), np.maximum(biases, 0)


@lru_cache(maxsize=8)
def _priors(setting: Setting) -> tuple[Prior, Prior]:
    """The least favourable prior, and the Gaussian prior of the lower bound.

    The smooth prior is either one ball for each level, or one ball for the levels up to some D, stretched
    to the ellipsoid. Each gives a valid bound, so the learning curve may pick the one to simulate.
    """
    J = setting.domain
    dims = level_dims(J)
    hardest = theory.least_favourable_profile(setting)
    squared_radii = np.array([axis.a for axis in axes(setting)])
    candidates = [hardest * dims * [_ball_variance(dim) for dim in dims]]
    for D in range(1, J.m + 1):
        candidates.append((squared_radii * dims)[:D] * _ball_variance(float(J.model_dim(D))))
    best = max(candidates, key=lambda mu: theory.learning_curve(J, mu, setting.sigma, setting.n))
    return Prior(J, hardest), Prior(J, best)


def _ball_variance(p: float) -> float:
    """One over the least Fisher information that a prior on the unit ball of dimension p has a coordinate."""
    z = _bessel_zero(p / 2 - 1)
    return p / z / (4 * z)


def _bessel_zero(order: float) -> float:
    """The first positive zero of the Bessel function J of this order, which is at least −1/2."""
    if order >= _LARGE_ORDER:
        return order + 1.8557571 * math.cbrt(order) + 1.0331504 / math.cbrt(order)
    # At a zero z, the recurrence between successive orders says that 2 / z is an eigenvalue of this matrix.
    orders = order + np.arange(1, _RECURRENCE_TERMS)
    recurrence = np.diag(1 / np.sqrt(orders * (orders + 1)), -1)
    return 2 / float(np.linalg.eigvalsh(recurrence, UPLO="L")[-1])
