"""The one list of the estimators that race. To race another, add a `Racer` to it.

Scikit-learn is imported by the first fit, and not by this file, so that exact curves need NumPy alone.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

import subsetlab as sl

# The candidates and the held-out share of the paper's Appendix A.
_PENALTIES = [10 ** (-2.5 + 4.5 * j / 15) for j in range(16)]
_BANDWIDTHS = [0.20, 0.35, 0.55, 0.85, 1.30, 2.00]
_HELD_OUT = 0.25

_ONE_SOLVE = 0.01  # a rough `cubic` for one linear system, where the Gaussian process solves many


class Briefing(NamedTuple):
    """What a racer may know besides the sample. Only one that is marked `told` reads the last two."""

    cutoffs: range
    profile: Sequence[float]
    sigma: float


class Racer(NamedTuple):
    """An estimator of the race.

    Attributes
    ----------
    name : str
        Its name in `prediction` and in a page's address.
    label : str
        What a reader sees.
    idea : str
        One sentence that says how it works.
    candidates : callable
        Takes a `Briefing`, and returns a list of unfitted scikit-learn regressors. If there are several,
        the best on a held-out quarter of the sample is used.
    look : str or tuple
        A key of `plots.theme.ESTIMATORS`, or a colour "#rrggbb" and a Plotly marker of its own.
    from_paper : bool
        Whether the paper races it.
    told : bool
        Whether it is told the true profile and σ.
    cubic : float
        Its work on u distinct subsets, in multiples of u³. From 1 on, it counts as `slow`.
    """

    name: str
    label: str
    idea: str
    candidates: Callable[[Briefing], list[Any]]
    look: str | tuple[str, str]
    from_paper: bool = False
    told: bool = False
    cubic: float = 0.0

    @property
    def slow(self) -> bool:
        """Whether a page should run it only when the reader asks."""
        return self.cubic >= 1

    def fit(self, briefing: Briefing, X: np.ndarray, y: np.ndarray, split: int) -> Any:
        """Tune on the quarter that the seed `split` picks, then fit the best candidate to all rows.

        It chooses as `select_by_validation` does. On samples this small, a grid search spends more time on
        its own bookkeeping than on fitting.
        """
        from sklearn.model_selection import ShuffleSplit

        candidates = self.candidates(briefing)
        if len(candidates) == 1:
            return candidates[0].fit(X, y)
        train, held = next(ShuffleSplit(1, test_size=_HELD_OUT, random_state=split).split(X))

        def held_out_error(model: Any) -> float:
            predicted = model.fit(X[train], y[train]).predict(X[held])
            return np.mean((predicted - y[held]) ** 2)

        return min(candidates, key=held_out_error).fit(X, y)


def _projections(briefing: Briefing) -> list[Any]:
    from subsetlab.paper._procedures import Projection

    return [Projection(D, fit_intercept=False) for D in briefing.cutoffs]


def _shrinkages(briefing: Briefing) -> list[Any]:
    from subsetlab.paper._procedures import Shrinkage

    return [Shrinkage(penalty, fit_intercept=False) for penalty in _PENALTIES]


def _mean(briefing: Briefing) -> list[Any]:
    from sklearn.dummy import DummyRegressor

    return [DummyRegressor()]


def _ridge(briefing: Briefing) -> list[Any]:
    if not any(briefing.profile):  # Told that no level holds anything, it has only the constant to fit.
        return _mean(briefing)
    return [sl.HarmonicRidge(briefing.profile, briefing.sigma)]


_LIST = [
    Racer(
        "projection",
        "projection",
        "Projection finds the effect of each item, pair or larger group by a plain average.",
        _projections,
        look="projection",
        from_paper=True,
    ),
    Racer(
        "shrinkage",
        "spectral shrinkage",
        "Spectral shrinkage is projection with the effects of larger groups damped, and none dropped.",
        _shrinkages,
        look="shrinkage",
        from_paper=True,
    ),
    Racer(
        "kernel",
        "Johnson kernel",
        "The Johnson kernel averages the observations, with most weight on those of similar subsets.",
        lambda _: [sl.JohnsonKernel(bandwidth) for bandwidth in _BANDWIDTHS],
        look="kernel",
        from_paper=True,
    ),
    Racer(
        "additive",
        "additive model",
        "The additive model gives each item one effect, and knows nothing of pairs.",
        lambda _: [sl.LeastSquares(cutoff=1)],
        look="additive",
        from_paper=True,
    ),
    Racer(
        "mean",
        "sample mean",
        "The sample mean gives every subset the same score.",
        _mean,
        look="mean",
        from_paper=True,
    ),
    Racer(
        "squares",
        "least squares on pairs",
        "Least squares picks the effects of items and pairs that come closest to the observations.",
        lambda briefing: [sl.LeastSquares(cutoff=min(2, briefing.cutoffs[-1]))],
        look="least squares",
        cubic=_ONE_SOLVE,
    ),
    Racer(
        "ridge",
        "ridge",
        "Ridge is least squares with each effect damped just enough. For that it is told the noise σ, and "
        "how much of the truth lies in items, pairs and larger groups.",
        _ridge,
        look="ridge",
        told=True,
        cubic=_ONE_SOLVE,
    ),
    Racer(
        "gp",
        "Gaussian process",
        "The Gaussian process damps each effect as ridge does, but learns how much from the sample.",
        lambda _: [sl.HarmonicGP()],
        look="gaussian process",
        cubic=1,
    ),
]

RACERS = {racer.name: racer for racer in _LIST}
"""Every estimator that can race, by name."""

PROCEDURES = tuple(name for name, racer in RACERS.items() if racer.from_paper)
"""The names of the paper's five."""
