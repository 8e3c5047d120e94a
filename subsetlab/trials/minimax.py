"""The simulated bracket around the minimax risk, in instalments."""

from collections.abc import Iterator

import numpy as np

from subsetlab import simulate
from subsetlab._numerics import Floats, Rng
from subsetlab.theory import Setting
from subsetlab.trials._runs import Run, _run

_SMALL_SIZES = (10, 30, 100, 300)  # these are quick on any domain
_MOST_DISTINCT = 700  # a repeat on this many subsets takes about 0.4 s


def brackets(setting: Setting, seed: int, repeats: int = 8) -> Iterator[Run]:
    """Repeats of `simulate.bracket_trial` at a few small sizes, and at the setting's n if that is quick."""
    N = setting.domain.size
    sizes = sorted(n for n in {*_SMALL_SIZES, setting.n} if min(n, N) <= _MOST_DISTINCT)

    def trial(rng: Rng) -> Floats:
        return np.array([simulate.bracket_trial(setting.replace(n=n), rng) for n in sizes])

    cost = sum(_bracket_cost(min(n, N)) for n in sizes)
    return _run(("bracket", setting), sizes, trial, cost, repeats, seed)


def _bracket_cost(distinct: int) -> float:
    """Rough seconds for one repeat, which factors a matrix with a row for each distinct subset."""
    overhead = 2e-3
    algebra = 1.2e-9 * distinct**3
    return overhead + algebra
