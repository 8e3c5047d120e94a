"""The two sides of the Dirichlet identity."""

from collections.abc import Sequence

import numpy as np

from subsetlab._numerics import Floats
from subsetlab.johnson import Johnson


def energy_by_level(J: Johnson, profile: Sequence[float], s: float) -> Floats:
    """The terms γ_r^s ‖P_r f‖² of the energy, for the levels of `profile` that J has."""
    return np.array([J.gamma(r) ** s * mass for r, mass in enumerate(profile[: J.m], start=1)])


def swap_energy(J: Johnson, f: Floats) -> float:
    """The energy at s = 1 with no harmonics: E Σ_swaps (f(S) − f(S′))² / 2d."""
    subsets = J.subsets()
    here, there = np.nonzero(J.distance(subsets, subsets) == 1)
    return float(np.sum((f[here] - f[there]) ** 2) / (2 * J.d * J.size))
