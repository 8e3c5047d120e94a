"""The energy of a function, the budget that caps it, and the two sides of the Dirichlet identity."""

import math
from collections.abc import Sequence

import numpy as np

from subsetlab._numerics import Floats
from subsetlab.johnson import Johnson
from subsetlab.lessons.levels import masses


def energy_by_level(J: Johnson, profile: Sequence[float], s: float) -> Floats:
    """The terms γ_r^s ‖P_r f‖² of the energy of Definition 4.1.

    Parameters
    ----------
    J : Johnson
    profile : sequence of float
        The mean square ‖P_r f‖² of each level from 1. Levels that J lacks are ignored.
    s : float
        The smoothness.

    Returns
    -------
    ndarray
        One term for each level.

    Examples
    --------
    >>> energy_by_level(Johnson(4, 2), [1, 1], s=2).tolist()
    [1.0, 2.25]
    """
    return np.array([J.gamma(r) ** s * mass for r, mass in enumerate(masses(J, profile), start=1)])


def unspent(J: Johnson, profile: Sequence[float], s: float, B: float) -> float:
    """The budget less the energy. It is negative just when the function is outside the ellipsoid."""
    energy = float(energy_by_level(J, profile, s).sum())
    return 0.0 if math.isclose(energy, B) else B - energy


def slice_radii(J: Johnson, profile: Sequence[float], s: float, B: float, r: int) -> Floats | None:
    """How large level 1 alone, and level r alone, may grow while every other level stays as it is.

    These are the semi-axes of the slice of the ellipsoid through the function, so the function is inside
    the slice just when it is inside the ellipsoid. There is no slice if the other levels overspend.
    """
    energies = energy_by_level(J, profile, s)
    left = B - np.delete(energies, [0, r - 1]).sum()
    if left < 0:
        return None
    return np.sqrt([left, left / J.gamma(r) ** s])


def swap_energy(J: Johnson, f: Floats) -> float:
    """The energy at s = 1 with no harmonics, by Proposition 3.1: E Σ_swaps (f(S) − f(S′))² / 2d."""
    subsets = J.subsets()
    here, there = np.nonzero(J.distance(subsets, subsets) == 1)
    return float(np.sum((f[here] - f[there]) ** 2) / (2 * J.d * J.size))
