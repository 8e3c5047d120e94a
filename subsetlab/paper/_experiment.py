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

Kind = Literal["mean", "frequency", "exact", "bound"]


class Point(NamedTuple):
    """One number of a panel, with its standard error and 95% interval if it was simulated.

    `paper` is the paper's value or range as printed, or "". `gap` is how many standard errors of their
    difference this value lies above it, beyond the paper's rounding.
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
        return abs(self.gap) <= 3


@dataclass(frozen=True)
class Experiment:
    """One panel of the figure: series that are simulated at each x, and curves that are known.

    `trial(rng)` is one repetition, with a row for each of `simulated` and a column for each x.
    `repeats` is the paper's number of them, and `printed` holds its values if the setting is its own.
    `work` is a rough count of the arithmetic in one repetition.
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

    def run(
        self,
        repeats: int | None = None,
        n_jobs: int | None = None,
        progress: Callable[[int], object] | None = None,
    ) -> list[Point]:
        """Simulate, by default as often as the paper does. The arguments are those of `simulate.repeat`."""
        if self.trial is None:
            return self.points()
        repeats = self.repeats if repeats is None else repeats
        return self.points(simulate.repeat(self.trial, repeats, self.seed, n_jobs, progress))

    def unfold(self, repeats: int | None = None, seconds: float = 0.3) -> Iterator[list[Point]]:
        """Yield the known points at once, then all points every few `seconds`, ending with those of `run`."""
        repeats = self.repeats if repeats is None else integer("repeats", repeats, 1)
        yield self.points()
        results: list[np.ndarray] = []
        while self.trial and len(results) < repeats:
            until = time.monotonic() + seconds
            for i in range(len(results), repeats):
                results.append(self.trial(simulate.stream(self.seed, i)))
                if time.monotonic() >= until:
                    break
            yield self.points(np.array(results))

    def points(self, results: np.ndarray | None = None) -> list[Point]:
        """Summarise a stack of repetitions, and add the known points."""
        points = []
        if results is not None:
            for i, (series, kind) in enumerate(self.simulated.items()):
                points += [self._simulated(series, x, kind, results[:, i, j]) for j, x in enumerate(self.x)]
        for series, (kind, values) in self.known.items():
            for x, value in zip(self.x, values, strict=True):
                paper = self.printed.get((series, x), "")
                gap = _gap(value, paper, 0.0)
                points.append(Point(self.name, series, x, kind, value, 0.0, value, value, 0, paper, gap))
        return points

    def _simulated(self, series: str, x: float, kind: Kind, draws: np.ndarray) -> Point:
        repeats, paper = len(draws), self.printed.get((series, x), "")
        value, error = simulate.mean_and_error(draws)
        low, high = value - 1.96 * error, value + 1.96 * error
        deviation = error * math.sqrt(repeats)
        if kind == "frequency":
            low, high = simulate.wilson_interval(round(draws.sum()), repeats)
            if paper:  # Pool both studies: one that saw no failure would claim to have no error.
                pooled = (value * repeats + float(paper) * self.repeats) / (repeats + self.repeats)
                deviation = math.sqrt(pooled * (1 - pooled))
        # The paper prints no standard error, but its repetitions have the same spread as these.
        gap = _gap(value, paper, deviation * math.sqrt(1 / repeats + 1 / self.repeats))
        return Point(self.name, series, x, kind, value, error, low, high, repeats, paper, gap)


def _gap(value: float, paper: str, error: float) -> float:
    if not paper:
        return math.nan
    ends = [Decimal(end) for end in paper.split(" to ")]
    rounding = 0.5 * 10.0 ** int(ends[0].as_tuple().exponent) if "." in paper else 0.0
    excess = value - min(max(value, float(ends[0]) - rounding), float(ends[-1]) + rounding)
    return excess / error if error else (excess and math.copysign(math.inf, excess))
