"""A function of your own: one fit, its levels, its learning curves, and a race on it."""

from collections.abc import Iterable, Iterator
from itertools import cycle

import numpy as np
import plotly.graph_objects as go

from subsetlab import lessons
from subsetlab.lessons.sandbox import GOAL, Anatomy
from subsetlab.paper import Experiment
from subsetlab.plots import _race, theme
from subsetlab.plots._marks import note, ring, stems, whole_ticks
from subsetlab.plots._race import Look
from subsetlab.plots._simulated import left_out, means
from subsetlab.trials import Run
from subsetlab.trials.sandbox import Fitted, lined_up
from subsetlab.words import count, number, percent

# For estimators that no lesson has a colour for.
_SPARE_LOOKS = (Look("#44aa99", "triangle-up"), Look("#4d4d4d", "star"), Look("#a6761d", "triangle-down"))
_PROJECTION = Look(*theme.ESTIMATORS["projection"])

_CONSTANT = "This function has the same value on every subset, so there is nothing to learn."
_CURVE_POINTS = 25
_LONGEST_CURVE = 50_000  # observations, unless the curve must go further to show the goal being met


def _looks(labels: Iterable[str]) -> dict[str, Look]:
    """A label that starts with the name of a lesson's estimator has its look. Others take a spare one."""
    unused = dict(theme.ESTIMATORS)
    spare = cycle(_SPARE_LOOKS)
    looks = {}
    for label in labels:
        name = next((name for name in unused if label.lower().startswith(name)), None)
        looks[label] = Look(*unused.pop(name)) if name else next(spare)
    return looks


def _levels(D: int) -> str:
    return "level 1" if D == 1 else f"levels 1 to {D}"


def one_fit(anatomy: Anatomy, sample: Fitted, label: str, labels: Iterable[str]) -> go.Figure:
    """A sample from `lessons.own_sample`, fitted by the estimator with this label among `labels`."""
    return _race.fit_picture(sample, anatomy.names, _looks(labels)[label], anatomy.rule)


def rebuilt(anatomy: Anatomy, D: int) -> go.Figure:
    """The function beside its mean and first D levels, with no noise and no sample."""
    shown = lined_up(anatomy.table)
    columns = np.arange(len(shown))
    kept = anatomy.up_to(D)[shown]
    labels = _race.spelled(anatomy.J, shown, anatomy.names)
    traces = [
        _race.truth_line(anatomy.table, shown),
        stems(columns, kept, anatomy.table[shown], "left out", theme.BIAS),
        theme.dots(
            columns,
            kept,
            f"the mean and {_levels(D)} (exact)",
            *_PROJECTION,
            hovertext=labels,
            marker={"size": 5},
        ),
    ]
    missed = anatomy.left_out(D)
    if not anatomy.variance:
        caption = _CONSTANT
    elif missed:
        caption = f"With {_levels(D)}, {percent(missed)} of the function’s variance is left out."
    else:
        caption = f"With {_levels(D)}, nothing is left out: the dots lie on the line."
    heights = np.r_[kept, anatomy.table]
    margin = 0.08 * np.ptp(heights) if anatomy.variance else 1
    return theme.figure(
        traces,
        title="The function, rebuilt from its levels",
        caption=caption,
        x=_race.ranking_axis(shown),
        y=theme.axis("score", span=(heights.min() - margin, heights.max() + margin)),
    )


def _by_level(heights: np.ndarray, texts: list[str], title: str, caption: str, y: theme.Trace) -> go.Figure:
    levels = range(1, len(heights) + 1)
    colors = [theme.level_color(r) for r in levels]
    style = {"text": texts, "textposition": "outside", "showlegend": False, "width": 0.6}
    return theme.figure(
        [theme.bars(levels, heights, "by level (exact)", colors, **style)],
        title=title,
        caption=caption,
        x=theme.axis("level", span=(0.4, len(heights) + 0.6), dtick=whole_ticks(len(heights))),
        y=y,
        annotations=[] if heights.any() else [note("No level holds anything.")],
        height=280,
    )


def spectrum(anatomy: Anatomy) -> go.Figure:
    """The share of the variance in each level."""
    shares = anatomy.shares
    caption = _CONSTANT
    if anatomy.variance:
        D = anatomy.levels_needed()
        caption = (
            f"To leave out less than {percent(GOAL)} of the variance, an estimator must reach level {D}. "
            f"A model of {_levels(D)} has {count(anatomy.J.model_dim(D), 'coefficient')} to estimate."
        )
    y = theme.axis("share (exact)", span=(0, 1.12), tickformat=".0%")
    return _by_level(shares, [percent(share) for share in shares], "Its spectrum", caption, y)


