"""A simulation that arrives in instalments, and stays within a budget."""

import sys
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from subsetlab import simulate
from subsetlab._numerics import Floats, Rng

# These are in the unit of a trial's estimated cost: rough seconds of one core. They are choices about how
# long a reader should wait, and not measurements.
_BUDGET = 3.0  # for all the repeats of one plot
# Between two redraws of the plot. In a browser the same work takes longer, and a slider waits for its end.
_INSTALMENT = 0.02 if sys.platform == "emscripten" else 0.15
_LONGEST_TRIAL = 0.5  # a repeat cannot be interrupted, so a longer one is not started
_INSTANT = 0.004  # a repeat this short may run before the first drawing


@dataclass(frozen=True)
class Run:
    """The repeats of a simulation so far.

    Attributes
    ----------
    at : ndarray
        What each column of `results` stands for, such as a cutoff or a sample size.
    results : ndarray
        One row for each repeat.
    too_large : bool
        Whether a single repeat would take too long. Then no repeats will come.
    """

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
        for instalment in run:
            latest[i] = instalment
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
    """Repeat `trial`, which takes about `cost` seconds, `most` times or as often as the budget allows.

    `key` holds everything but the seed on which the results depend.
    """
    columns = np.asarray(at, float)
    if cost > _LONGEST_TRIAL:
        yield Run(columns, np.empty((0, len(at))), too_large=True)
        return

    repeats = min(most, int(_BUDGET / cost))
    per_instalment = max(1, int(_INSTALMENT / cost))
    done = list(_kept((key, seed)))
    yield Run(columns, np.array(done[:repeats]))
    while len(done) < repeats:
        stop = min(repeats, len(done) + per_instalment)
        done += [trial(simulate.stream(seed, i)) for i in range(len(done), stop)]
        _kept((key, seed))[:] = done
        yield Run(columns, np.array(done))
