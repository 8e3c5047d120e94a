"""What the plots of races share: the curves of an experiment, who leads, and the picture of one fit."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import plotly.graph_objects as go

from subsetlab.johnson import Johnson
from subsetlab.paper import Experiment, Point
from subsetlab.paper._experiment import printed_range
from subsetlab.plots import theme
from subsetlab.plots._marks import ring, stems
from subsetlab.stories import spell
from subsetlab.trials.risk import Positions
from subsetlab.trials.sandbox import Fitted
from subsetlab.words import count, number

Series = dict[str, list[Point]]

ENOUGH = 10
"""Below this many repetitions, a standard error is itself only a rough estimate."""

HEIGHT = 370
"""Pixels, for the plots in which a small vertical gap is the point."""

_LEAST_DRAWN = 1e-12  # a smaller loss is rounding error, and would stretch a logarithmic axis
_LONGEST_DROP = 4  # such an axis follows an interval down to its mean over this, as it cannot reach zero


class Look(NamedTuple):
    color: str
    marker: str


def by_series(points: Iterable[Point]) -> Series:
    series: Series = {}
    for point in points:
        series.setdefault(point.series, []).append(point)
    return series


def intervals(points: Sequence[Point]) -> theme.Trace:
    above = [point.high - point.value for point in points]
    below = [point.value - point.low for point in points]
    return theme.error_bars(above, below)


def simulated(points: Sequence[Point], name: str, look: Look, **more: Any) -> theme.Trace:
    """Simulated points with their 95% intervals, joined by a thin line."""
    x = [point.x for point in points]
    y = [point.value for point in points]
    line = {"color": look.color, "width": 1.5}
    style: theme.Trace = {"mode": "lines+markers", "line": line, "error_y": intervals(points)}
    return theme.dots(x, y, f"{name} (simulated)", *look, **(style | more))


def known(points: Sequence[Point], name: str, color: str, **more: Any) -> theme.Trace:
    """A curve that comes from a formula."""
    x = [point.x for point in points]
    y = [point.value for point in points]
    kind: Any = points[0].kind
    return theme.curve(x, y, name, color, kind, **more)


def rings(experiment: Experiment, names: Iterable[str], **more: Any) -> list[theme.Trace]:
    """A ring on each value of these series that the paper prints, or on the middle of a printed range."""
    printed = {(name, x): text for (name, x), text in experiment.printed.items() if name in names}
    printed = {(name, x): text for (name, x), text in printed.items() if x in experiment.x}
    if not printed:
        return []
    places = [x for _, x in printed]
    middles = [np.mean(printed_range(text)) for text in printed.values()]
    labels = [f"{name}: {text}" for (name, _), text in printed.items()]
    style = {"marker": {"size": 17, "line": {"width": 1.3}}, "hovertext": labels} | more
    return [theme.dots(places, middles, "printed in the paper", theme.INK, "circle-open", **style)]


def doubling_axis(title: str, x: Sequence[float]) -> theme.Trace:
    ticks = {"tickvals": list(x), "ticktext": [number(value) for value in x]}
    return theme.axis(title, log=True, span=(x[0] / 1.2, x[-1] * 1.2), **ticks)


def loss_axis(traces: Iterable[theme.Trace]) -> theme.Trace:
    """An axis that holds every mean and its interval. Only one that reaches nearly to zero runs off it."""
    heights = [height for trace in traces for height in _room_for(trace)] or [1 / 1.5, 1.5]
    return theme.axis("error (log scale)", log=True, span=(min(heights), max(heights)))


def _room_for(trace: theme.Trace) -> Iterator[float]:
    """Heights a little past each point of a trace, and past the ends of its interval."""
    bars = trace.get("error_y", {})
    above = bars.get("array", [0] * len(trace["y"]))
    below = bars.get("arrayminus", above)
    for y, up, down in zip(trace["y"], above, below, strict=True):
        if y is None or y <= _LEAST_DRAWN:
            continue
        yield y / 1.5
        yield y * 1.5
        yield (y + (up or 0)) * 1.1
        yield max(y - (down or 0), y / _LONGEST_DROP) / 1.1


def standing(points: Iterable[Point], label: Callable[[str], str]) -> str:
    """Who leads among points at one x, and whether the bars that are drawn settle it."""
    best, *rest = sorted(points, key=lambda point: point.value)
    if not rest:
        return f"the error is {number(best.value)} for {label(best.series)}."
    sentence = (
        f"the lowest error is {number(best.value)} for {label(best.series)}, "
        f"then {number(rest[0].value)} for {label(rest[0].series)}."
    )
    if best.repeats < 2:  # one repetition has no bars
        return sentence
    rivals = [point for point in rest if point.low <= best.high]
    if rivals:
        rival = label(rivals[0].series)
        return f"{sentence} It is too close to call: the leader’s interval overlaps that of {rival}."
    if best.repeats < ENOUGH:
        return f"{sentence} The intervals are apart, though so few repetitions give only rough ones."
    return f"{sentence} The lead is clear."


def progress(curves: Sequence[Sequence[Point]], label: Callable[[str], str]) -> str:
    """The standing at the end of a race, and the leader at its start if that is another."""
    last = [curve[-1] for curve in curves]
    caption = (
        f"Over {count(last[0].repeats, 'repetition')} at n = {number(last[0].x)}, {standing(last, label)}"
    )
    early = min((curve[0] for curve in curves), key=lambda point: point.value)
    if early.series != min(last, key=lambda point: point.value).series:
        caption += f" At n = {number(early.x)}, the lowest is for {label(early.series)}."
    return caption


def truth_line(truth: np.ndarray, shown: Positions) -> theme.Trace:
    return theme.curve(range(len(shown)), truth[shown], "the truth", theme.INK, "exact", hoverinfo="skip")


def ranking_axis(shown: Positions) -> theme.Trace:
    title = "subsets, from the worst to the best"
    return theme.axis(title, span=(-1, len(shown)), showticklabels=False, ticks="")


def spelled(J: Johnson, shown: Positions, names: Sequence[str]) -> list[str]:
    return [theme.literal(spell(subset, names)) for subset in J.subset(shown)]


def fit_picture(sample: Fitted, names: Sequence[str], look: Look, opening: str) -> go.Figure:
    """Observations and their fit, along the truth. A click on an observation sets `ringed`."""
    observations = theme.dots(
        sample.columns,
        sample.observed,
        "observations (simulated)",
        theme.tint(theme.SOFT, 0.45),
        marker={"size": 6},
        meta={"sets": ["ringed"]},
        customdata=list(range(1, len(sample.observed) + 1)),
    )
    ringed = ring(sample.columns[sample.ringed], sample.observed[sample.ringed], "ringed observation")
    traces = [truth_line(sample.truth, sample.shown), observations, ringed]
    room = sample.sigma  # helps to keep the axis still from one sample to the next
    heights = [sample.truth.min() - room, sample.truth.max() + room, *sample.observed]

    caption = opening
    if sample.fit is not None:
        fit = sample.fit[sample.shown]
        labels = spelled(sample.J, sample.shown, names)
        columns = np.arange(len(fit))
        gaps = stems(columns, fit, sample.truth[sample.shown], "gaps", theme.tint(look.color, 0.35))
        traces.insert(0, gaps | {"showlegend": False})
        traces.append(theme.dots(columns, fit, "the fit", *look, hovertext=labels, marker={"size": 8}))
        heights += fit.tolist()
        caption += (
            f" The error of this fit is {number(sample.loss)}: its squared gap to the truth, averaged over "
            f"all {number(sample.J.size)} subsets."
        )
    if sample.fit is not None and sample.push:
        caption += f" The push moves the fit of the ringed subset by {number(sample.moved)}."
    elif len(sample.observed) < sample.n:
        caption += (
            f" The picture shows {len(sample.shown)} subsets, and {len(sample.observed)} of the "
            f"{number(sample.n)} observations."
        )

    margin = 0.06 * np.ptp(heights)
    return theme.figure(
        traces,
        title="One sample, its fit and the truth",
        caption=caption.strip(),
        x=ranking_axis(sample.shown),
        y=theme.axis("score", span=(min(heights) - margin, max(heights) + margin)),
        height=HEIGHT,
    )
