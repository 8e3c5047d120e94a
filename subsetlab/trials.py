"""Monte Carlo for a live page: it arrives in instalments, and stays within a budget.

Each function yields a growing `Run`. The first costs next to nothing, so that a plot can draw its exact
curves at once. The number of repeats comes from an estimate of their cost, never from a clock, so a seed
gives the same picture on every machine. Where N is small, a sample is drawn as the count and the summed
noise of each subset: that is all the estimators use, and it costs the same for any n.
"""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
from numpy.typing import NDArray

from subsetlab import design, harmonics, simulate
from subsetlab.johnson import Johnson
from subsetlab.theory import Setting, boundary_profile

__all__ = [
    "Run",
    "completion_losses",
    "deficiencies",
    "fits",
    "gram_spectra",
    "projection_losses",
    "signal_losses",
    "stable_events",
    "together",
]

Floats = NDArray[np.float64]
Rng = np.random.Generator

# Costs are in rough seconds of one core.
_BUDGET, _INSTALMENT, _LONGEST_TRIAL, _INSTANT = 3.0, 0.15, 0.5, 0.004
_TARGET = 2**31  # the stream that draws the true function; repeats count from 0
_MOST_POINTS = 120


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


def _table_cost(J: Johnson) -> float:
    return 1e-3 + 1e-6 * J.size


def _gram_cost(J: Johnson, D: int, n: int) -> float:
    p, rows = J.model_dim(D), min(n, J.size)
    return 2e-4 + 2e-8 * rows * (p + J.d) + 1e-10 * min(p, rows) * p * (rows + 2 * min(p, rows))


def _tally(J: Johnson, n: int, rng: Rng) -> tuple[Floats, Floats]:
    """How often each subset is drawn, and the sum of standard normal noise over its draws."""
    counts = rng.multinomial(n, np.full(J.size, 1 / J.size)).astype(float)
    return counts, np.sqrt(counts) * rng.standard_normal(J.size)


def _empirical_coefficients(setting: Setting, f: Floats, rng: Rng) -> Floats:
    """The means of Y e(S), with the constant left out."""
    J = setting.domain
    counts, noise = _tally(J, setting.n, rng)
    estimate = harmonics.transform(J, (counts * f + setting.sigma * noise) * (J.size / setting.n))
    estimate[0] = 0
    return estimate


def _target(setting: Setting, seed: int, shares: Sequence[float] | None = None) -> Callable[[], Floats]:
    """A function on the boundary of the ellipsoid, made only when a trial first needs it."""
    return cache(lambda: simulate.boundary_target(setting, simulate.stream(seed, _TARGET), shares))


def projection_losses(setting: Setting, seed: int, repeats: int = 24) -> Iterator[Run]:
    """The loss of projection at each cutoff 0..m, for a function with `theory.boundary_profile`."""
    J, f = setting.domain, _target(setting, seed)

    def trial(rng: Rng) -> Floats:
        error = (_empirical_coefficients(setting, f(), rng) - truth()) ** 2
        ends = [J.model_dim(D) for D in range(J.m + 1)]
        bias = np.cumsum([0, *boundary_profile(setting)[::-1]])[::-1]
        return np.cumsum(error)[ends] + bias

    truth = cache(lambda: harmonics.transform(J, f()))
    return _run(("projection", setting), range(J.m + 1), trial, _table_cost(J), repeats, seed)


def fits(setting: Setting, D: int, seed: int, repeats: int = 20, shown: int = 30) -> Iterator[Run]:
    """Projection fits at `shown` subsets, spread over the range of f.

    A repeat has four rows: the subsets' positions, f, the expected fit, and this sample's fit.
    """
    J, f = setting.domain, _target(setting, seed)

    @cache
    def fixed() -> tuple[NDArray[np.intp], Floats]:
        places = np.argsort(f())[np.linspace(0, J.size - 1, min(shown, J.size)).astype(int)]
        return places, harmonics.apply_filter(J, f(), np.arange(J.m + 1) <= D)[places]

    def trial(rng: Rng) -> Floats:
        estimate = _empirical_coefficients(setting, f(), rng)
        estimate[J.model_dim(D) + 1 :] = 0
        places, expected = fixed()
        return np.array([places, f()[places], expected, harmonics.inverse_transform(J, estimate)[places]])

    return _run(("fits", setting, D, shown), range(4), trial, 2 * _table_cost(J), repeats, seed)


