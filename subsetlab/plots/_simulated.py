"""How a simulation appears: as points with their intervals, and in a sentence once it has enough repeats."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from subsetlab import simulate
from subsetlab.plots import theme
from subsetlab.trials import Run

SIZES = np.unique(np.geomspace(2, 1e6, 58).round()).astype(int).tolist()
"""The sample sizes at which a curve against n is evaluated."""

FEWEST_REPEATS = 20
"""No sentence says from which n on something holds with fewer repeats: they cannot show one failure in 20."""


def means(x: ArrayLike, repeats: np.ndarray, name: str, color: str, symbol: str, **more: Any) -> theme.Trace:
    """The mean of each column, with 1.96 standard errors on either side."""
    mean, error = simulate.mean_and_error(repeats)
    label = f"{name} (simulated, 95% interval)"
    return theme.dots(x, mean, label, color, symbol, error_y=theme.error_bars(1.96 * error), **more)


def medians(x: ArrayLike, repeats: np.ndarray, name: str, color: str, symbol: str) -> theme.Trace:
    """The median of each column, with bars over the middle 80%. It suits losses that have a heavy tail."""
    low, median, high = np.quantile(repeats, [0.1, 0.5, 0.9], axis=0)
    bars = theme.error_bars(high - median, median - low)
    label = f"{name} (simulated: median, middle 80%)"
    return theme.dots(x, median, label, color, symbol, error_y=bars, mode="lines+markers", line={"width": 1})


def shares(x: ArrayLike, events: np.ndarray, color: str, symbol: str) -> theme.Trace:
    """How often the event of each column happened, with Wilson's 95% interval."""
    successes = events.sum(axis=0).astype(int)
    share = successes / len(events)
    low, high = np.transpose([simulate.wilson_interval(each, len(events)) for each in successes])
    bars = theme.error_bars(high - share, share - low)
    name = "simulated, 95% interval"
    return theme.dots(x, share, name, color, symbol, error_y=bars, mode="lines+markers", line={"width": 1})


def holds_from(x: np.ndarray, holds: np.ndarray) -> float | None:
    """The first x from which `holds` is true to the end, or None if it fails at the last."""
    to_the_end = np.logical_and.accumulate(holds[::-1])[::-1]
    return float(x[to_the_end][0]) if to_the_end.any() else None


def span_of(values: ArrayLike, margin: float) -> tuple[float, float]:
    """The span of a logarithmic axis that holds all positive `values`, with a factor `margin` to spare.

    On a long axis it spares 3% of the length instead, which is room for a marker or a label.
    """
    numbers = np.asarray(values, float)
    low = numbers[numbers > 0].min()
    high = numbers.max()
    margin = max(margin, (high / low) ** 0.03)
    return low / margin, high * margin


def slider_stops(first: float, last: float) -> list[float]:
    """Values of two digits, evenly spaced in the logarithm, that a click on a curve can give to a slider."""
    return [float(f"{value:.2g}") for value in np.geomspace(first, last, 41)]


def shown_if(condition: bool) -> bool | str:
    """The `visible` of a trace that is otherwise one click away, in the legend."""
    return True if condition else "legendonly"


def left_out(run: Run | None, what: str) -> str:
    """The sentence for a simulation that is too large to run, or nothing."""
    return f" Left out as too large to simulate: {what}." if run is not None and run.too_large else ""
