"""The Johnson graph, its shells of distance and its random walk."""

import math
from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go
from numpy.typing import NDArray

from subsetlab import lessons
from subsetlab.johnson import Johnson
from subsetlab.plots import _graph, theme
from subsetlab.stories import spell
from subsetlab.words import count, number, percent

_NEAR, _FAR = np.array([0, 95, 105]), np.array([226, 238, 232])


def _distance_color(j: int, m: int) -> str:
    if j == 0:
        return theme.INK
    return "#" + bytes((_NEAR + (_FAR - _NEAR) * (j - 1) / max(m - 1, 1)).astype(np.uint8)).hex()


def _swaps(j: int) -> str:
    return count(j, "swap") if j else "your subset"


def _mark(z: complex, text: str) -> theme.Trace:
    """An annotation above the graph that names a vertex."""
    arrow = {"axref": "x", "ayref": "y", "ax": 0.5 * z.real, "ay": 1.2, "arrowwidth": 1, "standoff": 12}
    return {
        "text": f"<b>{theme.literal(text)}</b>",
        "x": z.real,
        "y": z.imag,
        "arrowcolor": theme.INK,
    } | arrow


def graph(J: Johnson, subset: Sequence[int], names: Sequence[str], *, by_lack: bool = False) -> go.Figure:
    """Every subset, by its distance from `subset`; a click moves there. Too large a graph shows as shells.

    With `by_lack` it is drawn as J(d, d − k), whose subsets are the items left out.
    """
    seen, here = (J.complement(), J.complements([subset])[0].tolist()) if by_lack else (J, list(subset))
    title = f"The Johnson graph J({seen.d}, {seen.k})"
    name = ("without " if by_lack else "") + spell(here, names, 4)
    out, into = here[0], next(i for i in range(J.d) if i not in here)
    caption = (
        f"“{name}” has {count(J.degree, 'neighbour')}: swap any of {seen.k} for any of {J.d - seen.k}, "
        f"such as {names[out]} for {names[into]}. No subset is more than {count(J.m, 'swap')} away."
    )
    if J.size > _graph.MOST_VERTICES:
        return _rings(J, title, f"{caption} With {number(J.size)} subsets, only its shells are drawn.")

    subsets, z = seen.subsets(), _graph.positions(seen)
    distance = seen.distance([here], subsets)[0]
    centre, size = z[distance == 0][0], _graph.vertex_size(J)
    traces = [*_graph.edges(seen), _graph.segments(centre, z[distance == 1], _distance_color(1, J.m), 1.6)]
    for j in range(J.m + 1):
        members, at = subsets[distance == j], z[distance == j]
        style: theme.Trace = {
            "marker": {"size": size + 5 * (j == 0), "line": {"color": _distance_color(1, J.m), "width": 1}},
            "mode": "markers+text" if size >= 14 else "markers",
            "text": str(j),
            "textfont": {"size": 12, "color": "white" if j <= (J.m + 1) / 2 else theme.INK},
            "hovertext": [theme.literal(("without " if by_lack else "") + spell(S, names)) for S in members],
            "hoverinfo": "text+name",
            "meta": {"sets": ["subset"]},
            "customdata": [[S] for S in (seen.complements(members) if by_lack else members).tolist()],
        }
        traces.append(theme.dots(at.real, at.imag, _swaps(j), _distance_color(j, J.m), **style))
    if not _graph.edges(seen):
        caption += " Only its own edges are drawn."
    return _graph.picture(traces, title, caption, top=1.3, annotations=[_mark(centre, name)], height=420)


def _rings(J: Johnson, title: str, caption: str) -> go.Figure:
    """One ring of dots for each distance, denser where the shell is larger."""
    sizes, traces = J.shell_sizes(), []
    for j, size in enumerate(sizes):
        shown = min(size, 12 + round(90 * math.sqrt(j / J.m * size / max(sizes))))
        at = j / J.m * np.exp(2j * np.pi * (np.arange(shown) / shown + 0.1 * j))
        marker = {"size": 16 if j == 0 else max(3, 9 - J.m / 4), "line": {"color": theme.SOFT, "width": 0.6}}
        name = f"{_swaps(j)}: {number(size)}" if j else _swaps(j)
        listed = J.m < 8 or j in (0, 1, sizes.index(max(sizes)), J.m)
        style: theme.Trace = {"marker": marker, "hoverinfo": "name", "showlegend": listed}
        traces.append(theme.dots(at.real, at.imag, name, _distance_color(j, J.m), **style))
    return _graph.picture(traces, title, caption, height=420)


