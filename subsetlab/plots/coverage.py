"""What a sample never sees."""

import math
from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go
from numpy.typing import NDArray

from subsetlab import theory
from subsetlab.johnson import Johnson
from subsetlab.lessons.coverage import (
    chance_of_twins,
    completion_bounds,
    outline_twins,
    unavoidable_error,
    unseen_share,
)
from subsetlab.plots import theme
from subsetlab.plots._fit import missed_side, seen_then_missed, touchable
from subsetlab.plots._simulated import left_out, means, shown_if, slider_stops, span_of
from subsetlab.stories import spell
from subsetlab.theory import Setting
from subsetlab.trials import Run
from subsetlab.words import count, number, percent

_TILES = 400  # they stand for the subsets where those are too many
_TILE_LOOKS = ((theme.COVERAGE, "x"), (theme.FAINT, "circle"), (theme.SOFT, "square"))
_SIGMAS = slider_stops(0.001, 10)  # where the bound on completion is drawn, and what a click can set
_TWINS_TITLE = "Two functions that fit the same data"


def seen_and_missed(
    J: Johnson, n: int, counts: NDArray[np.intp] | None, names: Sequence[str], added: Sequence[int] = ()
) -> go.Figure:
    """A tile for each subset; a click observes it once more. With no `counts`, tiles show exact shares."""
    share = unseen_share(J, n)
    if counts is None:
        tiles = (np.arange(_TILES) < round(_TILES * (1 - share))).astype(int)
        kinds = ["missed (exact expected share)", "seen (exact expected share)"]
        caption = (
            f"On average, {number(n)} draws miss {_say_share(share)} of the {number(J.size)} subsets. "
            f"They are too many to draw one by one, so a tile stands for {number(J.size / _TILES)} of them."
        )
    else:
        tiles = np.minimum(counts, 2)
        kinds = ["missed", "seen once", "seen again"]
        by_hand = f" and {len(added)} of yours" if added else ""
        caption = (
            f"These {number(n)} simulated draws{by_hand} missed {number(int(np.sum(counts == 0)))} of the "
            f"{number(J.size)} subsets. On average, {number(n)} draws miss {_say_share(share)}."
        )
    width = math.ceil(math.sqrt(1.5 * len(tiles)))
    row, column = np.divmod(np.arange(len(tiles)), width)
    marker = {"size": min(34, 230 / width)}
    traces = []
    for kind, name in enumerate(kinds):
        places = np.flatnonzero(tiles == kind)
        trace = theme.dots(column[places], row[places], name, *_TILE_LOOKS[kind], marker=marker)
        if counts is None:
            trace["hoverinfo"] = "name"
        else:
            trace |= touchable(J, places, names, added) | {"hoverinfo": "text"}
            labels = zip(trace["hovertext"], counts[places], strict=True)
            trace["hovertext"] = [f"{label}: seen {count(times, 'time')}" for label, times in labels]
        traces.append(trace)
    return theme.figure(
        traces,
        title="Seen and missed",
        caption=caption,
        x=theme.axis("column", span=(-0.7, width - 0.3), visible=False, fixedrange=True),
        y=theme.axis("row", span=(row[-1] + 0.7, -0.7), visible=False, fixedrange=True, scaleanchor="x"),
        margin=theme.BARE,
    )


