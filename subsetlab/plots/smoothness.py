"""What smoothness allows, what it measures, and how many directions it has to tame."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from subsetlab import lessons
from subsetlab.johnson import Johnson
from subsetlab.plots import theme
from subsetlab.words import count, number, percent


def ellipsoid(J: Johnson, profile: Sequence[float], s: float, B: float) -> go.Figure:
    """The ellipsoid cut by the plane of level 1 and each other level, and the function against it."""
    turn, masses = np.linspace(0, 2 * np.pi, 97), profile[: J.m]
    traces = []
    for r in range(min(2, J.m), len(masses) + 1):
        color, radius = theme.level_color(r), np.sqrt(B / J.gamma(r) ** s) * (r > 1)
        fill: theme.Trace = {"fill": "toself", "fillcolor": theme.tint(color, 0.1), "hoverinfo": "skip"}
        x, y = np.sqrt(B) * np.cos(turn), radius * np.sin(turn)
        traces.append(
            theme.curve(x, y, "", color, "exact", showlegend=False, meta={"decoration": True}, **fill)
        )
        marks = {
            "mode": "lines+markers",
            "marker": {"symbol": theme.level_marker(r), "size": 8, "maxdisplayed": 4},
        }
        traces.append(theme.curve(x, y, f"room for level {r}", color, "exact", **marks))
        point = [np.sqrt(masses[0])], [np.sqrt(masses[r - 1]) * (r > 1)]
        star = {"size": 15, "line": {"color": "white", "width": 1}}
        traces.append(theme.dots(*point, f"your level {r}", color, "star", marker=star))
    energy = sum(lessons.energy_by_level(J, profile, s))
    reach = 1.05 * 2 * 4 ** max(0, np.ceil(np.log2(B / 4) / 4))  # holds still while B grows 16 times
    caption = (
        f"Your function’s energy is {number(energy)}, "
        f"{'within' if energy <= B else 'over'} the budget B = {number(B)}."
    )
    if J.m > 1:
        caption += f" Level {len(masses)} costs {number(J.gamma(len(masses)) ** s)} times as much as level 1."
    return theme.figure(
        traces,
        title="Slices of the ellipsoid",
        caption=caption,
        x=theme.axis("size of level 1", span=(-reach, reach), zeroline=True),
        y=theme.axis(
            "size of a higher level", span=(-reach, reach), scaleanchor="x", zeroline=True, showgrid=False
        ),
    )


def dirichlet(J: Johnson, profile: Sequence[float], by_swaps: float | None) -> go.Figure:
    """The energy at s = 1 from the levels, beside the same from every swap where that was computed."""
    parts = lessons.energy_by_level(J, profile, 1)
    bars = [
        (f"level {r}", "from the levels", part, theme.level_color(r)) for r, part in enumerate(parts, start=1)
    ]
    caption = f"The levels, each weighted by its γ, give {sum(parts):.6g}. "
    if by_swaps is None:
        caption += "The swaps are too many to add up one by one, so that bar is left out."
    else:
        bars.append(("squared changes", "from the swaps", by_swaps, theme.INK))
        caption += (
            f"The squared changes along all {count(J.size * J.degree // 2, 'edge')}, "
            f"added up and divided by dN, give {by_swaps:.6g}."
        )
    edge = {"line": {"color": "white", "width": 1.5}}
    traces = [theme.bars([side], [height], name, color, marker=edge) for name, side, height, color in bars]
    return theme.figure(
        traces,
        title="One energy, two ways",
        caption=caption,
        x=theme.axis("", type="category"),
        y=theme.axis("energy at <i>s</i> = 1 (exact)", rangemode="tozero"),
        barmode="stack",
        bargap=0.45,
    )


def dimensions(J: Johnson) -> go.Figure:
    """The dimension of each level."""
    levels = range(1, J.m + 1)
    sizes = [J.level_dim(r) for r in levels]
    colors = [theme.level_color(r) for r in levels]
    labels = {"text": [number(size) for size in sizes], "textposition": "outside"} if J.m < 8 else {}
    low = min(2, J.m)
    return theme.figure(
        [theme.bars(levels, sizes, "dimension (exact)", colors, showlegend=False) | labels],
        title="How many coefficients a level has",
        caption=f"Up to level {low} there are {count(J.model_dim(low), 'coefficient')}, "
        f"{percent(J.model_dim(low) / J.model_dim(J.m))} of the {number(J.model_dim(J.m))} that a "
        "whole function needs.",
        x=theme.axis("level <i>r</i>", span=(0.4, J.m + 0.6), dtick=max(1, J.m // 10 * 2)),
        y=theme.axis("dimension (exact)", log=True, span=(0.7, 3 * float(max(sizes)) ** 1.05)),
    )