def gram_spectra(J: Johnson, D: int, n: int, seed: int, repeats: int = 12) -> Iterator[Run]:
    """The ascending eigenvalues of drawn Gram matrices, at up to 120 ranks from the first to the last."""
    J = Johnson(J.d, J.m)  # complements have the same spectra, and a million short rows cost far less
    p = J.model_dim(D)
    cost = _gram_cost(J, D, n) + 1e-8 * p + n * (2e-7 if J.size < 10**6 else 3e-8 * J.d)
    ranks = np.linspace(0, min(p, 10**9) - 1, min(p, _MOST_POINTS)).round().astype(int)

    def trial(rng: Rng) -> Floats:
        return design.gram_eigenvalues(J, J.sample(n, rng), D)[ranks]

    key = ("spectra", J, D, n)
    if cost < _INSTANT and not _kept((key, seed)):  # one draw is quicker than the eye, and saves a flicker
        _kept((key, seed)).append(trial(simulate.stream(seed, 0)))
    return _run(key, ranks + 1, trial, cost, repeats, seed)


def _all_features(J: Johnson, D: int) -> Callable[[], Floats]:
    return cache(lambda: harmonics.features(J, J.subsets(), D))


def _stable(gram: Floats) -> bool:
    return bool(np.abs(np.linalg.eigvalsh(gram) - 1).max() <= 0.5 + 1e-12)


def stable_events(J: Johnson, D: int, seed: int, repeats: int = 60) -> Iterator[Run]:
    """Whether ‖Ĝ − I‖ ≤ 1/2, as one sample grows through several values of n / p_D."""
    p, ratios = J.model_dim(D), (4, 8, 12, 16, 24, 32, 48, 64)
    everything = _all_features(J, D)

    def scatter(n: int, rng: Rng) -> Floats:
        if n < J.size:
            rows = harmonics.features(J, J.sample(n, rng), D)
        else:
            rows = everything() * np.sqrt(_tally(J, n, rng)[0])[:, None]
        return rows.T @ rows

    def trial(rng: Rng) -> Floats:
        sums = np.cumsum([scatter(int(more) * p, rng) for more in np.diff([0, *ratios])], axis=0)
        return np.array(
            [_stable(total / (ratio * p)) for total, ratio in zip(sums, ratios, strict=True)], float
        )

    return _run(("stable", J, D), ratios, trial, len(ratios) * _gram_cost(J, D, 8 * p), repeats, seed)


def signal_losses(setting: Setting, D: int, budgets: Sequence[float], seed: int) -> Iterator[Run]:
    """Losses of projection (first row) and stable least squares (second) as B runs over `budgets`.

    The function lies on the boundary of the ellipsoid, and has levels 1 to D only.
    """
    J, n, sigma = setting.domain, setting.n, setting.sigma
    unit = setting.replace(B=1)
    everything = _all_features(J, D)

    def trial(rng: Rng) -> Floats:
        masses = boundary_profile(unit, [1] * D)[:D]
        levels = [simulate.stream(seed, _TARGET + r).standard_normal(J.level_dim(r)) for r in range(1, D + 1)]
        direction = np.concatenate(
            [c * np.sqrt(mass / (c @ c)) for c, mass in zip(levels, masses, strict=True)]
        )
        theta = np.outer(direction, np.sqrt(budgets))
        if n < J.size:
            rows, counts, noise = (
                harmonics.features(J, J.sample(n, rng), D),
                np.ones(n),
                rng.standard_normal(n),
            )
        else:
            rows, (counts, noise) = everything(), _tally(J, n, rng)
        gram = (rows.T * counts) @ rows / n
        projection = gram @ theta + sigma * (rows.T @ noise / n)[:, None]
        least_squares = np.linalg.solve(gram, projection) if _stable(gram) else 0 * theta
        return ((np.array([projection, least_squares]) - theta) ** 2).sum(axis=1)

    cost = 2 * _gram_cost(J, D, max(n, J.model_dim(D)))
    return _run(("signal", unit, D, tuple(budgets)), budgets, trial, cost, 40, seed)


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
