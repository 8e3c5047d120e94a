"""A function of your own: its levels, the observations that it needs, and a race on it."""

import inspect
import math
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from subsetlab import harmonics, simulate, theory
from subsetlab._checks import integer
from subsetlab._numerics import Floats
from subsetlab.johnson import Johnson
from subsetlab.paper import Experiment
from subsetlab.paper._panels import halvings
from subsetlab.simulate._losses import _check_regressor
from subsetlab.stories import spell
from subsetlab.trials.sandbox import Fitted, fitting, one_fit

Rule = Callable[[tuple[str, ...]], float]

GOAL = 0.1
"""The error that counts as having learnt a function, as a share of its variance."""

_ROUNDING = 1e-24  # a level with less than this share of the mean square is the transform's rounding error


def _best_item(names: Sequence[str]) -> Rule:
    def best_item(subset: tuple[str, ...]) -> float:
        return max(map(names.index, subset)) / 2

    best_item.__doc__ = (
        f"A subset is as good as its best item: {names[0]} is worth 0, and each later item 0.5 more."
    )
    return best_item


def _threshold(names: Sequence[str]) -> Rule:
    favourites = names[:5]

    def threshold(subset: tuple[str, ...]) -> float:
        return 2 * (sum(name in favourites for name in subset) >= 2)

    listed = spell(range(len(favourites)), names)
    threshold.__doc__ = f"A subset scores 2 if it holds at least two of {listed}, and otherwise 0."
    return threshold


def _planted_pair(names: Sequence[str]) -> Rule:
    def planted_pair(subset: tuple[str, ...]) -> float:
        return 3 * (names[0] in subset and names[1] in subset)

    planted_pair.__doc__ = f"A subset scores 3 if it holds both {names[0]} and {names[1]}, and otherwise 0."
    return planted_pair


def _cut(names: Sequence[str]) -> Rule:
    links = list(zip(names, [*names[1:], names[0]], strict=True))

    def cut(subset: tuple[str, ...]) -> float:
        """The items stand in a ring. A subset scores 1 for each link from an item in it to one outside."""
        inside = set(subset)
        return sum((one in inside) != (other in inside) for one, other in links)

    return cut


_EXAMPLES = {
    "best": ("the best item", _best_item),
    "threshold": ("a threshold", _threshold),
    "pair": ("a planted pair", _planted_pair),
    "cut": ("a cut of a graph", _cut),
}

EXAMPLES = {name: label for name, (label, _) in _EXAMPLES.items()}
"""The label of each function that `example` makes, by name."""


def example(name: str, names: Sequence[str]) -> Rule:
    """One of the `EXAMPLES`, as a function of a tuple of these names. Its docstring states its rule.

    >>> example("pair", ["basil", "olive", "feta"])(("basil", "olive"))
    3
    """
    if name not in _EXAMPLES:
        raise ValueError(f"name must be one of {', '.join(EXAMPLES)}, got name={name!r}.")
    _, make = _EXAMPLES[name]
    return make(names)


class Anatomy(NamedTuple):
    """A function, taken apart by `dissect`."""

    J: Johnson
    names: Sequence[str]
    rule: str
    """The first paragraph of the function's docstring."""
    table: Floats
    profile: list[float]
    """The mean square of each level from 1."""

    @property
    def variance(self) -> float:
        return math.fsum(self.profile)

    @property
    def shares(self) -> Floats:
        """The share of the variance in each level from 1. They are all 0 if the function is constant."""
        return np.array(self.profile) / (self.variance or 1)

    def up_to(self, D: int) -> Floats:
        """The table of the mean and the levels 1 to D."""
        coefficients = harmonics.transform(self.J, self.table)
        coefficients[self.J.model_dim(D) + 1 :] = 0
        return harmonics.inverse_transform(self.J, coefficients)

    def left_out(self, D: int) -> float:
        """The share of the variance above level D."""
        share = math.fsum(self.profile[D:]) / (self.variance or 1)
        return round(share, 12)  # so that rounding error does not decide a share that equals the goal

    def levels_needed(self) -> int:
        """The least cutoff that leaves out less than the `GOAL`."""
        return next(D for D in range(self.J.m + 1) if self.left_out(D) < GOAL)

    def risk(self, D: int, sigma: float, n: int) -> float:
        """The exact risk of projection, if the mean of the function is known."""
        setting = theory.Setting(self.J.d, self.J.k, n, sigma=sigma)
        return theory.projection_risk(setting, self.profile, D).total

    def observations_needed(self, D: int, sigma: float) -> int | None:
        """The least n at which that risk meets the `GOAL`, or None if the levels left out forbid it."""
        room = (GOAL - self.left_out(D)) * self.variance
        if room <= 0:
            return None
        single = theory.projection_risk(theory.Setting(self.J.d, self.J.k, 1, sigma=sigma), self.profile, D)
        return math.ceil((single.noise + single.design) / room)  # both variances fall as 1 / n


