"""Pictures with a marker for each subset: one sample, its fit and the truth, and the parts they share."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from subsetlab.johnson import Johnson
from subsetlab.lessons._sample import Fit
from subsetlab.plots import theme
from subsetlab.stories import spell
from subsetlab.words import number

_MOST_SHOWN = 45  # more markers than this pile up
_RARE_SHOWN = 3  # of the missed subsets, or of the seen ones, where even spacing finds none


def evenly(size: int, most: int) -> np.ndarray:
    """Up to `most` evenly spaced positions from 0 to size − 1, with both ends."""
    return np.linspace(0, size - 1, min(size, most)).round().astype(int)


def touchable(
    J: Johnson, positions: np.ndarray, names: Sequence[str], added: Sequence[int] | None
) -> theme.Trace:
    """Name the subsets of a trace on hover. Unless `added` is None, a click adds its subset to those."""
    named: theme.Trace = {"hovertext": [theme.literal(spell(S, names)) for S in J.subset(positions)]}
    if added is None:
        return named
    clicks = [",".join(map(str, [*added, position])) for position in positions]
    return named | {"meta": {"sets": ["added"]}, "customdata": clicks}


def seen_then_missed(seen: int, missed: int, border: float, span: tuple[float, float]) -> theme.Trace:
    """An axis of subsets with the seen ones left of `border`, and a label under each side."""
    left, right = span
    room = 0.12 * (right - left)  # for half a label, at either end
    places = np.clip([(left + border) / 2, (border + right) / 2], left + room, right - room).tolist()
    labels = [f"{number(seen)} seen", f"{number(missed)} missed" if missed else ""]
    return theme.axis("subsets", span=span, tickvals=places, ticktext=labels, ticks="", tickangle=0)


def missed_side(border: float, end: float) -> theme.Trace:
    """A shape: the shade behind the missed subsets."""
    shade = {"fillcolor": theme.tint(theme.COVERAGE, 0.08), "line": {"width": 0}, "layer": "below"}
    return {"type": "rect", "x0": border, "x1": end, "yref": "paper", "y0": 0, "y1": 1} | shade


def say_stand_in(J: Johnson, n: int) -> str:
    """The opening of a caption whose picture is of a smaller problem than the reader's."""
    smaller = f"{J.k} items of {J.d}, with n = {number(n)}"
    return f"Your problem is too large to draw, so this is a smaller one: {smaller}. "


def _shown(fit: Fit, added: Sequence[int]) -> np.ndarray:
    """Subsets evenly spaced in the order of their true values, with some seen and some missed if any are."""
    order = np.argsort(fit.truth, kind="stable")
    spaced = np.zeros(len(order), bool)
    spaced[evenly(len(order), _MOST_SHOWN)] = True
    picked = spaced | np.isin(order, added)
    seen = fit.counts[order] > 0
    for kind in (seen, ~seen):
        if not spaced[kind].any():
            places = np.flatnonzero(kind)
            picked[places[evenly(len(places), _RARE_SHOWN)]] = True
    return order[picked]


def fit_figure(
    fit: Fit,
    estimator: str,
    names: Sequence[str],
    *,
    title: str,
    caption: str,
    added: Sequence[int] | None = None,
) -> go.Figure:
    """Subsets in the order of their true values. The fit has open markers where nothing was observed."""
    shown = _shown(fit, added or ())
    x = np.arange(1, len(shown) + 1)
    seen = fit.counts[shown] > 0
    color, symbol = theme.ESTIMATORS[estimator]
    rings = {"size": 11, "color": theme.tint(theme.NOISE, 0.75)}
    traces = [
        theme.curve(x, fit.truth[shown], "truth", theme.INK, "exact", line={"width": 1.5}),
        theme.dots(x[seen], fit.observed[shown][seen], "average observation", theme.NOISE, marker=rings),
    ]
    kinds = ((~seen, "fit at a missed subset", f"{symbol}-open"), (seen, "fit at a seen subset", symbol))
    for among, name, marker in kinds:
        if among.any():
            touch = touchable(fit.J, shown[among], names, added)
            style = {"size": 7, "line": {"width": 1.5 if marker != symbol else 0}}
            traces.append(
                theme.dots(x[among], fit.fitted[shown][among], name, color, marker, marker=style, **touch)
            )
    which = "subsets" if len(shown) == fit.J.size else f"{len(shown)} of the {number(fit.J.size)} subsets"
    return theme.figure(
        traces,
        title=title,
        caption=caption,
        x=theme.axis(f"{which}, by true score", span=(0, len(shown) + 1), showticklabels=False, ticks=""),
        y=theme.axis("score"),
    )
