"""A function, level by level: its values, its spectrum, its atoms and its effects."""

from collections.abc import Sequence
from math import comb

import numpy as np
import plotly.graph_objects as go

from subsetlab import frame, lessons
from subsetlab._numerics import Floats
from subsetlab.johnson import Johnson
from subsetlab.lessons.levels import Term, correlations, neighbour_means, scores, terms
from subsetlab.plots import _graph, theme
from subsetlab.plots._marks import note, stems, whole_ticks
from subsetlab.stories import spell
from subsetlab.words import number, percent

_GROUPS = {1: "items", 2: "pairs", 3: "triples"}
_SUMS = {1: "items alone", 2: "items and pairs", 3: "items, pairs and triples"}
_MOST_NAMED = 24  # items; more names than this do not fit along an axis


def _tidy(value: float) -> str:
    """A value in words, without the rounding error of a zero."""
    return number(round(value, 9))


def _with_sign(value: float) -> str:
    rounded = round(value, 2) + 0.0  # the sum turns −0 into 0
    return f"{rounded:+.2f}".replace("-", "−")


def _missing_levels(J: Johnson, profile: Sequence[float]) -> str:
    """A remark, if the reader asked for a level that the domain lacks."""
    if not any(profile[J.m :]):
        return ""
    return f" With {J.k} of {J.d} items there is no level above {J.m}, so the higher μ have no effect."


def rebuilt(J: Johnson, profile: Sequence[float], D: int, seed: int, names: Sequence[str]) -> go.Figure:
    """The scores of `lessons.table` in order, beside the sum of their levels 1 to D."""
    shown = scores(J, profile, seed)
    top = min(D, len(shown.by_level))
    whole = shown.by_level.sum(axis=0)
    partial = shown.by_level[:top].sum(axis=0)
    x = np.arange(1, len(whole) + 1)
    labels = [theme.literal(spell(S, names)) for S in shown.subsets]
    used = _SUMS.get(top, f"levels 1 to {top}")
    hover: theme.Trace = {"hovertext": labels, "hoverinfo": "text+y"}
    ring = {"size": 11, "line": {"width": 1.5}}
    traces = [
        stems(x, whole, partial, "gap", theme.BIAS),
        theme.dots(x, whole, "true score", theme.INK, "circle-open", marker=ring, **hover),
        theme.dots(x, partial, f"sum of {used}", theme.level_color(top), theme.level_marker(top), **hover),
    ]

    missed = lessons.share_above(J, profile, D)
    if not any(profile[: J.m]):
        caption = "Every level is empty, so every score is 0."
    elif missed:
        caption = (
            f"{used.capitalize()} explain {percent(1 - missed)} of the variance of the scores. "
            f"The gaps, which are the other {percent(missed)}, are interactions of {top + 1} or more items."
        )
    else:
        caption = f"{used.capitalize()} explain every score exactly, so no gap is left."
    which = f"all {J.size}" if len(whole) == J.size else f"{len(whole)} random"
    reach = 1.15 * np.abs(shown.by_level.cumsum(axis=0)).max() or 1
    return theme.figure(
        traces,
        title="Do the items explain the scores?",
        caption=caption + _missing_levels(J, profile),
        x=theme.axis(f"{which} subsets, from worst to best", showticklabels=False, ticks=""),
        y=theme.axis("score (0 is average)", span=(-reach, reach), zeroline=True),
        annotations=[_widest_gap(whole, partial, shown.subsets, names)] if missed else [],
    )


def _widest_gap(whole: Floats, partial: Floats, subsets: np.ndarray, names: Sequence[str]) -> theme.Trace:
    """An annotation that names the subset whose score the sum misses most."""
    i = int(np.abs(whole - partial).argmax())
    text = {"text": f"widest gap:<br>{theme.literal(spell(subsets[i], names, 3))}", "font": {"size": 13}}
    if i < len(whole) / 2:  # the scores rise, so there is room above the left half and below the right
        place = {"y": float(max(whole[i], partial[i])), "ay": -30, "xanchor": "left"}
    else:
        place = {"y": float(min(whole[i], partial[i])), "ay": 30, "xanchor": "right"}
    return text | place | {"x": i + 1, "ax": 0, "arrowwidth": 1, "arrowcolor": theme.SOFT, "standoff": 6}


def _term_label(term: Term, k: int, names: Sequence[str]) -> str:
    if term.items is None:
        return f"all {number(comb(k, term.level))} {_GROUPS.get(term.level, 'groups')}"
    if term.level > 2:
        return f"all {term.level} together"
    return theme.literal(" with ".join(names[item] for item in term.items))