def _by_distance(J: Johnson, heights: Sequence[float] | NDArray, name: str, **more: object) -> theme.Trace:
    colors = [_distance_color(j, J.m) for j in range(J.m + 1)]
    outline = {"line": {"color": _distance_color(1, J.m), "width": 1}}
    return theme.bars(range(J.m + 1), heights, name, colors, marker=outline, **more)


def _distance_axis(J: Johnson, title: str) -> theme.Trace:
    return theme.axis(title, span=(-0.6, J.m + 0.6), dtick=max(1, J.m // 10 * 2))


def shells(J: Johnson) -> go.Figure:
    """How many subsets lie at each distance from any one."""
    sizes = J.shell_sizes()
    fullest = sizes.index(max(sizes[1:]), 1)
    labels = {"text": [number(size) for size in sizes], "textposition": "outside"} if J.m < 8 else {}
    return theme.figure(
        [_by_distance(J, sizes, "subsets (exact)", showlegend=False, **labels)],
        title="Shells of distance",
        caption=f"Neighbours are {percent(J.degree / J.size)} of all subsets. The fullest shell, "
        f"{count(fullest, 'swap')} away, holds {percent(sizes[fullest] / J.size)}. "
        "Every subset sees the same shells.",
        x=_distance_axis(J, "swaps from your subset"),
        y=theme.axis("subsets (exact count)", span=(0, 1.15 * max(sizes))),
    )


def walk(J: Johnson, path: NDArray[np.intp], names: Sequence[str]) -> go.Figure:
    """One walk, over the exact chance of being at each subset; on a large graph, how far it strays."""
    steps, distance = len(path) - 1, J.distance(path[:1], path)[0]
    law = lessons.distance_law(J, steps)
    title = "One walk"
    caption = (
        f"After {count(steps, 'step')} it is at “{spell(path[-1], names, 4)}”, "
        f"{count(distance[-1], 'swap')} from its start."
    )
    if J.size > _graph.MOST_VERTICES:
        t = np.arange(steps + 1)
        traces = [
            theme.curve(t, law @ np.arange(J.m + 1), "mean distance", _distance_color(1, J.m), "exact"),
            theme.dots(t, distance, "simulated walk", theme.INK, mode="lines+markers", line={"width": 1}),
        ]
        return theme.figure(
            traces,
            title=title,
            caption=f"{caption} The graph is too large to draw.",
            x=theme.axis("steps", span=(-0.5, max(10, steps) + 0.5)),
            y=theme.axis("swaps from the start", span=(-0.04 * J.m, 1.04 * J.m)),
        )
    z, subsets = _graph.positions(J), J.subsets()
    chance = (law[-1] / J.shell_sizes())[J.distance(path[:1], subsets)[0]]
    sizes = np.clip(0.75 * _graph.vertex_size(J) * np.sqrt(chance * J.size), 2, 44)
    labels = [
        f"{theme.literal(spell(S, names))}: {percent(min(1, p))}"
        for S, p in zip(subsets, chance, strict=True)
    ]
    cloud: theme.Trace = {
        "marker": {"size": theme.values(sizes), "line": {"width": 0}},
        "hovertext": labels,
        "hoverinfo": "text",
    }
    trail = z[J.index(path)]
    line: theme.Trace = {
        "mode": "lines+markers",
        "line": {"width": 1.5},
        "marker": {"size": [5] * steps + [14], "opacity": 1},
    }
    traces = [
        *_graph.edges(J),
        theme.dots(z.real, z.imag, "chance of being there, as area (exact)", "#4f9ea0", **cloud),
        theme.dots(trail.real, trail.imag, "simulated walk", theme.INK, hoverinfo="skip", **line),
    ]
    return _graph.picture(traces, title, caption)


def mixing(J: Johnson, steps: int) -> go.Figure:
    """The exact law of the walk's distance from its start, beside that of a uniform subset."""
    uniform = [size / J.size for size in J.shell_sizes()]
    gap = lessons.mixing_gap(J, steps)[-1]
    verdict = "It has forgotten its start." if gap < 0.05 else "It still remembers its start."
    traces = [
        _by_distance(J, lessons.distance_law(J, steps)[-1], f"walks after {count(steps, 'step')} (exact)"),
        theme.dots(
            range(J.m + 1),
            uniform,
            "a uniform subset (exact)",
            theme.INK,
            "diamond",
            marker={"line": {"color": "white", "width": 1}, "size": 12 if J.m < 15 else 6},
        ),
    ]
    return theme.figure(
        traces,
        title="All walks at once",
        caption=f"To match a uniform draw, {percent(min(1, gap))} of the probability would have to "
        f"move. {verdict}",
        x=_distance_axis(J, "swaps from the start"),
        y=theme.axis("probability", span=(0, 1.03), tickformat=".0%"),
    )
