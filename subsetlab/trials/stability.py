"""Gram matrices of drawn samples, and least squares on them."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache

import numpy as np

from subsetlab import design, harmonics, simulate
from subsetlab._numerics import Floats, Rng
from subsetlab.johnson import Johnson
from subsetlab.theory import Setting, boundary_profile
from subsetlab.trials._draws import _TARGET, _gram_cost, _tally
from subsetlab.trials._runs import _INSTANT, Run, _kept, _run

_MOST_POINTS = 120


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
