"""What the simulations draw, and what a repeat costs.

Costs are rough seconds of one core. They only set the number of repeats, so they need not be accurate.
"""

from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from subsetlab import simulate
from subsetlab._numerics import Floats, Rng
from subsetlab._numerics._counts import uniform_counts
from subsetlab.johnson import Johnson
from subsetlab.theory import Setting, boundary_profile

_TARGET = 2**31  # the stream that draws the true function; repeats count from 0


def _table_cost(J: Johnson) -> float:
    """The cost of a repeat that works on a table of all N subsets."""
    return 1e-3 + 1e-6 * J.size


def _gram_cost(J: Johnson, D: int, n: int) -> float:
    """The cost of one Gram matrix and its eigenvalues."""
    p = J.model_dim(D)
    rows = min(n, J.size)
    side = min(p, rows)
    overhead = 2e-4
    features = 2e-8 * rows * (p + J.d)
    algebra = 1e-10 * side * p * (rows + 2 * side)
    return overhead + features + algebra


def _tally(J: Johnson, n: int, rng: Rng) -> tuple[Floats, Floats]:
    """How often each subset is drawn, and the sum of standard normal noise over its draws."""
    counts = uniform_counts(J.size, n, rng).astype(float)
    return counts, np.sqrt(counts) * rng.standard_normal(J.size)


def _target(setting: Setting, seed: int, shares: Sequence[float] | None = None) -> Callable[[], Floats]:
    """A function on the boundary of the ellipsoid, made only when a trial first needs it."""
    return cache(lambda: simulate.boundary_target(setting, simulate.stream(seed, _TARGET), shares))


def _target_coefficients(setting: Setting, D: int, seed: int) -> Floats:
    """The p_D coefficients of a function whose levels 1 to D spend equal shares of the budget B."""
    levels = []
    for r, mass in enumerate(boundary_profile(setting, [1] * D)[:D], start=1):
        direction = simulate.stream(seed, _TARGET + r).standard_normal(setting.domain.level_dim(r))
        levels.append(direction * np.sqrt(mass / (direction @ direction)))
    return np.concatenate(levels)
