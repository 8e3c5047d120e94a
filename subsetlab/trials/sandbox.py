"""Any estimator fitted to one sample of any function, and projection's simulated learning curve."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from subsetlab import simulate
from subsetlab._numerics import Floats, Rng
from subsetlab.johnson import Johnson
from subsetlab.simulate._losses import _seeded
from subsetlab.theory import Setting
from subsetlab.trials._draws import _table_cost
from subsetlab.trials._runs import Run, _run
from subsetlab.trials.risk import SHOWN_OBSERVATIONS, Positions, _draw_totals, _fit

Fit = Callable[[np.ndarray, Floats], Any]
"""Takes X and y, and returns a fitted regressor."""

_SHOWN_SUBSETS = 45  # with the next, about as many columns of dots as a narrow plot keeps apart
_SURELY_SHOWN = 10  # observations, so that a small sample is not missing from its picture
_SIZES = (10, 32, 100, 320, 1000, 3200, 10_000, 32_000)  # of a simulated curve: two to a decade
_REPEATS = 40  # at each of those sizes, where the budget allows


class Fitted(NamedTuple):
    """One sample and its fit, with the part of them that a picture shows."""

    J: Johnson
    n: int
    sigma: float
    truth: Floats
    """The table of the true function."""
    shown: Positions
    """The subsets to draw, from the lowest true value to the highest."""
    columns: Positions
    """For each observation to draw, from left to right, its subset's place in `shown`."""
    observed: Floats
    """The value of each of those observations, with the push."""
    ringed: int
    """Which of them is pushed, from 0."""
    push: float
    fit: Floats | None = None
    """The table of the fit, once there is one."""
    moved: float = 0.0
    """How far the push moves the fit of the ringed subset."""

    @property
    def loss(self) -> float:
        """The mean squared error of the fit, over all subsets."""
        return float(np.mean((np.asarray(self.fit, float) - self.truth) ** 2))


def lined_up(f: Floats, also: Positions | None = None) -> Positions:
    """Subsets at even steps through the ranking of f, and those in `also`, from the lowest up."""
    ranking = np.argsort(f, kind="stable")
    kept = np.isin(ranking, [] if also is None else also)
    kept[np.linspace(0, len(f) - 1, _SHOWN_SUBSETS).astype(np.intp)] = True
    return ranking[kept]


def one_fit(
    fit: Fit | None, setting: Setting, f: Floats, seed: int, ringed: int = 1, push: float = 0.0
) -> Fitted:
    """Draw one sample of the table f, add `push` to the `ringed`-th observation from the left, and fit."""
    J = setting.domain
    rng = simulate.stream(seed, 0)
    drawn = rng.integers(J.size, size=setting.n).astype(np.intp)
    y = f[drawn] + setting.sigma * rng.standard_normal(setting.n)

    shown = lined_up(f, also=drawn[:_SURELY_SHOWN])
    column_of = np.full(J.size, -1)
    column_of[shown] = np.arange(len(shown))
    visible = np.flatnonzero(column_of[drawn] >= 0)[:SHOWN_OBSERVATIONS]
    visible = visible[np.argsort(column_of[drawn[visible]], kind="stable")]
    place = min(ringed, len(visible)) - 1
    pushed = y.copy()
    pushed[visible[place]] += push
    columns = column_of[drawn[visible]]
    sample = Fitted(J, setting.n, setting.sigma, f, shown, columns, pushed[visible], place, push)
    if fit is None:
        return sample

    everywhere = J.membership(J.subsets()).astype(float)  # some regressors cannot take booleans
    X = everywhere[drawn]
    after = fit(X, pushed).predict(everywhere)
    before = fit(X, y).predict(everywhere) if push else after
    subset = drawn[visible[place]]
    return sample._replace(fit=after, moved=float(after[subset] - before[subset]))


def fitting(estimator: Any, seed: int) -> Fit:
    """The `Fit` of a scikit-learn regressor. It fits a clone, whose own randomness follows the seed."""
    return lambda X, y: _seeded(estimator, simulate.stream(seed, 1)).fit(X, y)


def projection_curve(J: Johnson, f: Floats, D: int, sigma: float, seed: int) -> Iterator[Run]:
    """The loss of projection at several sample sizes, for a table f whose mean is taken as known.

    Parameters
    ----------
    J : Johnson
    f : ndarray of shape (N,)
        The table of the true function.
    D : int
        The cutoff.
    sigma : float
        The standard deviation of the noise.
    seed : int

    Yields
    ------
    Run
        One column for each sample size.

    Examples
    --------
    >>> *_, run = projection_curve(Johnson(4, 2), np.arange(6.0), D=2, sigma=0.5, seed=0)
    >>> run.results.shape
    (40, 8)
    """
    centred = f - f.mean()

    def loss(n: int, rng: Rng) -> float:
        totals = _draw_totals(Setting(J.d, J.k, n, sigma=sigma), centred, rng)
        return float(np.mean((_fit(J, totals, n, D) - centred) ** 2))

    def trial(rng: Rng) -> Floats:
        return np.array([loss(n, rng) for n in _SIZES])

    key = ("projection curve", J, centred.tobytes(), D, sigma)
    return _run(key, _SIZES, trial, len(_SIZES) * _table_cost(J), _REPEATS, seed)
