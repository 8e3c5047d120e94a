"""Projection, fitted to one sample and then to many."""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from subsetlab import harmonics, simulate
from subsetlab._checks import integer
from subsetlab._numerics import Floats, Rng
from subsetlab.johnson import Johnson
from subsetlab.theory import Setting, boundary_profile
from subsetlab.trials._draws import _table_cost, _tally, _target
from subsetlab.trials._runs import Run, _run

Positions = NDArray[np.intp]

_MOST_SUBSETS = 20_000  # one sample is fitted before the plot is drawn, so its table must be quick to make
_SHOWN_SUBSETS = 30  # as many columns of dots as a narrow plot keeps apart
_FEWEST_OBSERVED = 12  # with fewer shown subsets observed, some that were observed are shown too

SHOWN_OBSERVATIONS = 100
"""A picture of one sample shows at most this many of its observations."""


class Sample(NamedTuple):
    """One sample and its fit. Tables hold a value for every subset, and positions point into them."""

    setting: Setting
    D: int
    truth: Floats
    """The table of the true function."""
    drawn: Positions
    """The subset of each observation."""
    observed: Floats
    """The value of each observation, with the push."""
    fit: Floats
    """The table of the fit."""
    fit_before: Floats
    """The table of the fit without the push."""
    shown: Positions
    """The subsets to draw, from the lowest true value to the highest."""
    visible: Positions
    """The observations to draw, in the same order."""
    ringed: int
    """The observation that is pushed."""
    push: float

    @property
    def loss(self) -> float:
        """The mean squared error of the fit, over all subsets."""
        return float(np.mean((self.fit - self.truth) ** 2))


def _coefficients(J: Johnson, totals: Floats, n: int) -> Floats:
    """Projection's estimate of every coefficient: the mean of Y e(S), with the constant left out.

    `totals` holds the sum of the observations of each subset.
    """
    estimate = harmonics.transform(J, totals * (J.size / n))
    estimate[0] = 0
    return estimate


def _fit(J: Johnson, totals: Floats, n: int, D: int) -> Floats:
    """The table of projection with the cutoff D, as `HarmonicProjection` gives it with no intercept."""
    estimate = _coefficients(J, totals, n)
    estimate[J.model_dim(D) + 1 :] = 0
    return harmonics.inverse_transform(J, estimate)


def _draw_totals(setting: Setting, f: Floats, rng: Rng) -> Floats:
    """The sum of the observations of each subset, in a new sample."""
    counts, noise = _tally(setting.domain, setting.n, rng)
    return counts * f + setting.sigma * noise


def _spread_out(f: Floats, most: int) -> Positions:
    """Up to `most` subsets whose values are about evenly spaced, from the lowest to the highest."""
    order = np.argsort(f)
    if len(f) <= most:
        return order
    values = np.linspace(f.min(), f.max(), most)
    return order[np.unique(np.searchsorted(f[order], values))]


def _small_enough(setting: Setting) -> Setting:
    """The setting itself, or one with fewer items, of which about the same share is chosen."""
    share = setting.k / setting.d
    while setting.domain.size > _MOST_SUBSETS:
        d = setting.d - 1
        setting = setting.replace(d=d, k=round(share * d))
    return setting


def one_sample(setting: Setting, D: int, seed: int, ringed: int = 1, push: float = 0.0) -> Sample:
    """Draw one sample of a function with `theory.boundary_profile`, and fit it by projection.

    Parameters
    ----------
    setting : Setting
        Past 20,000 subsets, a setting with fewer items stands in for it. The result says which.
    D : int
        The cutoff. It is lowered to the highest level, if the stand-in has fewer.
    seed : int
        Chooses the sample. The true function is the same for every seed.
    ringed : int
        One of the visible observations, counted from 1 at the left.
    push : float
        An error that is added to that observation.

    Returns
    -------
    Sample

    Examples
    --------
    >>> sample = one_sample(Setting(d=12, k=4, n=1000), D=2, seed=0, push=2.0)
    >>> subset = sample.drawn[sample.ringed]
    >>> round(float(sample.fit[subset] - sample.fit_before[subset]), 9)  # push × p_D / n
    0.13
    """
    ringed = integer("ringed", ringed, 1)
    setting = _small_enough(setting)
    J = setting.domain
    n = setting.n
    D = min(D, J.m)
    truth = _target(setting, 0)()
    # The subsets and the noise have a stream each, so that a larger n keeps the earlier observations.
    drawn = (simulate.stream(seed, 0).random(n) * J.size).astype(np.intp)
    observed = truth[drawn] + setting.sigma * simulate.stream(seed, 1).standard_normal(n)

    shown = _spread_out(truth, _SHOWN_SUBSETS)
    if np.count_nonzero(np.bincount(drawn, minlength=J.size)[shown]) < _FEWEST_OBSERVED:
        shown = np.union1d(shown, drawn[:_FEWEST_OBSERVED])
        shown = shown[np.argsort(truth[shown])]
    visible = np.flatnonzero(np.isin(drawn, shown))[:SHOWN_OBSERVATIONS]
    visible = visible[np.argsort(truth[drawn[visible]], kind="stable")]
    pushed = int(visible[min(ringed, len(visible)) - 1])

    totals = np.bincount(drawn, weights=observed, minlength=J.size).astype(float)
    fit_before = _fit(J, totals, n, D)
    observed[pushed] += push
    totals[drawn[pushed]] += push
    fit = _fit(J, totals, n, D) if push else fit_before
    return Sample(setting, D, truth, drawn, observed, fit, fit_before, shown, visible, pushed, push)


def projection_losses(setting: Setting, seed: int, repeats: int = 24) -> Iterator[Run]:
    """The loss of projection at each cutoff 0..m, for a function with `theory.boundary_profile`."""
    J = setting.domain
    f = _target(setting, seed)

    @cache
    def true_coefficients() -> Floats:
        return harmonics.transform(J, f())

    def trial(rng: Rng) -> Floats:
        estimate = _coefficients(J, _draw_totals(setting, f(), rng), setting.n)
        squared_errors = (estimate - true_coefficients()) ** 2
        last_fitted = [J.model_dim(D) for D in range(J.m + 1)]
        profile = boundary_profile(setting)
        left_out = [profile[D:].sum() for D in range(J.m + 1)]
        return np.cumsum(squared_errors)[last_fitted] + left_out

    return _run(("projection", setting), range(J.m + 1), trial, _table_cost(J), repeats, seed)


def fits(setting: Setting, D: int, seed: int, repeats: int = 20, shown: int = 30) -> Iterator[Run]:
    """Projection fits at up to `shown` subsets, spread over the range of f.

    A repeat has four rows: the subsets' positions, f, the expected fit, and this sample's fit.
    """
    J = setting.domain
    f = _target(setting, seed)

    @cache
    def common_rows() -> tuple[Positions, Floats, Floats]:
        places = _spread_out(f(), shown)
        expected = harmonics.apply_filter(J, f(), np.arange(J.m + 1) <= D)
        return places, f()[places], expected[places]

    def trial(rng: Rng) -> Floats:
        places, truth, expected = common_rows()
        fit = _fit(J, _draw_totals(setting, f(), rng), setting.n, D)
        return np.array([places, truth, expected, fit[places]])

    return _run(("fits", setting, D, shown), range(4), trial, 2 * _table_cost(J), repeats, seed)
