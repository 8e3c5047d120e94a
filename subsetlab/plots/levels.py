"""A function, level by level: its values, its spectrum, its atoms and its effects."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go
from numpy.typing import NDArray

from subsetlab import frame, harmonics, lessons
from subsetlab.johnson import Johnson
from subsetlab.plots import _graph, theme
from subsetlab.stories import spell
from subsetlab.words import number, percent

Floats = NDArray[np.float64]


def _signed(values: Floats, reach: float) -> theme.Trace:
    """A marker coloured by value."""
    scale = {"colorscale": theme.SIGNED, "cmin": -reach, "cmax": reach}
    return {"color": theme.values(values), "line": {"color": theme.SOFT, "width": 0.7}} | scale


def _painted(
    J: Johnson, f: Floats, names: Sequence[str], reach: float, title: str, caption: str
) -> go.Figure:
    z = _graph.positions(J)
    labels = [
        f"{theme.literal(spell(S, names))}: {number(round(x, 9))}"
        for S, x in zip(J.subsets(), f, strict=True)
    ]
    bar = {"thickness": 10, "len": 0.7, "outlinewidth": 0, "xpad": 14}
    marker = _signed(f, reach) | {"size": _graph.vertex_size(J), "colorbar": bar}
    vertices = theme.dots(
        z.real, z.imag, "value (exact)", "", marker=marker, hovertext=labels, hoverinfo="text"
    )
    return _graph.picture([*_graph.edges(J), vertices | {"showlegend": False}], title, caption)


def on_graph(J: Johnson, profile: Sequence[float], D: int, seed: int, names: Sequence[str]) -> go.Figure:
    """Levels 1 to D of `lessons.table` on the graph; on a large graph, its likeness by distance."""
    kept = profile[: min(D, J.m)]
    likeness = lessons.likeness(J, kept)
    title = "The function" if not any(profile[D : J.m]) else f"The function, cut off at level {D}"
    caption = (
        f"Neighbours’ values have correlation {number(round(likeness[1] / likeness[0], 2))}."
        if likeness[0]
        else "With no level left, it is zero everywhere."
    )
    f, whole = lessons.table(J, kept, seed), lessons.table(J, profile, seed)
    if f is None or whole is None or J.size > _graph.MOST_VERTICES:
        shares = likeness / (likeness[0] or 1)
        return theme.figure(
            [theme.curve(range(J.m + 1), shares, "correlation", theme.INK, "exact", mode="lines+markers")],
            title=title,
            caption=f"{caption} The graph is too large to draw, so this shows likeness against distance.",
            x=theme.axis("swaps between two subsets", dtick=max(1, J.m // 10 * 2)),
            y=theme.axis("correlation of their values", span=(-1.05, 1.05), zeroline=True),
        )
    if likeness[0]:
        caption += f" The best subset is “{spell(J.subsets()[f.argmax()], names, 4)}”."
    return _painted(J, f, names, np.abs(whole).max() or 1, title, caption)


def spectrum(J: Johnson, profile: Sequence[float], D: int) -> go.Figure:
    """The mean square of each level, hatched above the cutoff."""
    masses, traces = profile[: J.m], []
    for r, mass in enumerate(masses, start=1):
        name, hatch = (f"level {r}, cut off", "/") if r > D else (f"level {r}", "")
        traces.append(
            theme.bars([r], [mass], name, theme.level_color(r), marker={"pattern": {"shape": hatch}})
        )
    lost = sum(masses[D:])
    caption = (
        f"Stopping at level {D} loses {percent(lost / sum(masses))} of the mean square. "
        "That loss is called bias."
        if lost
        else f"The levels add up to a mean square of {number(sum(masses))}, and the cutoff loses none of it."
    )
    if any(profile[J.m :]):
        caption += f" J({J.d}, {J.k}) has no level above {J.m}."
    return theme.figure(
        traces,
        title="Its spectrum",
        caption=caption,
        x=theme.axis("level <i>r</i>", span=(0.4, len(profile) + 0.6), dtick=1),
        y=theme.axis("mean square (exact)", span=(0, 1.02)),
    )


def against_neighbours(J: Johnson, profile: Sequence[float], D: int, seed: int) -> go.Figure:
    """Each value of `lessons.table` against its neighbours' mean. A pure level r has slope θ_r."""
    kept = profile[: min(D, J.m)]
    f = lessons.table(J, kept, seed)
    reach = 1.1 * max(2, 0 if f is None else np.abs(f).max())
    ends, traces = np.array([-reach, reach]), []
    for r in range(1, min(len(profile), J.m) + 1):
        style: theme.Trace = {"mode": "lines+markers", "marker": {"symbol": theme.level_marker(r), "size": 8}}
        color = theme.level_color(r)
        traces.append(theme.curve(ends, J.theta(r) * ends, f"level {r} alone", color, "exact", **style))
    present = [r for r, mass in enumerate(kept, start=1) if mass]
    if len(present) == 1:
        caption = f"Level {present[0]} is alone, so the neighbours of every subset average exactly "
        caption += f"{number(J.theta(present[0]))} times its value."
    else:
        caption = "The levels are mixed, so no one line fits." if present else "No level is left."
    if f is None:
        caption += " The subsets are too many to draw, so only the lines are shown."
    else:
        means = harmonics.apply_filter(J, f, [J.theta(r) for r in range(J.m + 1)])
        traces.append(theme.dots(f, means, "subsets (exact)", theme.tint(theme.INK, 0.6), marker={"size": 8}))
    return theme.figure(
        traces,
        title="A subset and its neighbours",
        caption=caption,
        x=theme.axis("value of a subset", span=(-1.04 * reach, 1.04 * reach), zeroline=True),
        y=theme.axis("mean of its neighbours", zeroline=True),
    )


