"""Exact quantities that the lessons draw, beyond the paper's theorems."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from subsetlab import harmonics, simulate, theory
from subsetlab._checks import integer
from subsetlab.johnson import Johnson
from subsetlab.theory import Setting

__all__ = [
    "LIMITS",
    "LISTED",
    "best_cutoff",
    "coefficients",
    "counts",
    "distance_law",
    "energy_by_level",
    "likeness",
    "limiting_factors",
    "mixing_gap",
    "swap_energy",
    "table",
    "twins",
]

Floats = NDArray[np.float64]

LISTED = 1200
"""A lesson shows subsets one by one up to this N."""

LIMITS = ("noise", "smoothness", "coverage")


def distance_law(J: Johnson, steps: int) -> Floats:
    """Row t holds the probabilities that the walk is 0..m swaps from its start after t steps.

    From distance j, (k − j)(d − k − j) of the k(d − k) swaps lead away and j² lead back.
    """
    j = np.arange(J.m + 1)
    away, back = (J.k - j) * (J.d - J.k - j) / J.degree, j**2 / J.degree
    move = np.diag(1 - away - back) + np.diag(away[:-1], 1) + np.diag(back[1:], -1)
    law = np.zeros((integer("steps", steps, 0, 100_000) + 1, J.m + 1))
    law[0, 0] = 1
    for t in range(steps):
        law[t + 1] = law[t] @ move
    return law


def mixing_gap(J: Johnson, steps: int) -> Floats:
    """The total variation distance between the walk and a uniform subset, after 0..steps steps."""
    uniform = np.array([size / J.size for size in J.shell_sizes()])
    return np.abs(distance_law(J, steps) - uniform).sum(axis=1) / 2


def likeness(J: Johnson, profile: Sequence[float]) -> Floats:
    """The mean of f(S) f(S′) over pairs at each distance, for a centred f with ‖P_r f‖² = profile[r − 1]."""
    levels = enumerate(profile[: J.m], start=1)
    return sum((mass * harmonics.kernel(J, r) / J.level_dim(r) for r, mass in levels), np.zeros(J.m + 1))


def coefficients(J: Johnson, r: int, mass: float, seed: int) -> Floats:
    """Level r of a random function, with ‖P_r f‖² = mass. Its direction depends on the seed alone."""
    direction = simulate.stream(seed, r).standard_normal(J.level_dim(r))
    return direction * np.sqrt(mass / (direction @ direction))


def table(J: Johnson, profile: Sequence[float], seed: int) -> Floats | None:
    """The function made of those `coefficients`, or None past `LISTED` subsets."""
    if J.size > LISTED:
        return None
    c = np.zeros(J.size)
    for r, mass in enumerate(profile[: J.m], start=1):
        c[harmonics.level_slice(J, r)] = coefficients(J, r, mass, seed)
    return harmonics.inverse_transform(J, c)


def energy_by_level(J: Johnson, profile: Sequence[float], s: float) -> Floats:
    """The terms γ_r^s ‖P_r f‖² of the energy, for the levels of `profile` that J has."""
    return np.array([J.gamma(r) ** s * mass for r, mass in enumerate(profile[: J.m], start=1)])


def swap_energy(J: Johnson, f: Floats) -> float:
    """The energy at s = 1 with no harmonics: E Σ_swaps (f(S) − f(S′))² / 2d."""
    subsets = J.subsets()
    here, there = np.nonzero(J.distance(subsets, subsets) == 1)
    return float(np.sum((f[here] - f[there]) ** 2) / (2 * J.d * J.size))


def best_cutoff(setting: Setting) -> int:
    """The cutoff with the least exact risk of projection, for a function with `theory.boundary_profile`."""
    J, profile = setting.domain, theory.boundary_profile(setting)
    # With more than n + 1 coefficients, design variance alone exceeds the risk of D = 0.
    cutoffs = [D for D in range(J.m + 1) if J.model_dim(D) <= setting.n + 1]
    return min(cutoffs, key=lambda D: theory.projection_risk(setting, profile, D).total)


def counts(J: Johnson, n: int, seed: int, added: Sequence[int] = ()) -> NDArray[np.intp] | None:
    """How often each subset occurs in n draws and those `added` by hand, or None past `LISTED` subsets.

    A larger n keeps the earlier draws.
    """
    if J.size > LISTED:
        return None
    drawn = (simulate.stream(seed, 0).random(n) * J.size).astype(np.intp)
    return np.bincount(drawn, minlength=J.size) + np.bincount(np.array(added, np.intp), minlength=J.size)


def twins(setting: Setting, seen: NDArray[np.bool_], seed: int) -> tuple[Floats, Floats]:
    """Two centred tables in the ellipsoid that agree where `seen`, and differ elsewhere if any two can."""
    J = setting.domain
    f = simulate.boundary_target(setting, simulate.stream(seed, 1)) / 2
    gap = np.zeros(J.size)
    if np.count_nonzero(~seen) > 1:
        values = simulate.stream(seed, 2).standard_normal(J.size)[~seen]
        gap[~seen] = values - values.mean()
        gap *= np.sqrt(setting.B / 4 / harmonics.energy(J, gap, setting.s))
    return f + gap, f - gap


def limiting_factors(setting: Setting, sizes: Sequence[int], sigmas: ArrayLike) -> NDArray[np.intp]:
    """Which of `LIMITS` sets the minimax scale, for each σ (rows) and n (columns).

    Coverage, if the deficiency scale exceeds the spectral scale max_D min(a_D, v_D). Otherwise noise if
    that maximum is a v_D, and smoothness if it is an a_D.
    """
    J = setting.domain
    a = np.array([theory.semi_axis(setting, D) for D in range(1, J.m + 1)])
    p = np.array([J.model_dim(D) for D in range(1, J.m + 1)], float)
    n = np.array(sizes, float)[:, None]
    v = np.square(np.asarray(sigmas, float))[:, None, None] * p / n
    noise, smoothness = np.where(v < a, v, 0).max(axis=2), np.where(v < a, 0, a).max(axis=2)
    rho = np.maximum(0, 1 - n / p)
    rho[:, -1] = [theory.full_rank_deficiency(J.size, size) for size in sizes]
    coverage = np.broadcast_to((a * rho).max(axis=1), noise.shape)
    return np.argmax([noise, smoothness, coverage], axis=0)
