"""The panels of the paper's figure: one by one for a page, or together in a file."""

from collections.abc import Iterable, Iterator, Sequence
from html import escape
from typing import Any

import plotly.graph_objects as go
from plotly.io import to_html

from subsetlab.paper import Experiment, Point
from subsetlab.plots import theme
from subsetlab.words import count, number, percent

NAMES = {
    "projection": "projection",
    "shrinkage": "spectral shrinkage",
    "kernel": "Johnson kernel",
    "additive": "additive model",
    "mean": "sample mean",
    "gp": "Gaussian process (not from the paper)",
}
"""What a reader sees for each procedure."""

_LIVE_WORK = 3 * 10**8  # about a second a repetition
_ENOUGH = 10  # repetitions before a standard error is trusted with a verdict
_NOT_RINGED = ("chose", "stable", "noise cost")  # printed values that have no place on a panel

_Series = dict[str, list[Point]]


def frames(experiment: Experiment, repeats: int | None = None) -> Iterator[go.Figure]:
    """The panel with its exact curves, then again as repetitions arrive, unless each would take too long."""
    if experiment.work > _LIVE_WORK:
        yield panel(
            experiment, experiment.points(), " Left out as too large to simulate here: the estimators."
        )
        return
    for points in experiment.unfold(repeats):
        yield panel(experiment, points)


def panel(experiment: Experiment, points: Sequence[Point], note: str = "") -> go.Figure:
    """One panel, with a ring on each value that the paper prints."""
    series: _Series = {}
    for point in points:
        series.setdefault(point.series, []).append(point)
    draw = {"amplitude": _amplitude, "stability": _stability, "coverage": _coverage}
    traces, frame = draw.get(experiment.name, _prediction)(experiment, series)
    compared = [point for point in points if point.paper and not point.series.startswith(_NOT_RINGED)]
    if compared and (not experiment.trial or points[0].repeats >= _ENOUGH):
        margin = "within three standard errors" if experiment.trial else "to its last digit"
        note += f" Agreement with the paper, {margin}: {sum(p.agrees for p in compared)} of {len(compared)}."
    frame["caption"] += note
    return theme.figure(traces, **frame)


def _prediction(experiment: Experiment, series: _Series) -> tuple[list[theme.Trace], dict[str, Any]]:
    shown = [name for name in experiment.simulated if name in NAMES]
    drawn = sorted((series[name][-1] for name in shown if name in series), key=lambda point: point.value)
    traces = [_estimates(series[name], NAMES[name], *_look(name)) for name in shown if name in series]
    exact = series["best cutoff"]
    traces.append(_known(exact, "projection, told its best cutoff", theme.tint(_look("projection")[0], 0.45)))
    caption = f"At n = {number(exact[-1].x)}, "
    if drawn:
        best, *others = drawn
        caption += (
            f"the mean loss of {count(best.repeats, 'repetition')} is {number(best.value)} for {_the(best)}"
        )
        if others:
            clear = best.repeats >= _ENOUGH and best.high < others[0].low
            verdict = "clearly ahead of" if clear else "too close to call against"
            caption += f", {verdict} {_the(others[0])} at {number(others[0].value)}"
    else:
        caption += f"projection at its best cutoff has risk {number(exact[-1].value)}"
    titles = {"pairwise": "The pairwise profile", "diffuse": "The diffuse profile"}
    return [*traces, *_rings(experiment, shown)], {
        "title": titles.get(experiment.name, "Your profile"),
        "caption": caption + ".",
        "x": _doubling("observations, <i>n</i>", experiment.x),
        "y": _loss_axis(experiment, series, [*shown, "best cutoff"]),
    }


