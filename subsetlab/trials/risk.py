"""Projection, fitted to one sample after another."""

from collections.abc import Iterator
from functools import cache

import numpy as np
from numpy.typing import NDArray

from subsetlab import harmonics
from subsetlab._numerics import Floats, Rng
from subsetlab.theory import Setting, boundary_profile
from subsetlab.trials._draws import _table_cost, _tally, _target
from subsetlab.trials._runs import Run, _run


def _empirical_coefficients(setting: Setting, f: Floats, rng: Rng) -> Floats:
    """The means of Y e(S), with the constant left out."""
    J = setting.domain
    counts, noise = _tally(J, setting.n, rng)
    estimate = harmonics.transform(J, (counts * f + setting.sigma * noise) * (J.size / setting.n))
    estimate[0] = 0
    return estimate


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
