"""The Johnson graph as a picture that keeps its symmetry. A point of the plane is a complex number."""

import cmath
import math
from collections.abc import Iterable
from functools import lru_cache

import numpy as np
import plotly.graph_objects as go
from numpy.typing import NDArray

from subsetlab.johnson import Johnson
from subsetlab.plots import theme

Points = NDArray[np.complex128]

# The sizes in this file were chosen by eye.
MOST_VERTICES = 500
_MOST_EDGES = 1300  # more would only make a grey disc
_HUB = 0.4  # extra room inside the first ring, in gaps between rings
_PIXELS = 160  # to one unit of the picture, on a phone, where dots are largest for their spacing
_MOST_STEERED = 130  # among more dots than this, no bend finds a free path
_BENDS = np.array(sorted(np.linspace(-0.6, 0.6, 61), key=abs))  # as shares of an edge's length


@lru_cache(maxsize=8)
def positions(J: Johnson) -> Points:
    """Where each subset is drawn.

    Seat the items at a round table. Subsets that differ by a turn or a mirror image of the table share a
    ring, so renaming item i as i + 1 turns the picture. Those whose items sit together lie outermost.
    """
    if J.k > J.m:  # a subset lies where its complement does
        return positions(J.complement())[::-1]
    subsets = [frozenset(S) for S in J.subsets().tolist()]
    pull = {S: sum(cmath.exp(2j * math.pi * i / J.d) for i in S) for S in subsets}

    ring_of: dict[frozenset[int], int] = {}
    angle_of: dict[frozenset[int], float] = {}
    rings = 0
    for S in sorted(subsets, key=lambda S: round(abs(pull[S]), 9)):
        if S in ring_of:
            continue
        rings += 1
        angles = _ring(S, pull[S], J.d)
        angle_of.update(angles)
        ring_of.update(dict.fromkeys(angles, rings))

    radii = np.array([(ring_of[S] + _HUB) / (rings + _HUB) for S in subsets])
    clockwise = np.array([angle_of[S] for S in subsets])
    return 1j * radii * np.exp(-1j * clockwise)


def _ring(S: frozenset[int], pull: complex, d: int) -> dict[frozenset[int], float]:
    """The angle of each turn and mirror image of S. `pull` points to where the items of S sit."""
    turns = list(dict.fromkeys(frozenset((i + t) % d for i in S) for t in range(d)))
    mirrored = [frozenset(-i % d for i in T) for T in turns]
    half_step = math.pi / len(turns)
    start = round(cmath.phase(pull) / half_step) * half_step if abs(pull) > 1e-9 else 0.0
    lopsided = mirrored[0] not in turns  # then the mirror images go between the turns

    angles = {}
    for t, (T, mirror) in enumerate(zip(turns, mirrored, strict=True)):
        angles[T] = start + (2 * t + lopsided / 2) * half_step
        if lopsided:
            angles[mirror] = -angles[T]
    return angles


def vertex_size(J: Johnson) -> float:
    """The diameter of a dot, in pixels."""
    return min(24, max(6, 115 / math.sqrt(J.size)))


def lines(paths: Points, color: str, width: float) -> theme.Trace:
    """One trace with a line through the points of each row."""
    breaks = np.full(len(paths), complex(np.nan, np.nan))
    points = np.column_stack([paths, breaks]).round(3)
    plain: theme.Trace = {"showlegend": False, "hoverinfo": "skip", "meta": {"decoration": True}}
    return theme.curve(points.real, points.imag, "", color, "exact", line={"width": width}, **plain)


@lru_cache(maxsize=8)
def edges(J: Johnson) -> list[theme.Trace]:
    """A trace of every edge, or no trace where they are too many."""
    total = J.size * J.degree // 2
    if total > _MOST_EDGES:
        return []
    subsets = J.subsets()
    ends = np.argwhere(np.triu(J.distance(subsets, subsets) == 1))
    opacity = min(0.35, 2.2 / math.sqrt(total))
    return [lines(positions(J)[ends], theme.tint(theme.SOFT, opacity), 1)]


def spokes(J: Johnson, centre: int, neighbours: Iterable[int]) -> Points:
    """A path from the rim of one dot to the rim of each neighbour, bent to keep clear of the other dots."""
    z = positions(J)
    radius = vertex_size(J) / 2 / _PIXELS
    bends = _BENDS if J.size <= _MOST_STEERED else _BENDS[:1]
    paths = []
    for neighbour in neighbours:
        chord = z[neighbour] - z[centre]
        rim = min(0.4, 0.85 * radius / abs(chord))
        t = np.linspace(rim, 1 - rim, 25)
        arcs = z[centre] + chord * (t + 2j * bends[:, None] * t * (1 - t))
        others = np.delete(z, [centre, neighbour])
        clearance = np.abs(arcs[:, :, None] - others).min(axis=(1, 2), initial=np.inf)
        clearance[np.abs(arcs).max(axis=1) > 1.08] = 0  # it would leave the picture
        paths.append(arcs[np.minimum(clearance, 1.4 * radius).argmax()])  # the straightest that is clear
    return np.array(paths)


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