def item_effects(effects: Floats, names: Sequence[str], reach: float | None = None) -> go.Figure:
    """The level-1 effect of each item, on an axis that holds ±`reach`."""
    bars = theme.bars(map(theme.literal, names), effects, "effect (exact)", theme.level_color(1))
    best, worst = int(effects.argmax()), int(effects.argmin())
    caption = (
        f"Swapping {names[worst]} for {names[best]} gains {number(np.ptp(effects))} at level 1. "
        "The effects sum "
        "to zero, since an item can only come in by pushing another out."
    )
    return theme.figure(
        [bars | {"showlegend": False}],
        title="Item effects",
        caption=caption
        if effects.any()
        else "Level 1 is empty, so no item is better than another on average.",
        x=theme.axis("", type="category"),
        y=theme.axis("effect (exact)", span=(-1.05 * reach, 1.05 * reach) if reach else None, zeroline=True),
    )


def pair_effects(effects: Floats | None, names: Sequence[str], reach: float | None = None) -> go.Figure:
    """The level-2 effects, in combinations order, or None without level 2. Colours run to ±`reach`."""
    d = len(names)
    first, second = np.triu_indices(d, 1)
    matrix = np.full((d, d), np.nan)
    matrix[first, second] = matrix[second, first] = 0 if effects is None else effects
    if effects is None:
        caption = "Here a subset is fixed by one item, in or out, so pairs have no effect of their own."
    elif not effects.any():
        caption = "Level 2 is empty: no two items help or hinder each other."
    else:
        top = effects.argmax()
        caption = (
            f"The best match is {names[first[top]]} with {names[second[top]]}, "
            f"worth {number(effects[top])} more than "
            "their item effects. Each row sums to zero."
        )
    labels, reach = [theme.literal(name) for name in names], reach or np.nanmax(np.abs(matrix)) or 1
    cells = {"type": "heatmap", "x": labels, "y": labels, "z": [theme.values(row) for row in matrix.round(5)]}
    look = {
        "colorscale": theme.SIGNED,
        "zmin": -reach,
        "zmax": reach,
        "xgap": int(d < 30),
        "ygap": int(d < 30),
    }
    bar = {"colorbar": {"thickness": 10, "outlinewidth": 0, "xpad": 2}, "hoverongaps": False}
    return theme.figure(
        [cells | look | bar | {"name": "effect (exact)"}],
        title="Pair effects",
        caption=caption,
        x=theme.axis("", type="category"),
        y=theme.axis("", type="category", autorange="reversed", showgrid=False),
    )


def atom(J: Johnson, T: Sequence[int], names: Sequence[str]) -> go.Figure:
    """The frame atom of the items T on the graph; on a large graph, its value at each overlap with T."""
    r, heights = len(T), frame.polynomial(J, len(T))
    title = f"The level-{r} atom of {spell(T, names, 4)}"
    listed = ", ".join(map(number, heights)) if r < 5 else f"{number(heights[0])}, …, {number(heights[-1])}"
    caption = f"Its value depends only on how many of these items a subset holds. From none to all: {listed}."
    if J.size <= _graph.MOST_VERTICES:
        return _painted(J, frame.atom(J, T), names, np.abs(heights).max(), title, caption)
    bars = theme.bars(
        range(r + 1), heights, "value (exact)", "", marker=_signed(heights, np.abs(heights).max())
    )
    return theme.figure(
        [bars | {"showlegend": False}],
        title=title,
        caption=f"{caption} The graph is too large to draw.",
        x=theme.axis("how many of these items a subset holds", dtick=1),
        y=theme.axis("value (exact)", zeroline=True),
    )