def energy(anatomy: Anatomy, s: float) -> go.Figure:
    """The energy of each level at the smoothness s."""
    energies = lessons.energy_by_level(anatomy.J, anatomy.profile, s)
    caption = _CONSTANT
    if anatomy.variance:
        caption = (
            f"At s = {number(s)} the energy is {number(energies.sum())}, against a variance of "
            f"{number(anatomy.variance)}. That energy is the least budget B that allows this function. "
            f"Level {energies.argmax() + 1} costs the most."
        )
    y = theme.axis("energy (exact)", span=(0, 1.15 * energies.max() or 1))
    return _by_level(energies, [number(each) for each in energies], "Its energy", caption, y)


def _goal(first: float, last: float, variance: float) -> theme.Trace:
    """A level line at the error that counts as having learnt the function."""
    goal = GOAL * variance
    label = {"mode": "lines+text", "text": ["goal", ""], "textposition": "top right", "showlegend": False}
    return theme.curve(
        [first, last], [goal, goal], "the goal", theme.SOFT, "exact", line={"width": 1.5}, **label
    )


def _say_goal(anatomy: Anatomy, D: int, needed: int | None) -> str:
    if not anatomy.variance:
        return _CONSTANT
    goal = f"The variance is {number(anatomy.variance)}, so the goal is {number(GOAL * anatomy.variance)}."
    if needed is None:
        return f"{goal} Projection never meets it, since it leaves out {percent(anatomy.left_out(D))}."
    met = f"{goal} Projection meets the goal at n = {number(needed)}."
    if needed <= anatomy.J.size:
        return met
    return f"{met} That is more than the {number(anatomy.J.size)} subsets: they are drawn with repeats."


def learning_curves(anatomy: Anatomy, D: int, n: int, sigma: float, losses: Run) -> go.Figure:
    """The error of projection against n, exact and simulated, beside the goal."""
    needed = anatomy.observations_needed(D, sigma)
    first = min(n, losses.at[0])
    last = max(_LONGEST_CURVE, 2 * n, 2 * (needed or 0))
    sizes = sorted({round(size) for size in np.geomspace(first, last, _CURVE_POINTS).tolist()})
    risks = [anatomy.risk(D, sigma, size) for size in sizes]
    now = anatomy.risk(D, sigma, n)
    traces = [theme.curve(sizes, risks, "projection", _PROJECTION.color, "exact")]
    if len(losses):
        traces.append(means(losses.at, losses.results, "projection", *_PROJECTION))
    traces.append(ring(n, now, "now"))
    if anatomy.variance:
        traces.append(_goal(first, last, anatomy.variance))

    caption = f"At n = {number(n)}, projection with {count(D, 'level')} has the error {number(now)}. "
    low, high = _race.loss_axis(traces)["range"]
    whole_decades = (10.0 ** np.floor(low), 10.0 ** np.ceil(high))  # so that a tick lies beyond each end
    return theme.figure(
        traces,
        title="The learning curve of projection",
        caption=caption + _say_goal(anatomy, D, needed) + left_out(losses, "the dots"),
        x=theme.axis("observations, <i>n</i>", log=True, span=(first / 1.2, last)),
        y=theme.axis("error (log scale)", log=True, span=whole_decades),
    )


def race(experiment: Experiment, repeats: int | None = None) -> Iterator[go.Figure]:
    """The race from `lessons.contest`, as its repetitions arrive."""
    looks = _looks(experiment.simulated)
    for points in experiment.unfold(repeats):
        series = _race.by_series(point for point in points if point.repeats)
        variance = [point for point in points if not point.repeats]
        traces = [_race.simulated(series[label], theme.literal(label), looks[label]) for label in series]
        traces.append(_race.known(variance, "guessing the average", theme.FAINT))
        if variance[0].value:
            traces.append(_goal(experiment.x[0], experiment.x[-1], variance[0].value))
        caption = f"Guessing the function’s average has the error {number(variance[0].value)}."
        if series:
            caption = _race.progress(list(series.values()), str)
        if not variance[0].value:
            caption = f"{_CONSTANT} {caption}"
        yield theme.figure(
            traces,
            title="The race on this function",
            caption=caption,
            x=_race.doubling_axis("observations, <i>n</i>", experiment.x),
            y=_race.loss_axis(traces),
            height=_race.HEIGHT,
        )
