"""What drawn samples leave unidentified, and completion on them."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from subsetlab import design
from subsetlab._numerics import Floats, Rng
from subsetlab._numerics._counts import uniform_counts
from subsetlab.johnson import Johnson
from subsetlab.theory import Setting
from subsetlab.trials._draws import _gram_cost, _table_cost, _tally, _target
from subsetlab.trials._runs import Run, _run

_RANK_RATIOS = (0.25, 0.5, 0.75, 1, 1.25, 1.5, 2, 3)  # observations per coefficient
_COMPLETION_REPEATS = 60  # at most: a costly setting gets fewer


def deficiencies(J: Johnson, D: int, seed: int, repeats: int = 30) -> Iterator[Run]:
    """The share of W_D that a sample leaves unidentified, 1 − rank / p_D, at several n around p_D."""
    p = J.model_dim(D)
    sizes = sorted({max(2, round(p * ratio)) for ratio in _RANK_RATIOS})

    def trial(rng: Rng) -> Floats:
        subsets = J.sample(sizes[-1], rng)
        return np.array([1 - design.rank(J, subsets[:n], D) / p for n in sizes])

    cost = len(sizes) * 2 * _gram_cost(J, D, 2 * p)
    return _run(("rank", J, D), sizes, trial, cost, repeats, seed)


def completion_losses(setting: Setting, sigmas: Sequence[float], seed: int) -> Iterator[Run]:
    """Unbiased draws of the risk of centred completion at each σ, for a function of level 1 with ‖f‖² = B.

    Completion is linear, so its risk is what the noise costs plus what the missed subsets cost. A repeat
    draws each part once, in a way that does not overlook the rare samples that miss subsets.
    """
    J = setting.domain
    noiseless = setting.replace(s=1, sigma=0)
    f = _target(noiseless, seed, [1])

    def trial(rng: Rng) -> Floats:
        counts, noise = _tally(J, setting.n, rng)
        completed_noise = _complete(noise / np.maximum(counts, 1), counts > 0)
        cost_of_noise = np.square(sigmas) * np.mean(completed_noise**2)
        return _cost_of_missing(f(), setting.n, rng) + cost_of_noise

    key = ("completion", noiseless, tuple(sigmas))
    cost = 2 * _table_cost(J)
    return _run(key, sigmas, trial, cost, _COMPLETION_REPEATS, seed)


def _complete(means: Floats, seen: np.ndarray) -> Floats:
    """The estimate of Proposition 5.4: `means` where seen, and elsewhere the one value that centres it."""
    estimate = np.where(seen, means, 0)
    free = seen if seen.all() else ~seen
    estimate[free] -= estimate.sum() / free.sum()
    return estimate


def _cost_of_missing(f: Floats, n: int, rng: Rng) -> float:
    """An unbiased draw of the risk of completion with no noise, by importance sampling.

    The loss is zero unless two subsets are missed, which plain repeats may never show. So a pair is kept out
    of the sample. That favours a sample in proportion to its number of missed pairs, and the weight undoes
    it.

    Any group of that many subsets is as likely to be the missed one, and the loss on a small group varies
    widely. So all subsets are dealt into such groups, and the losses are averaged. Completion gives each
    missed subset the mean of its group, since f sums to zero.
    """
    N = len(f)
    if N == 2:
        return 0.0
    missed = 2 + int(np.count_nonzero(uniform_counts(N - 2, n, rng) == 0))
    groups = rng.permutation(f)[: N - N % missed].reshape(-1, missed)
    loss = float(groups.var(axis=1).mean()) * missed / N
    expected_pairs = math.comb(N, 2) * (1 - 2 / N) ** n
    return expected_pairs / math.comb(missed, 2) * loss