def _amplitude(experiment: Experiment, series: _Series) -> tuple[list[theme.Trace], dict[str, Any]]:
    shown, risk, floor = ["projection", "least squares"], series["projection risk"], series["noise cost"]
    traces = [
        _estimates(series[name], name, *_look(name), mode="markers") for name in shown if name in series
    ]
    traces += [_known(risk, "projection", _look("projection")[0]), _known(floor, "noise alone", theme.NOISE)]
    caption = f"As the signal grows 16 times, the risk of projection goes from {number(risk[0].value)} to "
    caption += f"{number(risk[-1].value)}. Noise alone costs {number(floor[0].value)}."
    if "stable" in series:
        squares, stable = series["least squares"], [point.value for point in series["stable"]]
        caption += f" Least squares goes from {number(squares[0].value)} to {number(squares[-1].value)}, "
        samples = count(sum(point.repeats for point in squares), "sample")
        caption += f"and was stable in {percent(sum(stable) / len(stable))} of {samples}."
    return [*traces, *_rings(experiment, shown)], {
        "title": "A louder signal",
        "caption": caption,
        "x": _doubling("amplitude of the signal, <i>t</i>", experiment.x),
        "y": _loss_axis(experiment, series, [*shown, *experiment.known]),
    }


def _stability(experiment: Experiment, series: _Series) -> tuple[list[theme.Trace], dict[str, Any]]:
    traces, shares, missing = [], [], []
    for D in range(1, len(experiment.known) + 1):
        name, color = f"D = {D}", theme.level_color(D)
        if name in series:
            traces.append(_estimates(series[name], name, color, theme.level_marker(D)))
            shares += [(point, name) for point in series[name] if point.x == 16]
        elif name not in experiment.simulated:
            missing.append(name)
        traces.append(_known(series[f"bound at {name}"], f"{name}: lower bound", color))
    last = series["bound at D = 1"][-1]
    caption = f"With {last.x} observations per coefficient, the bound promises stability at D = 1 "
    caption += f"with probability {percent(last.value)}."
    if shares:
        told = ", ".join(f"{percent(point.value)} at {name}" for point, name in shares)
        caption += f" With 16, the stable share of {count(shares[0][0].repeats, 'sample')} is {told}."
    if missing:
        caption += f" Left out as too large to simulate here: {', '.join(missing)}."
    return [*traces, *_rings(experiment, experiment.simulated)], {
        "title": "Gram stability",
        "caption": caption,
        "x": theme.axis(
            "observations per coefficient, <i>n</i> / <i>p<sub>D</sub></i>", tickvals=list(experiment.x)
        ),
        "y": theme.axis("chance of stability", span=(-0.05, 1.05), tickformat=".0%"),
    }


def _coverage(experiment: Experiment, series: _Series) -> tuple[list[theme.Trace], dict[str, Any]]:
    rho = series["deficiency"]
    at = {point.x: percent(point.value) for point in rho}
    return [_known(rho, "rank deficiency", theme.COVERAGE), *_rings(experiment, ["deficiency"])], {
        "title": "Coverage",
        "caption": f"As many observations as subsets leave {at[1]} of all directions unidentified, "
        f"and four times as many leave {at[4]}.",
        "x": theme.axis("observations per subset, <i>n</i> / <i>N</i>", span=(0, 8.3)),
        "y": theme.axis("unidentified share, <i>ρ<sub>m,n</sub></i>", log=True, span=(1e-6, 1.5)),
    }


def _look(name: str) -> tuple[str, str]:
    return theme.ESTIMATORS["gaussian process" if name == "gp" else name]


def _the(point: Point) -> str:
    name = NAMES[point.series].partition(" (")[0]
    return name if point.series in ("projection", "shrinkage") else f"the {name}"


def _estimates(points: Sequence[Point], name: str, color: str, symbol: str, **more: Any) -> theme.Trace:
    bars = theme.error_bars([p.high - p.value for p in points], [p.value - p.low for p in points])
    style = {"mode": "lines+markers", "line": {"color": color, "width": 1}, "error_y": bars} | more
    return theme.dots(
        [p.x for p in points], [p.value for p in points], f"{name} (simulated)", color, symbol, **style
    )