def receipt(
    J: Johnson, profile: Sequence[float], subset: Sequence[int], seed: int, names: Sequence[str]
) -> go.Figure:
    """One value of `lessons.table` as a sum of effects. Each bar starts where the one above it ends."""
    summands = terms(J, profile, subset, seed)
    values = np.array([term.value for term in summands])
    levels = np.array([term.level for term in summands])
    ends = np.cumsum(values)
    score = ends[-1]
    labels = [_term_label(term, J.k, names) for term in summands] + ["<b>score</b>"]

    def bars(rows: np.ndarray, starts: Floats, lengths: Floats, name: str, color: str) -> theme.Trace:
        return theme.bars(
            theme.values(lengths),
            rows,
            name,
            color,
            orientation="h",
            base=theme.values(starts),
            hovertext=[labels[row] for row in rows],
            hoverinfo="text",
        )

    traces = []
    totals = []
    for r in np.unique(levels).tolist():
        rows = np.flatnonzero(levels == r)
        groups = _GROUPS.get(r, f"groups of {r}")
        traces.append(
            bars(rows, (ends - values)[rows], values[rows], f"level {r}: {groups}", theme.level_color(r))
        )
        totals.append(f"{_tidy(values[rows].sum())} from {groups}")
    last_row = np.array([len(summands)])
    traces.append(bars(last_row, np.zeros(1), ends[-1:], "score", theme.INK) | {"showlegend": False})

    low = min(0, ends.min())
    high = max(0, ends.max())
    room = 0.06 * (high - low) or 1
    ticks = [f"{label}  <b>{_with_sign(x)}</b>" for label, x in zip(labels, [*values, score], strict=True)]
    return theme.figure(
        traces,
        title="One score, taken apart",
        caption=f"“{spell(subset, names, 4)}” scores {_tidy(score)}: {', '.join(totals)}."
        + _missing_levels(J, profile),
        x=theme.axis("running total (exact)", span=(low - room, high + room), zeroline=True),
        y=theme.axis(
            "",
            span=(len(labels) - 0.4, -0.6),
            tickvals=list(range(len(labels))),
            ticktext=ticks,
            showgrid=False,
        ),
        barmode="overlay",
        shapes=[_connector(row, end) for row, end in enumerate(ends.tolist())],
    )


def _connector(row: int, total: float) -> theme.Trace:
    """A shape: the line from the end of one bar down to the next bar."""
    place = {"x0": total, "x1": total, "y0": row - 0.4, "y1": row + 1.4}
    return {"type": "line", "line": {"color": theme.SOFT, "width": 1}} | place


def _signed(values: Floats, reach: float) -> theme.Trace:
    """A marker coloured by value."""
    scale = {"colorscale": theme.SIGNED, "cmin": -reach, "cmax": reach}
    return {"color": theme.values(values), "line": {"color": theme.SOFT, "width": 0.7}} | scale


def _painted(
    J: Johnson, f: Floats, names: Sequence[str], reach: float, title: str, caption: str
) -> go.Figure:
    """The graph, with each dot in the colour of its value."""
    z = _graph.positions(J)
    labels = [f"{theme.literal(spell(S, names))}: {_tidy(x)}" for S, x in zip(J.subsets(), f, strict=True)]
    bar = {"thickness": 10, "len": 0.7, "outlinewidth": 0, "xpad": 14}
    marker = _signed(f, reach) | {"size": _graph.vertex_size(J), "colorbar": bar}
    vertices = theme.dots(
        z.real, z.imag, "value (exact)", "", marker=marker, hovertext=labels, hoverinfo="text"
    )
    return _graph.picture([*_graph.edges(J), vertices | {"showlegend": False}], title, caption)


def on_graph(J: Johnson, profile: Sequence[float], D: int, seed: int, names: Sequence[str]) -> go.Figure:
    """Levels 1 to D of `lessons.table` on the graph; on a large graph, its correlation by distance."""
    kept = profile[: min(D, J.m)]
    correlation = correlations(J, kept)
    title = f"The function, cut off at level {D}" if any(profile[D : J.m]) else "The function on the graph"
    if any(kept):
        caption = f"Neighbours’ scores have correlation {number(round(correlation[1], 2))}."
    else:
        caption = "With no level left, it is zero everywhere."

    f = lessons.table(J, kept, seed)
    whole = lessons.table(J, profile, seed)
    if f is None or whole is None or J.size > _graph.MOST_VERTICES:
        curve = theme.curve(
            range(J.m + 1), correlation, "correlation", theme.INK, "exact", mode="lines+markers"
        )
        return theme.figure(
            [curve],
            title=title,
            caption=f"{caption} The graph is too large to draw, so this shows correlation against distance.",
            x=theme.axis("swaps between two subsets", dtick=whole_ticks(J.m)),
            y=theme.axis("correlation of their scores", span=(-1.05, 1.05), zeroline=True),
        )
    if any(kept):
        caption += f" No subset scores more than “{spell(J.subsets()[f.argmax()], names, 4)}”."
    return _painted(J, f, names, np.abs(whole).max() or 1, title, caption)


