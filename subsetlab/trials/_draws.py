"""What the simulations draw, and what a repeat costs."""

from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from subsetlab import simulate
from subsetlab._numerics import Floats, Rng
from subsetlab.johnson import Johnson
from subsetlab.theory import Setting

_TARGET = 2**31  # the stream that draws the true function; repeats count from 0


def _table_cost(J: Johnson) -> float:
    return 1e-3 + 1e-6 * J.size


def _gram_cost(J: Johnson, D: int, n: int) -> float:
    p, rows = J.model_dim(D), min(n, J.size)
    return 2e-4 + 2e-8 * rows * (p + J.d) + 1e-10 * min(p, rows) * p * (rows + 2 * min(p, rows))


def _tally(J: Johnson, n: int, rng: Rng) -> tuple[Floats, Floats]:
    """How often each subset is drawn, and the sum of standard normal noise over its draws."""
    counts = rng.multinomial(n, np.full(J.size, 1 / J.size)).astype(float)
    return counts, np.sqrt(counts) * rng.standard_normal(J.size)


def _target(setting: Setting, seed: int, shares: Sequence[float] | None = None) -> Callable[[], Floats]:
    """A function on the boundary of the ellipsoid, made only when a trial first needs it."""
    return cache(lambda: simulate.boundary_target(setting, simulate.stream(seed, _TARGET), shares))
