"""The least possible risk: what limits it, its bounds, and the function that is hardest to learn."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from subsetlab import harmonics, simulate, theory
from subsetlab._numerics import Floats
from subsetlab.johnson import Johnson
from subsetlab.lessons._sample import STAND_IN, Fit, draw_counts, observe
from subsetlab.lessons.levels import LISTED
from subsetlab.theory import Setting
from subsetlab.theory._learning import direct_risk, level_dims, precision

LIMITS = ("noise", "smoothness", "coverage")

COVERAGE_SHARE = 0.5
"""Coverage is called the limit where at least this share of the risk would remain with no noise."""


class Diagnosis(NamedTuple):
    """The approximate minimax risk as it is, with no noise, with half the σ and with four times the n."""

    risk: float
    noiseless: float
    half_the_noise: float
    four_times_the_data: float

    @property
    def limit(self) -> str:
        """Either "coverage" or "noise"."""
        return "coverage" if self.noiseless >= COVERAGE_SHARE * self.risk else "noise"


class Bounds(NamedTuple):
    """The paper's upper bound for each estimator at its best cutoff, its lower bound, and its rate."""

    projection: float
    least_squares: float
    completion: float
    lower: float
    rate: float

    @property
    def upper(self) -> float:
        """The best of the three upper bounds."""
        return min(self.projection, self.least_squares, self.completion)


class Levels(NamedTuple):
    """For each level from 1, a function's mean square, and the part of it that is not learnt."""

    mass: Floats
    error: Floats

    @property
    def largest(self) -> int:
        """The level with the largest mean square."""
        return 1 + int(self.mass.argmax())


@lru_cache(maxsize=4)
def diagnose(setting: Setting) -> Diagnosis:
    """What limits the minimax risk, and what each remedy would do. It is not from the paper."""
    return Diagnosis(
        theory.minimax_risk(setting),
        theory.minimax_risk(setting.replace(sigma=0)),
        theory.minimax_risk(setting.replace(sigma=setting.sigma / 2)),
        theory.minimax_risk(setting.replace(n=4 * setting.n)),
    )


def paper_bounds(setting: Setting) -> Bounds:
    """Propositions 4.3, 5.3 and 5.4, Theorem 5.2, and the rate of Theorem 4.4."""
    J = setting.domain
    cutoffs = [D for D in range(J.m + 1) if J.model_dim(D) <= setting.n]  # past these a bound exceeds B
    return Bounds(
        min(theory.projection_bound(setting, D) for D in cutoffs),
        min(theory.least_squares_bound(setting, D) for D in cutoffs),
        theory.completion_bound(setting),
        theory.deficiency_scale(setting),
        theory.spectral_scale(setting),
    )


def hardest_levels(setting: Setting) -> Levels:
    """The least favourable profile, and each level's term μ_r / (1 + t τ_r) of its learning curve."""
    J = setting.domain
    dims = level_dims(J)
    mass = theory.least_favourable_profile(setting)
    unit = mass / setting.B
    t = precision(J.size, setting.n, setting.sigma**2 / setting.B, lambda t: direct_risk(unit, dims, t))
    return Levels(mass, mass / (1 + t * unit / dims))


def hardest_fit(setting: Setting, seed: int) -> Fit:
    """One function with the least favourable profile, one sample of it, and the fit of `HarmonicRidge`.

    Past `LISTED` subsets, a small domain with as many draws for each subset stands in.
    """
    if setting.domain.size > LISTED:
        n = max(2, round(setting.n * STAND_IN.size / setting.domain.size))
        setting = setting.replace(d=STAND_IN.d, k=STAND_IN.k, n=n)
    J = setting.domain
    profile = theory.least_favourable_profile(setting)
    truth = simulate.target(J, profile, simulate.stream(seed, 1))
    counts = draw_counts(J, setting.n, seed)
    observed = observe(truth, counts, setting.sigma, seed)

    seen = counts > 0
    kernel = (profile / level_dims(J)) @ [harmonics.kernel(J, r) for r in range(1, J.m + 1)]
    covariances = kernel[_distances(J)[seen]]
    system = covariances[:, seen] + np.diag(setting.sigma**2 / counts[seen])
    weights = np.linalg.solve(system, observed[seen])
    return Fit(J, counts, truth, observed, weights @ covariances)


@lru_cache(maxsize=1)
def _distances(J: Johnson) -> NDArray[np.intp]:
    return J.distance(J.subsets(), J.subsets())


def limiting_factors(setting: Setting, sizes: Sequence[int], sigmas: ArrayLike) -> NDArray[np.intp]:
    """Which of `LIMITS` sets the scale of Theorem 5.5, for each σ (rows) and n (columns).

    Coverage, if the deficiency scale exceeds the spectral scale max_D min(a_D, v_D). Otherwise noise if
    that maximum is a v_D, and smoothness if it is an a_D.
    """
    J = setting.domain
    a = np.array([theory.semi_axis(setting, D) for D in range(1, J.m + 1)])
    p = np.array([J.model_dim(D) for D in range(1, J.m + 1)], float)
    n = np.array(sizes, float)[:, None]
    v = np.square(np.asarray(sigmas, float))[:, None, None] * p / n
    noise = np.where(v < a, v, 0).max(axis=2)
    smoothness = np.where(v < a, 0, a).max(axis=2)
    rho = np.maximum(0, 1 - n / p)
    rho[:, -1] = [theory.full_rank_deficiency(J.size, size) for size in sizes]
    coverage = np.broadcast_to((a * rho).max(axis=1), noise.shape)
    return np.argmax([noise, smoothness, coverage], axis=0)
