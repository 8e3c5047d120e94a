"""An experiment, the points that it measures, and how far they lie from the paper's."""

import math
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Literal, NamedTuple

import numpy as np

from subsetlab import simulate
from subsetlab._checks import integer

Kind = Literal["mean", "frequency", "exact", "bound", "approximation"]

_REACH = 1.96  # standard errors on either side of a mean, as in the paper's figure
_AGREEMENT = 3  # standard errors; chance alone exceeds them about once in 370 comparisons


class Point(NamedTuple):
    """One number of a panel.

    Attributes
    ----------
    panel, series : str
        The names of its experiment and of its curve.
    x : float
        Its place along the curve.
    kind : str
        "mean" or "frequency" if it was simulated, and otherwise "exact", "bound" or "approximation".
    value, error : float
        The number, and its standard error.
    low, high : float
        Its 95% interval: normal for a mean, and Wilson's for a frequency.
    repeats : int
        The repetitions behind it, or 0 if it was not simulated.
    paper : str
        The paper's value or range as printed, or "".
    gap : float
        How far it lies above the paper's value, beyond the paper's rounding, in standard errors of the
        difference. NaN if the paper prints none.
    """

    panel: str
    series: str
    x: float
    kind: Kind
    value: float
    error: float
    low: float
    high: float
    repeats: int
    paper: str
    gap: float

    @property
    def agrees(self) -> bool:
        """Whether the paper prints this number, and within three standard errors of `value`."""
        return abs(self.gap) <= _AGREEMENT


@dataclass(frozen=True)
class Experiment:
    """One panel of a figure: series that are simulated at each x, and curves that are known.

    Attributes
    ----------
    name : str
    x : sequence of float
        The places at which every series is measured.
    known : mapping
        The kind and the values of each curve that needs no simulation.
    printed : mapping
        The paper's values by series and x. It is empty unless the setting is the paper's own.
    simulated : mapping
        The kind of each series that is simulated.
    trial : callable, optional
        One repetition. It takes a Generator, and returns a row for each of `simulated` and a column for
        each x.
    repeats : int
        The usual number of repetitions: the paper's, for one of its panels.
    seed : int
    work : int
        A rough count of the arithmetic in one repetition.
    outlook : callable, optional
        Returns an experiment of known curves alone, which can stand in where this one is too large to run.

    Examples
    --------
    >>> from subsetlab import paper
    >>> experiment = paper.prediction(n=160, procedures=["kernel"])
    >>> experiment.x, list(experiment.simulated), list(experiment.known)
    ([10, 20, 40, 80, 160], ['kernel'], ['best cutoff'])
    """

    name: str
    x: Sequence[float]
    known: Mapping[str, tuple[Kind, Sequence[float]]]
    printed: Mapping[tuple[str, float], str]
    simulated: Mapping[str, Kind] = field(default_factory=dict)
    trial: Callable[[np.random.Generator], np.ndarray] | None = None
    repeats: int = 0
    seed: int = 0
    work: int = 0
    outlook: Callable[[], "Experiment"] | None = None

    def run(
        self,
        repeats: int | None = None,
        n_jobs: int | None = None,
        progress: Callable[[int], object] | None = None,
    ) -> list[Point]:
        """Simulate the experiment.

        Parameters
        ----------
        repeats : int, optional
            The number of repetitions. By default, the paper's.
        n_jobs, progress
            As in `simulate.repeat`.

        Returns
        -------
        list of Point
            The simulated series, then the known ones.
        """
        if self.trial is None:
            return self.points()
        repeats = self.repeats if repeats is None else repeats
        return self.points(simulate.repeat(self.trial, repeats, self.seed, n_jobs, progress))

    def unfold(self, repeats: int | None = None, seconds: float = 0.3) -> Iterator[list[Point]]:
        """Simulate the experiment in instalments.

        Parameters
        ----------
        repeats : int, optional
            The number of repetitions. By default, the paper's.
        seconds : float
            The time between two instalments.

        Yields
        ------
        list of Point
            The known points at once, then all points so far. The last list is that of `run`.
        """
        repeats = self.repeats if repeats is None else integer("repeats", repeats, 1)
        yield self.points()
        if self.trial is None:
            return
        results = []
        due = time.monotonic() + seconds
        for i in range(repeats):
            results.append(self.trial(simulate.stream(self.seed, i)))
            if i == repeats - 1 or time.monotonic() >= due:
                yield self.points(np.array(results))
                due = time.monotonic() + seconds

    def points(self, results: np.ndarray | None = None) -> list[Point]:
        """Summarise a stack of results of `trial`, if there is one, and add the known points."""
        points = []
        if results is not None:
            for row, (series, kind) in enumerate(self.simulated.items()):
                for column, x in enumerate(self.x):
                    points.append(self._simulated(series, x, kind, results[:, row, column]))
        for series, (kind, values) in self.known.items():
            for x, value in zip(self.x, values, strict=True):
                paper = self.printed.get((series, x), "")
                gap = _gap(value, paper, 0.0)
                points.append(Point(self.name, series, x, kind, value, 0.0, value, value, 0, paper, gap))
        return points

    def _simulated(self, series: str, x: float, kind: Kind, draws: np.ndarray) -> Point:
        repeats = len(draws)
        paper = self.printed.get((series, x), "")
        value, error = simulate.mean_and_error(draws)
        low = value - _REACH * error
        high = value + _REACH * error
        deviation = error * math.sqrt(repeats)
        if kind == "frequency":
            low, high = simulate.wilson_interval(round(draws.sum()), repeats)
            if paper:  # Pool both studies: one that saw no failure would claim to have no error.
                pooled = (value * repeats + float(paper) * self.repeats) / (repeats + self.repeats)
                deviation = math.sqrt(pooled * (1 - pooled))
        # The paper prints no standard error, but its repetitions have the same spread as these.
        gap = _gap(value, paper, deviation * math.sqrt(1 / repeats + 1 / self.repeats))
        return Point(self.name, series, x, kind, value, error, low, high, repeats, paper, gap)


def printed_range(paper: str) -> tuple[float, float]:
    """The two ends of a printed range such as "1 to 2". Those of a single number are the same."""
    ends = paper.split(" to ")
    return float(ends[0]), float(ends[-1])


def _rounding(paper: str) -> float:
    """Half a unit of the last digit printed. A whole number is taken to be exact."""
    if "." not in paper:
        return 0.0
    last_digit = Decimal(paper.split(" to ")[0]).as_tuple().exponent
    return 0.5 * 10.0 ** int(last_digit)


def _gap(value: float, paper: str, error: float) -> float:
    """How many times `error` the value lies above all that the paper's digits could stand for."""
    if not paper:
        return math.nan
    low, high = printed_range(paper)
    rounding = _rounding(paper)
    nearest = min(max(value, low - rounding), high + rounding)
    excess = value - nearest
    if error:
        return excess / error
    return math.copysign(math.inf, excess) if excess else 0.0
