"""The Johnson graph as a picture that keeps its symmetry."""

import cmath
import math
from collections.abc import Iterable
from functools import lru_cache

import numpy as np
import plotly.graph_objects as go
from numpy.typing import NDArray

from subsetlab.johnson import Johnson
from subsetlab.plots import theme

MOST_VERTICES = 500
_MOST_EDGES = 1300


@lru_cache(maxsize=8)
def positions(J: Johnson) -> NDArray[np.complex128]:
    """Where each subset is drawn.

    Seat the items at a round table. Subsets that differ by a turn or a mirror image of the table share a
    ring, so renaming item i as i + 1 turns the picture. Those whose items sit together lie outermost.
    """
    if J.k > J.m:  # a subset lies where its complement does
        return positions(J.complement())[::-1]
    d, subsets = J.d, [frozenset(S) for S in J.subsets().tolist()]
    pull = {S: sum(cmath.exp(2j * math.pi * i / d) for i in S) for S in subsets}
    angles: dict[frozenset[int], tuple[int, float]] = {}
    ring = 0
    for S in sorted(subsets, key=lambda S: round(abs(pull[S]), 9)):
        if S in angles:
            continue
        ring += 1
        turns = list(dict.fromkeys(frozenset((i + t) % d for i in S) for t in range(d)))
        mirrored = [frozenset(-i % d for i in T) for T in turns]
        half = math.pi / len(turns)
        start = round(cmath.phase(pull[S]) / half) * half if abs(pull[S]) > 1e-9 else 0.0
        lopsided = mirrored[0] not in turns
        for t, (T, mirror) in enumerate(zip(turns, mirrored, strict=True)):
            angles[T] = ring, start + (2 * t + lopsided / 2) * half
            if lopsided:
                angles[mirror] = ring, -angles[T][1]
    return np.array([1j * cmath.rect((angles[S][0] + 0.4) / (ring + 0.4), -angles[S][1]) for S in subsets])


def segments(starts: NDArray, ends: NDArray, color: str, width: float) -> theme.Trace:
    """Straight lines between points of the complex plane, as one trace."""
    path = np.column_stack(np.broadcast_arrays(starts, ends, complex(np.nan, np.nan))).round(3)
    plain = {"showlegend": False, "hoverinfo": "skip", "meta": {"decoration": True}}
    return theme.curve(path.real, path.imag, "", color, "exact", line={"width": width}, **plain)


@lru_cache(maxsize=8)
def edges(J: Johnson) -> list[theme.Trace]:
    """A trace of every edge, or no trace where they would only make a grey disc."""
    if J.size * J.degree > 2 * _MOST_EDGES:
        return []
    subsets, z = J.subsets(), positions(J)
    a, b = np.nonzero(np.triu(J.distance(subsets, subsets) == 1))
    return [segments(z[a], z[b], theme.tint(theme.SOFT, min(0.5, 3.5 / math.sqrt(len(a)))), 1)]


def vertex_size(J: Johnson) -> float:
    return min(24, max(6, 115 / math.sqrt(J.size)))


def picture(
    traces: Iterable[theme.Trace], title: str, caption: str, top: float = 1.1, **layout: object
) -> go.Figure:
    """A figure on the unit disc, with no axes."""
    return theme.figure(
        traces,
        title=title,
        caption=caption,
        x=theme.axis("x", span=(-1.1, 1.1), visible=False),
        y=theme.axis("y", span=(-1.1, top), visible=False, scaleanchor="x"),
        margin=theme.BARE,
        **layout,
    )