def deficiency(J: Johnson, D: int, n: int, ranks: Run | None = None) -> go.Figure:
    """The share of a function that stays unknown, against n. `ranks` adds that of a model with D levels."""
    p = J.model_dim(D)
    last = max(1e3, 2.0 * n, 15.0 * J.size)
    sizes = _sizes_around(J.size, n, last)
    exact = [theory.full_rank_deficiency(J.size, size) for size in sizes]
    model_sizes = _sizes_around(p, n, last)
    bound = [theory.rank_deficiency_bound(p, size) for size in model_sizes]
    unknown = theory.full_rank_deficiency(J.size, n)

    model = f"{count(D, 'level')} only"
    color = theme.level_color(D)
    shade = {"fill": "tozeroy", "fillcolor": theme.tint(theme.COVERAGE, 0.1), "meta": {"decoration": True}}
    traces = [
        theme.curve(sizes, exact, "", theme.COVERAGE, "exact", showlegend=False, hoverinfo="skip", **shade),
        theme.curve(sizes, exact, "any function", theme.COVERAGE, "exact"),
        theme.dots([n], [unknown], "now", theme.COVERAGE, showlegend=False),
    ]
    if ranks is not None and len(ranks) > 1:
        traces.append(means(ranks.at, ranks.results, model, color, theme.level_marker(D)))
    bound_shows = ranks is not None and ranks.too_large
    traces.append(theme.curve(model_sizes, bound, model, color, "bound", visible=shown_if(bound_shows)))

    caption = (
        f"On average, {number(n)} draws miss {_say_share(unseen_share(J, n))} of the {number(J.size)} "
        f"subsets. Even with no noise, {_say_share(unknown)} of an arbitrary function stays unknown."
    )
    if ranks is not None:
        caption += f" To pin down {count(D, 'level')} takes at least {count(p, 'observation')}."
    elif unknown > 0.5:
        caption += " A fit must then count on the low levels."
    return theme.figure(
        traces,
        title="What the sample leaves unknown",
        caption=caption + left_out(ranks, "the samples"),
        x=theme.axis("observations <i>n</i>", log=True, span=span_of([2, 1.5 * last], 1.4)),
        y=theme.axis("share unknown", span=(-0.04, 1.04), tickformat=".0%"),
        shapes=[theme.rule(n, "now")],
    )


def _sizes_around(scale: int, n: int, last: float) -> list[int]:
    """Sample sizes from 2 to `last`, with n among them, and dense where a curve of this scale falls."""
    multiples = [*np.geomspace(0.003, 12, 44).tolist(), 1]
    return sorted({2, n, int(last), *(max(2, round(scale * multiple)) for multiple in multiples)})


def _say_share(share: float) -> str:
    """An expected share. At either end it may have been rounded to 0 or 1, so those are never stated."""
    if share < 0.001:
        return "under 0.1%"
    return "over 99.9%" if share > 0.999 else percent(share)


def twins(
    setting: Setting,
    seen: NDArray[np.bool_],
    f: NDArray[np.float64],
    g: NDArray[np.float64],
    names: Sequence[str],
    step: str = "twins",
) -> go.Figure:
    """Two functions that agree on the seen subsets (left) and differ on the others (right).

    The `step` "data" draws the seen values alone, and "guess" adds the midpoint of the twins.
    """
    J = setting.domain
    midpoint = (f + g) / 2
    order = np.lexsort((midpoint, ~seen))
    known, missed = np.split(order, [seen.sum()])
    x_known, x_missed = np.split(np.arange(1, J.size + 1), [seen.sum()])
    size = {"size": 8 if J.size < 200 else 5}

    def values(x: np.ndarray, places: np.ndarray, table: np.ndarray, name: str, *look: str) -> theme.Trace:
        labels = [theme.literal(spell(S, names)) for S in J.subset(places)]
        return theme.dots(x, table[places], name, *look, marker=size, hovertext=labels)

    traces = [values(x_known, known, f, "observed, with no noise", theme.INK)]
    if step != "data" and len(missed):
        gaps = np.full(len(missed), np.nan)
        link_x = np.column_stack([x_missed, x_missed, gaps])
        link_y = np.column_stack([f[missed], g[missed], gaps])
        links = theme.curve(link_x, link_y, "", theme.FAINT, "exact", line={"width": 1.5}, hoverinfo="skip")
        traces += [
            links | {"showlegend": False, "meta": {"decoration": True}},
            values(x_missed, missed, f, "one function", theme.COVERAGE),
            values(x_missed, missed, g, "its twin", theme.COVERAGE, "circle-open"),
        ]
    if step == "guess" and len(missed):
        traces.append(values(x_missed, missed, midpoint, "the safest guess", theme.INK, "cross"))
    reach = 1.15 * max(np.abs(f).max(), np.abs(g).max(), 1.4 * math.sqrt(setting.B))  # steady as s moves
    margin = 1 + J.size / 100
    return theme.figure(
        traces,
        title="What the sample shows" if step == "data" or len(missed) < 2 else _TWINS_TITLE,
        caption=_say_twins(len(known), len(missed), unavoidable_error(f, g), step),
        x=seen_then_missed(len(known), len(missed), len(known) + 0.5, (1 - margin, J.size + margin)),
        y=theme.axis("score", span=(-reach, reach)),
        shapes=[missed_side(len(known) + 0.5, J.size + margin)] if len(missed) else [],
    )


