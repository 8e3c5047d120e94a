"""A search by swaps for subsets that score well, where there are too many to list."""

from collections.abc import Callable

import numpy as np

from subsetlab.estimators.internals import pool
from subsetlab.johnson import Johnson

# These bound the time of a search to seconds.
STARTS = 8  # measured subsets to climb from
STEPS = 40  # in one climb
SWAPS = 1_000  # tried in one step
LEAVING = 25  # the fewest items that a step tries to take out
LEADERS = 10  # best subsets whose neighbours are tried at the end
KEPT = 2_000  # subsets returned


def search(
    J: Johnson, score: Callable[[np.ndarray], np.ndarray], measured: np.ndarray, merit: np.ndarray
) -> np.ndarray:
    """The highest scoring subsets met on climbs from the best measured ones and from the k best items.

    Each step makes the best swap. Afterwards the neighbours of the few best are tried, until those
    stay the same. `merit` ranks the items.
    """
    found = measured[:0]
    values = np.empty(0)
    visited = set()

    def climb(subset: np.ndarray) -> None:
        nonlocal found, values
        for _ in range(STEPS):
            if subset.tobytes() in visited:
                return
            visited.add(subset.tobytes())
            near = np.vstack([subset, _swaps(J, subset, merit)])
            scores = score(near)
            subset = near[scores.argmax()]
            found, _, cell = pool(J, np.vstack([found, near]))
            first_seen = np.unique(cell, return_index=True)[1]
            values = np.r_[values, scores][first_seen]
            best = np.argsort(-values, kind="stable")[:KEPT]
            found = found[best]
            values = values[best]

    climb(np.sort(np.argsort(-merit, kind="stable")[: J.k]))
    if len(measured):
        for subset in measured[np.argsort(-score(measured), kind="stable")[:STARTS]]:
            climb(subset)
    for _ in range(STEPS):
        for subset in found[:LEADERS]:
            climb(subset)
    return found


def _swaps(J: Johnson, subset: np.ndarray, merit: np.ndarray) -> np.ndarray:
    """All swaps, or about SWAPS of them: the worst items inside for the best outside."""
    outside = J.complements(subset)[0]
    leaving = np.argsort(merit[subset], kind="stable")[: max(LEAVING, SWAPS // len(outside))]
    entering = outside[np.argsort(-merit[outside], kind="stable")[: SWAPS // len(leaving)]]
    swapped = np.tile(subset, (len(leaving), len(entering), 1))
    swapped[np.arange(len(leaving)), :, leaving] = entering
    return np.sort(swapped.reshape(-1, J.k), axis=1)