def _known(points: Sequence[Point], name: str, color: str) -> theme.Trace:
    x, y = [p.x for p in points], [p.value for p in points]
    return theme.curve(x, y, name, color, "bound" if points[0].kind == "bound" else "exact")


def _printed(experiment: Experiment, names: Iterable[str]) -> list[tuple[float, float, str]]:
    """The paper's values in these series, with a range at its middle, and a label for each."""
    return [
        (x, sum(ends := [float(end) for end in text.split(" to ")]) / len(ends), f"{name}: {text}")
        for (name, x), text in experiment.printed.items()
        if name in names and x in experiment.x
    ]


def _rings(experiment: Experiment, names: Iterable[str]) -> list[theme.Trace]:
    marks = _printed(experiment, names)
    if not marks:
        return []
    x, y, labels = zip(*marks, strict=True)
    style = {"marker": {"size": 17, "line": {"width": 1.3}}, "hovertext": list(labels)}
    return [theme.dots(x, y, "printed in the paper", theme.INK, "circle-open", **style)]


def _doubling(title: str, x: Sequence[float]) -> theme.Trace:
    ticks = {"tickvals": list(x), "ticktext": [number(value) for value in x]}
    return theme.axis(title, log=True, span=(x[0] / 1.2, x[-1] * 1.2), **ticks)


def _loss_axis(experiment: Experiment, series: _Series, names: Sequence[str]) -> theme.Trace:
    """An axis that follows the means, and ignores the wide intervals of the first repetitions."""
    values = [point.value for name in names for point in series.get(name, ())]
    values = [y for y in values + [y for _, y, _ in _printed(experiment, names)] if y > 1e-12] or [1]
    low, high = min(values) / 1.5, max(values) * 1.5
    ticks = [digit * 10.0**power for power in range(-13, 13) for digit in (1, 2, 5)]
    ticks = [tick for tick in ticks if low <= tick <= high]
    labels = {"tickvals": ticks, "ticktext": list(map(number, ticks))} if len(ticks) < 10 else {}
    return theme.axis("mean squared error", log=True, span=(low, high), **labels)


_PAGE = """<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>The paper’s figure, reproduced</title>
<style>
body {{ font: 17px/1.45 {font}; color: {ink}; max-width: 1300px; margin: 2rem auto; padding: 0 1rem }}
main {{ display: grid; gap: 2.5rem; grid-template-columns: repeat(auto-fill, minmax(min(100%, 520px), 1fr)) }}
figure {{ margin: 0; min-width: 0 }}
h2 {{ font-size: 1.15rem; margin: 0 }}
</style>
<h1>The paper’s figure, reproduced</h1>
<p>The experiments of Gérard Biau, <i>Nonparametric Regression on Fixed-Cardinality Subsets</i>, run by
subsetlab. Bars are 95% intervals: normal for a mean, Wilson’s for a frequency.</p>
<main>{figures}</main></html>
"""


def report(panels: Iterable[tuple[Experiment, Sequence[Point]]]) -> str:
    """The panels as one HTML document, which carries plotly.js and so opens with no network."""
    figures = []
    for i, (experiment, points) in enumerate(panels):
        figure = panel(experiment, points).to_dict()
        title, caption = (escape(figure["layout"]["meta"][key]) for key in ("title", "caption"))
        legend = {"orientation": "h", "yref": "container", "y": 0, "yanchor": "bottom", "font": {"size": 13}}
        figure["layout"] |= {"title": {}, "height": 480, "margin": {"t": 16}, "legend": legend}
        config = {"displaylogo": False, "responsive": True}
        plot = to_html(
            figure, config, include_plotlyjs=i == 0, full_html=False, validate=False, div_id=f"panel-{i}"
        )
        figures.append(f"<figure><h2>{title}</h2>{plot}<figcaption>{caption}</figcaption></figure>")
    return _PAGE.format(font=theme.FONT, ink=theme.INK, figures="\n".join(figures))
