"""One sample's Gram matrix and fits, and the chance that a sample is stable."""

import numpy as np

from subsetlab import theory
from subsetlab._numerics import Floats

# Observations per coefficient past the point where the guarantee leaves zero, densest where it bends.
_STEPS_UP = (0, 1, 2, 3.5, 5, 7, 9, 12, 15, 19, 24, 30, 40, 55, 80)


def guarantee_curve(p: int, first: float, last: float) -> tuple[list[float], Floats]:
    """Sizes from `first` to `last`, and Proposition 5.1's lower bound on the chance of stability at each."""
    start = theory.stable_sample_size(p, 0.999)
    rising = [start + step * p for step in _STEPS_UP]
    sizes = sorted({first, *(size for size in rising if first < size < last), last})
    return sizes, np.array([1 - theory.gram_failure_bound(p, int(size)) for size in sizes])
