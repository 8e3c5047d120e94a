"""The Johnson graph, its shells of distance and its random walk."""

import math
from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go
from numpy.typing import NDArray

from subsetlab import lessons
from subsetlab.johnson import Johnson
from subsetlab.lessons.geometry import FORGOTTEN, chance_by_distance, mean_distance, shell_shares
from subsetlab.plots import _graph, theme
from subsetlab.plots._marks import whole_ticks
from subsetlab.stories import spell
from subsetlab.words import count, number, percent

# Distance fades from dark teal at one swap to nearly white at m, as red, green and blue.
_NEAR = np.array([0, 95, 105])
_FAR = np.array([226, 238, 232])
_CHANCE = "#4f9ea0"

_MOST_LABELLED = 8  # shells; more have no room for a label each
_ROOM_FOR_A_DIGIT = 14  # the diameter of a dot, in pixels
_HEIGHT = 420


def _distance_color(j: int, m: int) -> str:
    if j == 0:
        return theme.INK
    faded = (j - 1) / max(m - 1, 1)
    channels = (_NEAR + faded * (_FAR - _NEAR)).astype(np.uint8)
    return "#" + bytes(channels).hex()


def _swaps(j: int) -> str:
    return count(j, "swap") if j else "your subset"


def graph(J: Johnson, subset: Sequence[int], names: Sequence[str], *, by_lack: bool = False) -> go.Figure:
    """Every subset, by its distance from `subset`; a click moves there. Too large a graph shows as shells.

    With `by_lack` it is drawn as J(d, d − k), whose subsets are the items left out.
    """

    def name(held: Sequence[int], most: int) -> str:
        if by_lack:
            return "without " + spell(J.complements([held])[0], names, most)
        return spell(held, names, most)

    title = f"The Johnson graph J({J.d}, {J.d - J.k if by_lack else J.k})"
    outside = next(item for item in range(J.d) if item not in subset)
    caption = (
        f"“{name(subset, 4)}” has {count(J.degree, 'neighbour')}: one of {count(J.k, 'item')} leaves and "
        f"one of {J.d - J.k} comes in, such as {names[outside]} in place of {names[subset[0]]}. "
        f"No subset is more than {count(J.m, 'swap')} away."
    )
    if J.size > _graph.MOST_VERTICES:
        return _rings(J, title, caption)

    subsets = J.subsets()
    z = _graph.positions(J)
    distance = J.distance([subset], subsets)[0]
    centre = int(distance.argmin())
    size = _graph.vertex_size(J)
    near = _distance_color(1, J.m)
    traces = [*_graph.edges(J)]
    for j in range(J.m + 1):
        members = subsets[distance == j].tolist()
        at = z[distance == j]
        style: theme.Trace = {
            "marker": {"size": size + 5 * (j == 0), "line": {"color": near, "width": 1}, "opacity": 1},
            "mode": "markers+text" if size >= _ROOM_FOR_A_DIGIT else "markers",
            "text": str(j),
            "textfont": {"size": 12, "color": "white" if j <= max(1, J.m / 2) else theme.INK},
            "hovertext": [theme.literal(name(S, 6)) for S in members],
            "hoverinfo": "text+name",
            "meta": {"sets": ["subset"]},
            "customdata": [[S] for S in members],
        }
        symbol = "circle" if j else "square"
        traces.append(theme.dots(at.real, at.imag, _swaps(j), _distance_color(j, J.m), symbol, **style))
    # These come last. Where one cannot avoid a dot it crosses over it, and does not seem to end there.
    traces.append(_graph.lines(_graph.spokes(J, centre, np.flatnonzero(distance == 1)), near, 1.6))
    if not _graph.edges(J):
        caption += " Only its own lines are drawn."
    tag = {"text": f"Yours: <b>{theme.literal(name(subset, 4))}</b>", "x": 0, "y": 1.2, "showarrow": False}
    return _graph.picture(traces, title, caption, top=1.3, annotations=[tag], height=_HEIGHT)


def _rings(J: Johnson, title: str, caption: str) -> go.Figure:
    """One ring of dots for each distance, denser where the shell is larger."""
    sizes = J.shell_sizes()
    notable = (0, 1, sizes.index(max(sizes)), J.m)
    traces = []
    for j, size in enumerate(sizes):
        radius = j / J.m
        shown = min(size, 12 + round(90 * math.sqrt(radius * size / max(sizes))))
        at = radius * np.exp(2j * np.pi * (np.arange(shown) / shown + 0.1 * j))
        marker = {"size": max(3, 9 - J.m / 4) if j else 16, "line": {"color": theme.SOFT, "width": 0.6}}
        name = f"{_swaps(j)}: {number(size)}" if j else _swaps(j)
        listed = J.m < _MOST_LABELLED or j in notable
        style: theme.Trace = {"marker": marker, "hoverinfo": "name", "showlegend": listed}
        traces.append(theme.dots(at.real, at.imag, name, _distance_color(j, J.m), **style))
    caption += f" The {number(J.size)} subsets are too many to draw, so each ring stands for one distance."
    return _graph.picture(traces, title, caption, height=_HEIGHT)


