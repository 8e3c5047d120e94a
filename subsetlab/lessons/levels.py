"""A seeded function, built level by level."""

from collections.abc import Sequence

import numpy as np

from subsetlab import harmonics, simulate
from subsetlab._numerics import Floats
from subsetlab.johnson import Johnson

LISTED = 1200
"""A lesson shows subsets one by one up to this N."""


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
