"""The random walk on the Johnson graph, exactly."""

import numpy as np

from subsetlab._checks import integer
from subsetlab._numerics import Floats
from subsetlab.johnson import Johnson

FORGOTTEN = 0.05
"""The lessons say that a walk has forgotten its start once its `mixing_gap` is below this."""

_LONGEST_MIXING = 500  # steps; a walk on 100 items or fewer needs far fewer, unless it only alternates


def shell_shares(J: Johnson) -> Floats:
    """The share of all subsets that lie 0..m swaps from any one."""
    return np.array([size / J.size for size in J.shell_sizes()])


def distance_law(J: Johnson, steps: int) -> Floats:
    """How far the walk is from its start.

    From distance j, (k − j)(d − k − j) of the k(d − k) swaps lead away and j² lead back.

    Parameters
    ----------
    J : Johnson
    steps : int
        The length of the walk.

    Returns
    -------
    ndarray of shape (steps + 1, m + 1)
        Row t holds the probabilities of being 0..m swaps from the start after t steps.

    Examples
    --------
    >>> distance_law(Johnson(4, 2), 2)[-1]
    array([0.25, 0.5 , 0.25])
    """
    steps = integer("steps", steps, 0, 100_000)
    j = np.arange(J.m + 1)
    away = (J.k - j) * (J.d - J.k - j) / J.degree
    back = j**2 / J.degree
    move = np.diag(1 - away - back) + np.diag(away[:-1], 1) + np.diag(back[1:], -1)
    law = np.zeros((steps + 1, J.m + 1))
    law[0, 0] = 1
    for t in range(steps):
        law[t + 1] = law[t] @ move
    return law


def mean_distance(J: Johnson, steps: int) -> Floats:
    """The expected distance of the walk from its start, after 0..steps steps."""
    return distance_law(J, steps) @ np.arange(J.m + 1)


def chance_by_distance(J: Johnson, steps: int) -> Floats:
    """The chance that the walk ends at one given subset, if that is 0..m swaps from the start."""
    return distance_law(J, steps)[-1] / np.array(J.shell_sizes(), float)


def mixing_gap(J: Johnson, steps: int) -> Floats:
    """The total variation distance between the walk and a uniform subset, after 0..steps steps."""
    return np.abs(distance_law(J, steps) - shell_shares(J)).sum(axis=1) / 2


def mixing_time(J: Johnson) -> int | None:
    """The fewest steps that bring `mixing_gap` below 5%, or None if 500 steps do not."""
    forgotten = np.flatnonzero(mixing_gap(J, _LONGEST_MIXING) < FORGOTTEN)
    return int(forgotten[0]) if len(forgotten) else None
