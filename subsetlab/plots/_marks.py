"""Marks that several lessons share."""

import numpy as np
from numpy.typing import ArrayLike

from subsetlab.plots import theme


def stems(x: ArrayLike, start: ArrayLike, end: ArrayLike, name: str, color: str) -> theme.Trace:
    """A vertical line from `start` to `end` at each x, as one trace."""
    breaks = np.full(np.size(x), np.nan)
    across = np.column_stack([x, x, breaks])
    up = np.column_stack([start, end, breaks])
    return theme.curve(across, up, name, color, "exact", hoverinfo="skip")


def ring(x: float, y: float, name: str, **more: object) -> theme.Trace:
    """A ring round one point."""
    marker = {"size": 18, "line": {"width": 2}}
    return theme.dots([x], [y], name, theme.INK, "circle-open", marker=marker, hoverinfo="skip") | more


def note(text: str) -> theme.Trace:
    """An annotation across a plot, which says why there is nothing to see."""
    place = {"xref": "paper", "yref": "paper", "x": 0.5, "y": 0.8}
    return {"text": text, "showarrow": False, "bgcolor": "white", "borderpad": 6} | place


def whole_ticks(most: int) -> int:
    """The step between the ticks of an axis that counts up to `most`."""
    return max(1, most // 10 * 2)