def spectrum(J: Johnson, profile: Sequence[float], D: int) -> go.Figure:
    """The mean square of each level, hatched above the cutoff."""
    masses = profile[: J.m]
    traces = []
    for r, mass in enumerate(masses, start=1):
        name = f"level {r}, cut off" if r > D else f"level {r}"
        marker = {"pattern": {"shape": "/" if r > D else ""}}
        label: theme.Trace = {"text": [number(mass)], "textposition": "outside"}
        traces.append(theme.bars([r], [mass], name, theme.level_color(r), marker=marker, **label))

    lost = lessons.share_above(J, profile, D)
    caption = f"The levels add up to a mean square of {number(sum(masses))}."
    if lost:
        caption += f" Stopping at level {D} loses {percent(lost)} of it."
    return theme.figure(
        traces,
        title="Its spectrum",
        caption=caption + _missing_levels(J, profile),
        x=theme.axis("level <i>r</i>", span=(0.4, len(profile) + 0.6), dtick=1),
        y=theme.axis("mean square (exact)", span=(0, 1.12 * max(1, *masses))),
    )


def against_neighbours(J: Johnson, profile: Sequence[float], D: int, seed: int) -> go.Figure:
    """Each value of `lessons.table` against its neighbours' mean. A pure level r has slope θ_r."""
    kept = profile[: min(D, J.m)]
    f = lessons.table(J, kept, seed)
    slope = round(correlations(J, kept)[1], 9)
    reach = 2.2 if f is None else max(2.2, 1.1 * np.abs(f).max())
    ends = np.array([-reach, reach])

    traces = [theme.curve(ends, slope * ends, "trend", theme.INK, "exact")]
    levels = range(1, min(len(profile), J.m) + 1)
    height = reach * max(abs(J.theta(r)) for r in levels)
    for r in levels:
        style: theme.Trace = {"mode": "lines+markers", "marker": {"symbol": theme.level_marker(r), "size": 8}}
        pure = theme.curve(
            ends, J.theta(r) * ends, f"level {r} alone", theme.level_color(r), "exact", **style
        )
        traces.append(pure | {"visible": "legendonly"})
    caption = _about_trend(slope) if any(kept) else "Every level is empty, so every score is 0."
    if f is None:
        caption += " The subsets are too many to draw, so only the trend is shown."
    else:
        means = neighbour_means(J, f)
        height = max(height, np.abs(means).max())
        marker = {"size": 9 if J.size < 200 else 4}
        traces.insert(0, theme.dots(f, means, "subsets (exact)", theme.tint(theme.SOFT, 0.5), marker=marker))
    return theme.figure(
        traces,
        title="A subset and its neighbours" + (f", up to level {D}" if any(profile[D : J.m]) else ""),
        caption=caption + _missing_levels(J, profile),
        x=theme.axis("score of a subset", span=(-1.04 * reach, 1.04 * reach), zeroline=True),
        y=theme.axis("its neighbours’ mean", span=(-1.08 * height, 1.08 * height), zeroline=True),
    )


def _about_trend(slope: float) -> str:
    start = f"The trend has slope {number(slope)}: "
    if slope > 0:
        return start + "the neighbours of a good subset tend to be above average too."
    if slope < 0:
        return start + "the neighbours of a good subset tend to be below average."
    return start + "on the whole, the neighbours of a good subset are just average."


def _item_axis(names: Sequence[str], named: Sequence[int], **more: object) -> theme.Trace:
    """An axis with the name of every item. If they do not all fit, it has just those `named`."""
    ticks = range(len(names)) if len(names) <= _MOST_NAMED else named
    labels = [theme.literal(names[item]) for item in ticks]
    font = {"tickfont": {"size": 11}} if len(ticks) > 12 else {}
    return theme.axis("", type="category") | {"tickvals": list(ticks), "ticktext": labels} | font | more