def dissect(J: Johnson, f: Rule, names: Sequence[str]) -> Anatomy:
    """List a function on every subset, and find its profile μ_r = ‖P_r f‖².

    Parameters
    ----------
    J : Johnson
    f : callable
        Takes the tuple of a subset's names, and returns a number.
    names : sequence of str
        The names of the d items.

    Returns
    -------
    Anatomy

    Examples
    --------
    >>> anatomy = dissect(Johnson(4, 2), lambda pizza: "feta" in pizza, ["basil", "olive", "feta", "ham"])
    >>> anatomy.shares.tolist()
    [1.0, 0.0]
    """
    table = simulate.tabulate(J, f, names)
    spectrum = harmonics.spectrum(J, table)
    spectrum[spectrum < _ROUNDING * spectrum.sum()] = 0
    docstring = inspect.getdoc(f) if inspect.isroutine(f) else None
    first_paragraph = (docstring or "").split("\n\n")[0]
    return Anatomy(J, names, " ".join(first_paragraph.split()), table, spectrum[1:].tolist())


def own_sample(
    estimator: Any, anatomy: Anatomy, n: int, sigma: float, seed: int, ringed: int = 1, push: float = 0.0
) -> Fitted:
    """One sample of the function, fitted by a scikit-learn regressor. The rest is as in `race_sample`."""
    setting = theory.Setting(anatomy.J.d, anatomy.J.k, n, sigma=sigma)
    return one_fit(fitting(estimator, seed), setting, anatomy.table, seed, ringed, push)


def labelled(estimators: Iterable[Any]) -> dict[str, Any]:
    """Estimators by label. Each is given as a pair (label, estimator), or alone, to go by its `repr`.

    >>> import subsetlab as sl
    >>> labelled([("ridge", sl.HarmonicRidge()), sl.LeastSquares(cutoff=1)])
    {'ridge': HarmonicRidge(), 'LeastSquares(cutoff=1)': LeastSquares(cutoff=1)}
    """
    found: dict[str, Any] = {}
    for entry in estimators:
        label, estimator = entry if isinstance(entry, tuple) else (" ".join(repr(entry).split()), entry)
        _check_regressor(estimator)
        if label in found:
            raise ValueError(f"Each estimator needs a label of its own, got {label!r} twice.")
        found[label] = estimator
    if not found:
        raise ValueError("estimators must list at least one scikit-learn regressor.")
    return found


def contest(estimators: Iterable[Any], anatomy: Anatomy, n: int, sigma: float, seed: int = 0) -> Experiment:
    """A race of your own estimators on your own function, at n/16, n/8, ..., n observations.

    Parameters
    ----------
    estimators : iterable
        Scikit-learn regressors, each alone or in a pair (label, estimator).
    anatomy : Anatomy
        The function, from `dissect`.
    n : int
        The largest sample.
    sigma : float
        The standard deviation of the noise.
    seed : int

    Returns
    -------
    paper.Experiment
        One series for each label. The known series "variance" is the loss of always answering the mean.

    Examples
    --------
    >>> import subsetlab as sl
    >>> anatomy = dissect(Johnson(4, 2), lambda pizza: "feta" in pizza, ["basil", "olive", "feta", "ham"])
    >>> race = contest([("additive", sl.LeastSquares(cutoff=1))], anatomy, n=320, sigma=0.5)
    >>> [point.value < 0.02 for point in race.run(repeats=3) if point.x == 320]
    [True, False]
    """
    entrants = labelled(estimators)
    sizes = halvings(integer("n", n, 2))
    return Experiment(
        "contest",
        sizes,
        known={"variance": ("exact", [anatomy.variance] * len(sizes))},
        printed={},
        simulated=dict.fromkeys(entrants, "mean"),
        trial=partial(simulate.race, list(entrants.values()), anatomy.J, anatomy.table, sizes, sigma),
        repeats=20,
        seed=seed,
    )
