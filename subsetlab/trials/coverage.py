"""What drawn samples leave unidentified, and completion on them."""

from collections.abc import Iterator, Sequence

import numpy as np

from subsetlab import design
from subsetlab._numerics import Floats, Rng
from subsetlab.johnson import Johnson
from subsetlab.theory import Setting
from subsetlab.trials._draws import _gram_cost, _table_cost, _tally, _target
from subsetlab.trials._runs import Run, _run


def deficiencies(J: Johnson, D: int, seed: int, repeats: int = 30) -> Iterator[Run]:
    """The share of W_D that a sample leaves unidentified, 1 − rank / p_D, at several n around p_D."""
    p = J.model_dim(D)
    sizes = sorted({max(2, round(p * ratio)) for ratio in (0.25, 0.5, 0.75, 1, 1.25, 1.5, 2, 3)})

    def trial(rng: Rng) -> Floats:
        subsets = J.sample(sizes[-1], rng)
        return np.array([1 - design.rank(J, subsets[:n], D) / p for n in sizes])

    return _run(("rank", J, D), sizes, trial, len(sizes) * 2 * _gram_cost(J, D, 2 * p), repeats, seed)


def completion_losses(setting: Setting, sigmas: Sequence[float], seed: int) -> Iterator[Run]:
    """The loss of centred completion at each noise level, for a function of level 1 with ‖f‖² = B."""
    J, fixed = setting.domain, setting.replace(s=1, sigma=0)
    f = _target(fixed, seed, [1])

    def trial(rng: Rng) -> Floats:
        counts, noise = _tally(J, setting.n, rng)
        seen = counts > 0
        estimate = np.where(seen, f() + np.outer(sigmas, noise / np.maximum(counts, 1)), 0)
        free = seen if seen.all() else ~seen
        estimate[:, free] -= estimate.sum(axis=1, keepdims=True) / free.sum()
        return ((estimate - f()) ** 2).mean(axis=1)

    return _run(("completion", fixed, tuple(sigmas)), sigmas, trial, _table_cost(J), 60, seed)
