"""The parts of least squares, on one sample: its fit, a feature, the Gram matrix and its weakest spot."""

from collections.abc import Mapping, Sequence

import numpy as np
import plotly.graph_objects as go

from subsetlab.johnson import Johnson
from subsetlab.lessons._sample import Fit
from subsetlab.lessons.stability import GramSample, first_feature
from subsetlab.plots import theme
from subsetlab.plots._fit import evenly, fit_figure, missed_side, say_stand_in, seen_then_missed, touchable
from subsetlab.stories import spell
from subsetlab.words import count, number

_MOST_FEATURES = 80  # past this, a cell of the matrix is a pixel or two on a phone
_MOST_DOTS = 210  # all of the stand-in's subsets


def _opening(sample: GramSample) -> str:
    return say_stand_in(sample.J, sample.n) if sample.stands_in else ""


def one_fit(sample: GramSample, fits: Mapping[str, Fit], estimator: str, names: Sequence[str]) -> go.Figure:
    """The sample, the truth and one of its `fits`. A click observes a subset once more."""
    others = [f" With {name} it is {number(fit.loss)}." for name, fit in fits.items() if name != estimator]
    caption = (
        f"{_opening(sample)}{estimator.capitalize()} fits {count(len(sample.gram), 'coefficient')} to "
        f"{number(sample.n)} observations. On this one sample, its mean squared error over all subsets is "
        f"{number(fits[estimator].loss)}.{''.join(others)}"
    )
    title = f"One sample, fitted by {estimator}"
    return fit_figure(fits[estimator], estimator, names, title=title, caption=caption, added=sample.added)


def feature(J: Johnson, D: int, names: Sequence[str]) -> go.Figure:
    """The first feature, which sets item 0 against item 1, at a few subsets of each kind."""
    subsets, values = first_feature(J)
    rows = list(range(len(subsets)))
    labels = [theme.literal(spell(S, names, most=4)) for S in subsets]
    height = values.max()
    color = theme.level_color(1)
    stems = {"x": theme.values(values), "orientation": "h", "width": 0.12, "hoverinfo": "skip"}
    traces = [
        theme.bars([], rows, "", color, showlegend=False, meta={"decoration": True}) | stems,
        theme.dots(values, rows, "the first feature (exact)", color, marker={"size": 12}),
    ]
    elsewhere = ", and 0 otherwise" if 0 in values else ""
    caption = (
        f"This feature is {number(height)} for a subset with “{names[0]}” but without "
        f"“{names[1]}”, {number(-height)} the other way round{elsewhere}. "
        f"The model has {count(J.model_dim(D), 'feature')}, and fits one coefficient for each."
    )
    return theme.figure(
        traces,
        title="One feature",
        caption=caption,
        x=theme.axis("value", span=(-1.2 * height, 1.2 * height), zeroline=True),
        y=theme.axis("", span=(len(rows) - 0.4, -0.6), tickvals=rows, ticktext=labels, showgrid=False),
    )


def matrix(sample: GramSample) -> go.Figure:
    """The Gram matrix, or its top left corner."""
    p = len(sample.gram)
    side = min(p, _MOST_FEATURES)
    cells = {
        "type": "heatmap",
        "name": "average product (one simulated sample)",
        "x": list(range(1, side + 1)),
        "y": list(range(1, side + 1)),
        "z": sample.gram[:side, :side].round(9).round(3),  # so that every machine breaks a tie alike
        "zmin": -1,
        "zmax": 1,
        "colorscale": theme.SIGNED,
        "colorbar": {"thickness": 12, "outlinewidth": 0, "tickvals": [-1, 0, 1]},
        "hovertemplate": "features %{x} and %{y}: %{z}<extra></extra>",
    }
    farthest = round(float(np.abs(sample.gram - np.eye(p)).max()), 9)
    caption = (
        f"{_opening(sample)}A cell is the product of two features, averaged over the sample. Endless data "
        "would give 1 on the diagonal and 0 elsewhere. "
        f"With {number(sample.n)} observations, cells are off by up to {number(farthest)}."
    )
    which = "feature" if side == p else f"the first {side} of {p} features"
    step = 1 if side < 8 else None
    return theme.figure(
        [cells],
        title="The Gram matrix",
        caption=caption,
        x=theme.axis(which, span=(0.5, side + 0.5), constrain="domain", dtick=step),
        y=theme.axis("feature", span=(side + 0.5, 0.5), scaleanchor="x", constrain="domain", dtick=step),
    )


def worst_seen(sample: GramSample, names: Sequence[str]) -> go.Figure:
    """The eigenvector of the smallest eigenvalue, as a function. A click observes a subset once more."""
    g = sample.worst_seen
    shown = np.union1d(evenly(len(g), _MOST_DOTS), [g.argmax(), g.argmin()])
    seen = shown[sample.counts[shown] > 0]
    missed = shown[sample.counts[shown] == 0]
    x_seen, x_missed = np.split(np.arange(len(shown)), [len(seen)])
    traces = []
    for x, among, name, color, symbol in (
        (x_seen, seen, "at a seen subset", theme.INK, "circle"),
        (x_missed, missed, "at a missed one", theme.COVERAGE, "x"),
    ):
        if len(among):
            touch = touchable(sample.J, among, names, sample.added)
            traces.append(theme.dots(x, g[among], name, color, symbol, marker={"size": 7}, **touch))
    lowest = sample.eigenvalues[0]
    if lowest == 0:
        verdict = "but it is 0 on every seen subset. The data say nothing about how much of it to use."
    else:
        verdict = (
            f"and {number(lowest)} over the sample. So in learning it, the noise costs least squares "
            f"{number(1 / lowest)} times what it would in a perfectly even sample."
        )
    border = len(seen) - 0.5
    margin = 0.5 + len(shown) / 100
    span = (-margin, len(shown) - 1 + margin)
    all_seen = int(np.count_nonzero(sample.counts))
    axis = seen_then_missed(all_seen, len(g) - all_seen, border, span)
    which = "subsets" if len(shown) == len(g) else f"{len(shown)} of the {number(len(g))} subsets shown"
    return theme.figure(
        traces,
        title="The function that the sample sees worst",
        caption=f"{_opening(sample)}Its mean square is 1 over all subsets, {verdict}",
        x=axis | {"title": {"text": which}},
        y=theme.axis("value", zeroline=True),
        shapes=[missed_side(border, span[1])] if len(missed) else [],
    )
