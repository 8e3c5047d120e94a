"""What smoothness allows, what it measures, and how many directions it has to tame."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from subsetlab import lessons
from subsetlab.johnson import Johnson
from subsetlab.lessons.smoothness import slice_radii
from subsetlab.plots import theme
from subsetlab.plots._marks import whole_ticks
from subsetlab.words import count, number, percent

_MOST_LABELLED = 8  # bars; more have no room for a label each
_SEAM = {"line": {"color": "white", "width": 1.5}}  # between the parts of a stacked bar


def _verdict(J: Johnson, profile: Sequence[float], s: float, B: float) -> str:
    energy = lessons.energy_by_level(J, profile, s).sum()
    unspent = lessons.unspent(J, profile, s, B)
    if unspent < 0:
        return f"The energy is {number(energy)}, over the budget B = {number(B)} by {number(-unspent)}."
    return f"The energy is {number(energy)}, within the budget B = {number(B)}."


def budget(J: Johnson, profile: Sequence[float], s: float, B: float) -> go.Figure:
    """The strength of each level and the energy that it costs, stacked against the budget."""
    energies = lessons.energy_by_level(J, profile, s)
    traces = []
    for r, energy in enumerate(energies, start=1):
        heights = [profile[r - 1], energy]
        traces.append(
            theme.bars([0, 1], heights, f"level {r}", theme.level_color(r), marker=_SEAM, width=0.55)
        )
    limit = theme.curve([0.55, 1.45], [B, B], "", theme.INK, "bound")
    traces.append(limit | {"name": "budget B"})

    prices = lessons.energy_by_level(J, [1] * len(energies), s)
    listed = ", ".join(f"{number(price)} at level {r}" for r, price in enumerate(prices, start=1))
    ticks = ["strength μ", "energy: strength × price"]
    return theme.figure(
        traces,
        title="Rough levels cost more",
        caption=f"The price of a unit of strength is {listed}. {_verdict(J, profile, s, B)}",
        x=theme.axis("", span=(-0.5, 1.5), tickvals=[0, 1], ticktext=ticks),
        y=theme.axis("total (exact)", span=(0, 1.15 * max(B, energies.sum()))),
        barmode="stack",
    )


def ellipsoid(J: Johnson, profile: Sequence[float], s: float, B: float) -> go.Figure:
    """Slices of the ellipsoid through the function, along level 1 and each other level."""
    sizes = np.sqrt(profile[: J.m])
    turn = np.linspace(0, 2 * np.pi, 97)
    caption = _verdict(J, profile, s, B)
    traces = []
    for r in range(min(2, len(sizes)), len(sizes) + 1):
        color = theme.level_color(r)
        upright = r > 1  # with level 1 alone, the ellipsoid is a segment of the horizontal axis
        radii = slice_radii(J, profile, s, B, r)
        if radii is None:
            caption += f" The other levels overspend by themselves, so level {r} has no room."
        else:
            x = radii[0] * np.cos(turn)
            y = radii[1] * np.sin(turn) * upright
            fill: theme.Trace = {"fill": "toself", "fillcolor": theme.tint(color, 0.15), "hoverinfo": "skip"}
            traces.append(theme.curve(x, y, f"room for level {r}", color, "exact", **fill))
        marker = {"size": 13, "line": {"color": "white", "width": 1}}
        symbol = theme.level_marker(r)
        traces.append(
            theme.dots(sizes[:1], [sizes[r - 1] * upright], f"your level {r}", color, symbol, marker=marker)
        )

    reach = 1.15 * max(1, np.sqrt(B), sizes.max())
    return theme.figure(
        traces,
        title="The budget as an ellipsoid",
        caption=f"{caption} A mark is inside the outline of its colour just when the budget is kept.",
        x=theme.axis("size of level 1, √μ₁", span=(-reach, reach), zeroline=True),
        y=theme.axis(
            "size of a higher level", span=(-reach, reach), scaleanchor="x", zeroline=True, showgrid=False
        ),
    )


def dirichlet(J: Johnson, profile: Sequence[float], by_swaps: float | None) -> go.Figure:
    """The energy at s = 1 from the levels, beside the same from every swap where that was computed."""
    energies = lessons.energy_by_level(J, profile, 1)
    traces = [
        theme.bars(["from the levels"], [energy], f"level {r}", theme.level_color(r), marker=_SEAM)
        for r, energy in enumerate(energies, start=1)
    ]
    caption = f"The levels, each at its price, give {energies.sum():.6g}. "
    if by_swaps is None:
        caption += "The swaps are too many to add up one by one, so that bar is left out."
    else:
        traces.append(theme.bars(["from the swaps"], [by_swaps], "squared changes", theme.INK, marker=_SEAM))
        caption += (
            f"The squared changes over the {count(J.size * J.degree // 2, 'pair')} of neighbours, "
            f"added up and divided by d × N, give {by_swaps:.6g}."
        )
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
    bars = theme.bars(levels, sizes, "coefficients (exact)", colors, showlegend=False)
    if J.m < _MOST_LABELLED:
        bars |= {"text": [number(size) for size in sizes], "textposition": "outside"}
    low = min(2, J.m)
    few = J.model_dim(low)
    every = J.model_dim(J.m)
    return theme.figure(
        [bars],
        title="How many coefficients a level has",
        caption=f"Stopping at level {low} takes {count(few, 'coefficient')}: {percent(few / every)} of the "
        f"{number(every)} that describe any function with mean zero.",
        x=theme.axis("level <i>r</i>", span=(0.4, J.m + 0.6), dtick=whole_ticks(J.m)),
        y=theme.axis("coefficients (exact, log scale)", log=True, span=(0.7, 3 * float(max(sizes)) ** 1.05)),
    )
