"""Gram matrices of drawn samples, and least squares on them."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from subsetlab import design, harmonics, simulate
from subsetlab._numerics import Floats, Rng
from subsetlab.johnson import Johnson
from subsetlab.theory import Setting
from subsetlab.trials._draws import _gram_cost, _tally, _target_coefficients
from subsetlab.trials._gram import estimates, in_band
from subsetlab.trials._runs import _INSTANT, Run, _kept, _run

_MOST_EIGENVALUES = 120  # more dots than this merge into a line
_LARGEST_RANK = 10**9  # it fits the 32-bit integers of Python in a browser
_SIGNAL_REPEATS = 40  # at most: a costly setting gets fewer

# Observations per coefficient: where samples turn stable, and around the peak of least squares at 1.
_STABLE_RATIOS = (4, 8, 12, 16, 24, 32, 48, 64)
_FIT_RATIOS = (0.25, 0.5, 0.8, 1, 1.1, 1.25, 1.6, 2, 3, 5, 10, 25)


class _Sample(NamedTuple):
    """All that the fits use of a sample: Ĝ = XᵀX / n, and Xᵀε / n for standard normal noise ε."""

    gram: Floats
    noise: Floats


@lru_cache(maxsize=3)
def _all_features(J: Johnson, D: int) -> Floats:
    """The features of every subset, one a row."""
    return harmonics.features(J, J.subsets(), D)


def _growing_sample(J: Johnson, D: int, sizes: Sequence[int], rng: Rng) -> Iterator[_Sample]:
    """One sample, as it grows through ascending `sizes`."""
    p = J.model_dim(D)
    products = np.zeros((p, p))
    noise_sums = np.zeros(p)
    drawn = 0
    for n in sizes:
        more = n - drawn
        if more < J.size:
            rows = harmonics.features(J, J.sample(more, rng), D)
            noise_sums += rows.T @ rng.standard_normal(more)
        else:
            counts, noise = _tally(J, more, rng)
            noise_sums += _all_features(J, D).T @ noise
            rows = _all_features(J, D) * np.sqrt(counts)[:, None]
        products += rows.T @ rows
        drawn = n
        yield _Sample(products / n, noise_sums / n)


def _losses(sample: _Sample, theta: Floats, sigma: float) -> Floats:
    """The loss of each of the `Estimates` (rows), for each function (the columns of `theta`)."""
    moments = sample.gram @ theta + sigma * sample.noise[:, None]
    eigenvalues, eigenvectors = np.linalg.eigh(sample.gram)
    errors = np.array(estimates(eigenvalues, eigenvectors, moments)) - theta
    return (errors**2).sum(axis=1)


def gram_spectra(J: Johnson, D: int, n: int, seed: int, repeats: int = 12) -> Iterator[Run]:
    """The ascending eigenvalues of drawn Gram matrices, at up to 120 ranks from the first to the last."""
    J = Johnson(J.d, J.m)  # complements have the same spectra, and a million short rows cost far less
    p = J.model_dim(D)
    # Costs are rough seconds, as in `_draws`.
    cost_of_a_draw = 2e-7 if J.size < 10**6 else 3e-8 * J.d
    cost = _gram_cost(J, D, n) + 1e-8 * p + n * cost_of_a_draw
    ranks = np.linspace(0, min(p, _LARGEST_RANK) - 1, min(p, _MOST_EIGENVALUES)).round().astype(int)

    def trial(rng: Rng) -> Floats:
        return design.gram_eigenvalues(J, J.sample(n, rng), D)[ranks]

    key = ("spectra", J, D, n)
    if cost < _INSTANT and not _kept((key, seed)):  # one draw is quicker than the eye, and saves a flicker
        _kept((key, seed)).append(trial(simulate.stream(seed, 0)))
    return _run(key, ranks + 1, trial, cost, repeats, seed)


def stable_events(J: Johnson, D: int, seed: int, repeats: int = 60) -> Iterator[Run]:
    """Whether ‖Ĝ − I‖ ≤ 1/2, the event of Proposition 5.1, as one sample grows through values of n / p_D."""
    p = J.model_dim(D)
    sizes = [ratio * p for ratio in _STABLE_RATIOS]

    def trial(rng: Rng) -> Floats:
        spectra = [np.linalg.eigvalsh(sample.gram) for sample in _growing_sample(J, D, sizes, rng)]
        return in_band(np.array(spectra)).all(axis=1).astype(float)

    cost = len(sizes) * _gram_cost(J, D, 8 * p)
    return _run(("stable", J, D), _STABLE_RATIOS, trial, cost, repeats, seed)


def size_losses(setting: Setting, D: int, seed: int, repeats: int = 30) -> Iterator[Run]:
    """Losses of projection (first row) and ordinary least squares (second) as one sample grows past p_D.

    The function lies on the boundary of the ellipsoid, and has levels 1 to D only. `setting.n` is not used.
    """
    J = setting.domain
    p = J.model_dim(D)
    sizes = sorted({max(2, round(ratio * p)) for ratio in _FIT_RATIOS})

    def trial(rng: Rng) -> Floats:
        theta = _target_coefficients(setting, D, seed)[:, None]
        losses = [_losses(sample, theta, setting.sigma) for sample in _growing_sample(J, D, sizes, rng)]
        projection, _, ordinary = np.hstack(losses)
        return np.array([projection, ordinary])

    cost = len(sizes) * 2 * _gram_cost(J, D, 2 * p)
    return _run(("sizes", setting.replace(n=2), D), sizes, trial, cost, repeats, seed)


def signal_losses(
    setting: Setting, D: int, budgets: Sequence[float], seed: int, ordinary: bool = False
) -> Iterator[Run]:
    """Losses of projection (first row) and stable least squares (second) as B runs over `budgets`.

    With `ordinary`, a third row holds those of ordinary least squares. The function lies on the boundary
    of the ellipsoid, and has levels 1 to D only.
    """
    J = setting.domain
    unit = setting.replace(B=1)

    def trial(rng: Rng) -> Floats:
        theta = np.outer(_target_coefficients(unit, D, seed), np.sqrt(budgets))
        (sample,) = _growing_sample(J, D, [setting.n], rng)
        losses = _losses(sample, theta, setting.sigma)
        return losses if ordinary else losses[:2]

    cost = 2 * _gram_cost(J, D, max(setting.n, J.model_dim(D)))
    key = ("signal", unit, D, tuple(budgets), ordinary)
    return _run(key, budgets, trial, cost, _SIGNAL_REPEATS, seed)
