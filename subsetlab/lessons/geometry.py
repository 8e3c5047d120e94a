"""The random walk on the Johnson graph, exactly."""

import numpy as np

from subsetlab._checks import integer
from subsetlab._numerics import Floats
from subsetlab.johnson import Johnson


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
