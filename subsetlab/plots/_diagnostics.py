"""The last three panels of the paper's figure: a louder signal, stability and coverage."""

import plotly.graph_objects as go

from subsetlab.paper import Experiment, Point
from subsetlab.plots import theme
from subsetlab.plots._race import Look, Series, doubling_axis, known, loss_axis, rings, simulated
from subsetlab.plots._simulated import shown_if
from subsetlab.words import count, number, percent

_TOLD_RATIO = 16  # the observations for each coefficient at which the paper's three cutoffs differ most


def amplitude(experiment: Experiment, series: Series, note: str) -> go.Figure:
    """Projection and stable least squares, against the amplitude of the signal."""
    projection = Look(*theme.ESTIMATORS["projection"])
    risk = series["projection risk"]
    floor = series["noise cost"]
    traces = [known(risk, "projection", projection.color), known(floor, "noise alone", theme.NOISE)]
    caption = (
        f"From t = {number(risk[0].x)} to {number(risk[-1].x)}, the error of projection goes from "
        f"{number(risk[0].value)} to {number(risk[-1].value)}. Noise alone costs {number(floor[0].value)}."
    )
    if "stable" in series:
        squares = series["least squares"]
        rule = Look(*theme.ESTIMATORS["stable least squares"])
        traces.append(simulated(series["projection"], "projection", projection, mode="markers"))
        traces.append(simulated(squares, "stable least squares", rule, mode="markers"))
        caption += (
            f" Stable least squares goes from {number(squares[0].value)} to {number(squares[-1].value)}."
        )
        samples = sum(point.repeats for point in series["stable"])
        unstable = round(sum((1 - point.value) * point.repeats for point in series["stable"]))
        if unstable:
            caption += f" It answered zero on {number(unstable)} of {count(samples, 'sample')}, as unstable."
        else:
            caption += f" All {count(samples, 'sample')} were stable."
    traces += rings(experiment, ["projection", "least squares"])
    return theme.figure(
        traces,
        title="A louder signal",
        caption=caption + note,
        x=doubling_axis("amplitude of the signal, <i>t</i>", experiment.x),
        y=loss_axis(traces),
    )


def _promise(bound: Point) -> str:
    opening = f"With {bound.x} observations per coefficient, the bound at D = 1"
    if bound.value <= 0:
        return f"{opening} is still too weak to promise anything."
    return f"{opening} promises a stable sample with a chance of {percent(bound.value)} or more."


def stability(experiment: Experiment, series: Series, note: str) -> go.Figure:
    """The chance of a stable sample at each cutoff. The bounds past D = 1 are one click away."""
    traces = []
    shares = []
    too_large = []
    for D in range(1, len(experiment.known) + 1):
        name = f"D = {D}"
        look = Look(theme.level_color(D), theme.level_marker(D))
        if name in series:
            traces.append(simulated(series[name], name, look))
            shares += [point for point in series[name] if point.x == _TOLD_RATIO]
        elif name not in experiment.simulated:
            too_large.append(name)
        bound = series[f"bound at {name}"]
        traces.append(known(bound, f"{name}: lower bound", look.color, visible=shown_if(D == 1)))

    caption = _promise(series["bound at D = 1"][-1])
    if shares:
        told = ", ".join(f"{percent(point.value)} at {point.series}" for point in shares)
        caption += f" With {_TOLD_RATIO}, the stable share of {count(shares[0].repeats, 'sample')} is {told}."
    if too_large:
        caption += f" Left out as too large to simulate here: {', '.join(too_large)}."
    return theme.figure(
        [*traces, *rings(experiment, experiment.simulated)],
        title="How often a sample is stable",
        caption=caption + note,
        x=theme.axis("observations per coefficient", tickvals=list(experiment.x)),
        y=theme.axis("chance of stability", span=(-0.05, 1.05), tickformat=".0%"),
    )


def coverage(experiment: Experiment, series: Series, note: str) -> go.Figure:
    """The share of directions that a sample leaves unidentified."""
    deficiency = series["deficiency"]
    share_at = {point.x: point.value for point in deficiency}
    least = min(share_at.values())
    if least > 0:
        y = theme.axis("unidentified share (log scale)", log=True, span=(least / 2, 1.5))
    else:
        y = theme.axis("unidentified share", span=(-0.05, 1.05))
    return theme.figure(
        [known(deficiency, "unidentified share", theme.COVERAGE), *rings(experiment, ["deficiency"])],
        title="What a sample leaves unknown",
        caption=f"On average, as many observations as subsets leave {percent(share_at[1])} of all directions "
        f"unidentified, and four times as many leave {percent(share_at[4])}.{note}",
        x=theme.axis("observations per subset, <i>n</i> / <i>N</i>", span=(0, 8.3)),
        y=y,
    )
