"""A simulation that arrives in instalments, and stays within a budget."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from subsetlab import simulate
from subsetlab._numerics import Floats, Rng

# Costs are in rough seconds of one core.
_BUDGET, _INSTALMENT, _LONGEST_TRIAL, _INSTANT = 3.0, 0.15, 0.5, 0.004


@dataclass(frozen=True)
class Run:
    """The repeats so far, one a row, with a column for each entry of `at`. None come if `too_large`."""

    at: Floats
    results: Floats
    too_large: bool = False

    def __len__(self) -> int:
        return len(self.results)


def together(*runs: Iterator[Run]) -> Iterator[list[Run]]:
    """Advance several simulations in turn, and yield the latest of each."""
    latest = [next(run) for run in runs]
    yield list(latest)
    for i, run in enumerate(runs):
        for latest[i] in run:
            yield list(latest)


@lru_cache(maxsize=32)
def _kept(key: Hashable) -> list[Floats]:
    """Repeats already made, so that a slider on which they do not depend leaves them on screen."""
    return []


def _run(
    key: Hashable,
    at: Sequence[float] | NDArray,
    trial: Callable[[Rng], Floats],
    cost: float,
    most: int,
    seed: int,
) -> Iterator[Run]:
    columns = np.asarray(at, float)
    if cost > _LONGEST_TRIAL:
        yield Run(columns, np.empty((0, len(at))), too_large=True)
        return
    repeats, done = min(most, int(_BUDGET / cost)), list(_kept((key, seed)))
    yield Run(columns, np.array(done[:repeats]))
    while len(done) < repeats:
        stop = min(repeats, len(done) + max(1, int(_INSTALMENT / cost)))
        done += [trial(simulate.stream(seed, i)) for i in range(len(done), stop)]
        _kept((key, seed))[:] = done
        yield Run(columns, np.array(done))