def _say_twins(seen: int, missed: int, error: float, step: str) -> str:
    if missed == 0:
        return "Every subset was seen, so there are no twins."
    if missed == 1:
        return "One subset was missed. The scores sum to zero, which gives it away, so there are no twins."
    if step == "data":
        return f"The sample shows {count(seen, 'score')} exactly. The other {number(missed)} are unknown."
    both = f"Both functions are within the budget, and match {count(seen, 'seen score')}. "
    return both + _say_error(error, step)


def _say_error(error: float, step: str) -> str:
    if step == "guess":
        return f"Given this sample, halfway is safest, with a mean squared error of {number(error)} for each."
    return (
        f"Given this sample, whatever you guess has a mean squared error of at least {number(error)} "
        "for one of the twins."
    )


def twins_in_outline(setting: Setting, step: str = "twins") -> go.Figure:
    """The picture of `twins` at any N, for a typical sample. The two sides are not drawn to scale."""
    J = setting.domain
    outline = outline_twins(setting)
    chance = _say_share(chance_of_twins(J, setting.n))
    caption = f"The subsets are too many to draw one by one. Of all samples, {chance} miss two or more. "
    traces = [theme.curve([0, 1], [0, 0], "observed, with no noise", theme.INK, "exact")]
    if outline is None:
        return theme.figure(
            traces,
            title="What the sample shows",
            caption=caption + "So most leave no twins.",
            x=theme.axis("subsets", span=(0, 1), showticklabels=False, ticks=""),
            y=theme.axis("score", span=(-1, 1)),
        )
    caption += "This is a typical one. "
    if step == "data":
        caption += "Every seen score in it is 0."
    else:
        x = [1, 1, 1.5, 1.5, 2]
        h = outline.height * np.array([0, 1, 1, -1, -1])
        traces += [
            theme.curve(x, h, "one function", theme.COVERAGE, "exact"),
            theme.curve(x, -h, "its twin", theme.tint(theme.COVERAGE, 0.4), "exact", line={"width": 6}),
        ]
        caption += _say_error(outline.mean_square, step)
    if step == "guess":
        traces.append(theme.curve([1, 2], [0, 0], "the safest guess", theme.SOFT, "exact"))
    axis = seen_then_missed(outline.seen, outline.missed, 1, (0, 2))
    return theme.figure(
        traces,
        title="What the sample shows" if step == "data" else _TWINS_TITLE,
        caption=caption,
        x=axis | {"title": {"text": "subsets, not to scale"}},
        y=theme.axis("score", span=(-1.3 * outline.height, 1.3 * outline.height)),
        shapes=[missed_side(1, 2)],
    )


def completion(setting: Setting, losses: Run) -> go.Figure:
    """The risk of centred completion against σ, for a function with ‖f‖² = B. A click sets σ."""
    floor = theory.completion_bound(setting.replace(sigma=0))
    bounds = completion_bounds(setting, _SIGMAS)
    color, symbol = theme.ESTIMATORS["completion"]
    clickable = {"meta": {"sets": ["sigma"]}, "customdata": _SIGMAS}
    traces = [theme.curve(_SIGMAS, bounds, "upper bound", color, "bound", **clickable)]
    heights = [bounds[0], bounds[-1]]
    if len(losses) > 1:
        traces.append(means(losses.at, losses.results, "completion", color, symbol))
        heights += losses.results.mean(axis=0).tolist()
    caption = (
        f"At σ = {number(setting.sigma)} the risk, averaged over samples, "
        f"is at most {number(theory.completion_bound(setting))}. "
    )
    if floor > bounds[0] / 100:
        traces.append(theme.curve([0.001, 10], [floor, floor], "with no noise", theme.COVERAGE, "exact"))
        heights.append(floor)
        caption += f"With no noise it is still {number(floor)}: what the missed subsets cost this method."
    else:
        caption += "Missed subsets cost too little to show on this chart, so the risk keeps falling with σ."
    return theme.figure(
        traces,
        title="Risk as the noise fades",
        caption=caption + left_out(losses, "the fits"),
        x=theme.axis("noise level σ", log=True, span=(0.0008, 12)),
        y=theme.axis("mean squared error", log=True, span=span_of(heights, 3)),
        shapes=[theme.rule(setting.sigma, "now")],
    )