def item_effects(effects: Floats, names: Sequence[str], reach: float | None = None) -> go.Figure:
    """The level-1 effect of each item, on an axis that holds ±`reach`."""
    bars = theme.bars(map(theme.literal, names), effects, "effect (exact)", theme.level_color(1))
    best = int(effects.argmax())
    worst = int(effects.argmin())
    if effects.any():
        caption = (
            f"Putting {names[best]} in place of {names[worst]} gains {number(np.ptp(effects))} at level 1. "
            "The effects add up to zero."
        )
        notes = [_bar_label(item, effects[item], names) for item in (best, worst) if len(names) > _MOST_NAMED]
    else:
        caption = "Level 1 is empty, so no item is better than another on average."
        notes = [note("Every item’s effect is 0.<br>Raise μ₁ to see them grow.")]
        bars |= {"text": ["0"] * len(names), "textposition": "outside"}
    reach = 1.2 * max(reach or 0, np.abs(effects).max()) or 1
    return theme.figure(
        [bars | {"showlegend": False}],
        title="Item effects",
        caption=caption,
        x=_item_axis(names, []),
        y=theme.axis("effect (exact)", span=(-reach, reach), zeroline=True),
        annotations=notes,
    )


def _bar_label(item: int, effect: float, names: Sequence[str]) -> theme.Trace:
    """An annotation that names a bar at its tip, and leans towards the middle of the plot."""
    tail = {"ax": 30 if item < len(names) / 2 else -30, "ay": -14 if effect > 0 else 14}
    return {"text": theme.literal(names[item]), "x": item, "y": float(effect), "arrowwidth": 1} | tail


def pair_effects(effects: Floats | None, names: Sequence[str], reach: float | None = None) -> go.Figure:
    """The level-2 effects, in combinations order, or None without level 2. Colours run to ±`reach`."""
    d = len(names)
    first, second = np.triu_indices(d, 1)
    matrix = np.full((d, d), np.nan)
    matrix[first, second] = 0 if effects is None else effects
    matrix[second, first] = matrix[first, second]

    top = int(matrix[first, second].argmax())
    row = int(first[top])
    column = int(second[top])
    marks: theme.Trace
    if effects is None:
        caption = "Here a subset is fixed by one item, in or out, so pairs have no effect of their own."
        marks = {"annotations": [note("There is no level 2.")]}
    elif not effects.any():
        caption = "Level 2 is empty: on average, no two items help or hinder each other."
        marks = {"annotations": [note("Every pair’s effect is 0.<br>Raise μ₂ to see them grow.")]}
    else:
        caption = (
            f"No pair does better than {names[row]} with {names[column]}, which is framed. It adds "
            f"{number(effects[top])} to each subset that holds both. Each row adds up to zero."
        )
        corners = {"x0": column - 0.5, "x1": column + 0.5, "y0": row - 0.5, "y1": row + 0.5}
        marks = {"shapes": [{"type": "rect", "line": {"color": theme.INK, "width": 2}} | corners]}

    labels = [theme.literal(name) for name in names]
    reach = reach or np.nanmax(np.abs(matrix)) or 1
    cells = {"type": "heatmap", "x": labels, "y": labels, "z": [theme.values(row) for row in matrix.round(5)]}
    colors = {"colorscale": theme.SIGNED, "zmin": -reach, "zmax": reach}
    seam = int(d <= _MOST_NAMED)
    bar = {"colorbar": {"thickness": 10, "outlinewidth": 0, "xpad": 2}}
    look = {"xgap": seam, "ygap": seam, "hoverongaps": False, "name": "effect (exact)"}
    return theme.figure(
        [cells | colors | bar | look],
        title="Pair effects",
        caption=caption,
        x=_item_axis(names, [column]),
        y=_item_axis(names, [row], autorange="reversed", showgrid=False),
        height=400 if 12 < d <= _MOST_NAMED else None,
        **marks,
    )


def atom(J: Johnson, T: Sequence[int], names: Sequence[str]) -> go.Figure:
    """The frame atom of the items T (Theorem B.1) on the graph; on a large graph, by overlap with T."""
    r = len(T)
    heights = frame.polynomial(J, r)
    reach = np.abs(heights).max()
    title = f"The level-{r} atom of {spell(T, names, 4)}"
    listed = ", ".join(map(number, heights)) if r < 5 else f"{number(heights[0])}, …, {number(heights[-1])}"
    caption = f"Its value depends only on how many of these items a subset holds. From none to all: {listed}."
    if J.size <= _graph.MOST_VERTICES:
        return _painted(J, frame.atom(J, T), names, reach, title, caption)
    bars = theme.bars(range(r + 1), heights, "value (exact)", "", marker=_signed(heights, reach))
    return theme.figure(
        [bars | {"showlegend": False}],
        title=title,
        caption=f"{caption} The graph is too large to draw.",
        x=theme.axis("how many of these items a subset holds", dtick=whole_ticks(r)),
        y=theme.axis("value (exact)", zeroline=True),
    )