def _by_distance(J: Johnson, heights: Sequence[float], name: str, **more: object) -> theme.Trace:
    colors = [_distance_color(j, J.m) for j in range(J.m + 1)]
    outline = {"line": {"color": _distance_color(1, J.m), "width": 1}}
    return theme.bars(range(J.m + 1), heights, name, colors, marker=outline, **more)


def _distance_axis(J: Johnson, title: str) -> theme.Trace:
    return theme.axis(title, span=(-0.6, J.m + 0.6), dtick=whole_ticks(J.m))


def shells(J: Johnson) -> go.Figure:
    """How many subsets lie at each distance from any one."""
    sizes = J.shell_sizes()
    shares = shell_shares(J)
    most = max(sizes)
    fullest = [j for j, size in enumerate(sizes) if size == most]
    bars = _by_distance(J, sizes, "subsets (exact)", showlegend=False)
    if J.m < _MOST_LABELLED:
        bars |= {"text": [number(size) for size in sizes], "textposition": "outside"}

    caption = f"Neighbours are {percent(shares[1])} of all subsets. "
    if len(fullest) == 1:
        caption += f"The commonest distance is {count(fullest[0], 'swap')}, with {percent(most / J.size)}."
    else:
        caption += (
            f"Distances {fullest[0]} and {fullest[1]} are commonest, with {percent(most / J.size)} each."
        )
    return theme.figure(
        [bars],
        title="How many subsets lie at each distance",
        caption=f"{caption} The counts are the same whichever subset is yours.",
        x=_distance_axis(J, "swaps from your subset"),
        y=theme.axis("subsets (exact count)", span=(0, 1.15 * most)),
    )


def walk(J: Johnson, path: NDArray[np.intp], names: Sequence[str]) -> go.Figure:
    """One walk, with the exact chance of being at each subset; on a large graph, how far it strays."""
    steps = len(path) - 1
    distance = J.distance(path[:1], path)[0]
    caption = (
        f"After {count(steps, 'step')} it is at “{spell(path[-1], names, 4)}”, "
        f"{count(distance[-1], 'swap')} from its start."
    )
    if J.size > _graph.MOST_VERTICES:
        return _straying(J, distance, f"{caption} The graph is too large to draw.")

    z = _graph.positions(J)
    subsets = J.subsets()
    chances = chance_by_distance(J, steps)[J.distance(path[:1], subsets)[0]]
    diameters = 0.75 * _graph.vertex_size(J) * np.sqrt(chances * J.size)
    labels = [
        f"{theme.literal(spell(S, names))}: {percent(min(1, chance))}"
        for S, chance in zip(subsets, chances, strict=True)
    ]
    cloud = theme.dots(
        z.real,
        z.imag,
        "larger dots are likelier places to be",
        _CHANCE,
        marker={"size": theme.values(np.clip(diameters, 2, 44)), "line": {"width": 0}},
        hovertext=labels,
        hoverinfo="text",
    )
    visited = z[J.index(path)]
    trail = theme.dots(
        visited.real,
        visited.imag,
        "simulated walk",
        theme.INK,
        mode="lines+markers",
        line={"width": 1.5},
        marker={"size": [5] * steps + [14], "opacity": 1},
        hoverinfo="skip",
    )
    place = {"x": float(visited[0].real), "y": float(visited[0].imag), "ax": 34, "ay": -14}
    start = {"text": "start", "arrowwidth": 1, "bgcolor": "white"} | place
    return _graph.picture([*_graph.edges(J), cloud, trail], "One walk", caption, annotations=[start])


def _straying(J: Johnson, distance: NDArray, caption: str) -> go.Figure:
    """The distance of one walk from its start after each step, and the mean over all walks."""
    steps = len(distance) - 1
    t = np.arange(steps + 1)
    traces = [
        theme.curve(t, mean_distance(J, steps), "mean distance", _distance_color(1, J.m), "exact"),
        theme.dots(t, distance, "simulated walk", theme.INK, mode="lines+markers", line={"width": 1}),
    ]
    return theme.figure(
        traces,
        title="One walk",
        caption=caption,
        x=theme.axis("steps", span=(-0.5, max(10, steps) + 0.5)),
        y=theme.axis("swaps from the start", span=(-0.04 * J.m, 1.04 * J.m)),
    )


def mixing(J: Johnson, steps: int) -> go.Figure:
    """The exact law of the walk's distance from its start, beside that of a uniform subset."""
    gap = lessons.mixing_gap(J, steps)[-1]
    if gap < FORGOTTEN:
        verdict = f"That is under {percent(FORGOTTEN)}: it has forgotten its start."
    else:
        verdict = "It still remembers its start."
    law = lessons.distance_law(J, steps)[-1]
    walks = theme.bars(range(J.m + 1), law, f"walks after {count(steps, 'step')} (exact)", _CHANCE)
    marker = {"line": {"color": "white", "width": 1}, "size": 12 if J.m < 15 else 6}
    name = "a subset picked at random (exact)"
    uniform = theme.dots(range(J.m + 1), shell_shares(J), name, theme.INK, "diamond", marker=marker)
    return theme.figure(
        [walks, uniform],
        title="All walks at once",
        caption=f"For the bars to match the diamonds, {percent(min(1, gap))} of the walks would have to "
        f"end elsewhere. {verdict}",
        x=_distance_axis(J, "swaps from the start"),
        y=theme.axis("share of walks", span=(0, 1.03), tickformat=".0%"),
    )
