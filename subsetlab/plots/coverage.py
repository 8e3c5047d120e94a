"""What a sample never sees."""

import math
from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go
from numpy.typing import NDArray

from subsetlab import theory
from subsetlab.johnson import Johnson
from subsetlab.lessons.coverage import unseen_share
from subsetlab.plots import theme
from subsetlab.plots._simulated import left_out, means, shown_if
from subsetlab.stories import spell
from subsetlab.theory import Setting
from subsetlab.trials import Run
from subsetlab.words import count, number, percent

_TILES = 400


def seen_and_missed(
    J: Johnson, n: int, counts: NDArray[np.intp] | None, names: Sequence[str], added: Sequence[int] = ()
) -> go.Figure:
    """A tile for each subset; a click observes it once more. With no `counts`, tiles show exact shares."""
    if counts is None:
        tiles = (np.arange(_TILES) < round(_TILES * (1 - unseen_share(J, n)))).astype(int)
        kinds = ["missed (exact expected share)", "seen (exact expected share)"]
        caption = (
            f"{number(n)} draws should miss {_say_share(unseen_share(J, n))} of the {number(J.size)} "
            "subsets. They are "
            f"too many to draw one by one, so a tile stands for {number(J.size / _TILES)} of them."
        )
    else:
        tiles, kinds = np.minimum(counts, 2), ["missed", "seen once", "seen again"]
        by_hand = f" and {len(added)} of yours" if added else ""
        caption = (
            f"{number(n)} simulated draws{by_hand} missed {number(int(np.sum(counts == 0)))} of the "
            f"{number(J.size)} subsets. On average {number(n)} draws miss {_say_share(unseen_share(J, n))}."
        )
    width = math.ceil(math.sqrt(1.5 * len(tiles)))
    row, column = np.divmod(np.arange(len(tiles)), width)
    size = min(34, 250 / width)
    styles = [(theme.COVERAGE, "x"), (theme.FAINT, "circle"), (theme.SOFT, "square")]
    traces = []
    for kind, name in enumerate(kinds):
        places = np.flatnonzero(tiles == kind)
        trace = theme.dots(
            column[places], row[places], name, *styles[kind], marker={"size": size}, hoverinfo="name"
        )
        if counts is not None:
            subsets = zip(J.subset(places), counts[places], strict=True)
            trace |= {
                "hoverinfo": "text",
                "hovertext": [
                    f"{theme.literal(spell(S, names))}: seen {count(c, 'time')}" for S, c in subsets
                ],
                "meta": {"sets": ["added"]},
                "customdata": [",".join(map(str, [*added, place])) for place in places],
            }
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
    return theme.figure(
        traces,
        title="What the sample leaves unknown",
        caption=caption + left_out(ranks, "the samples"),
        x=theme.axis("observations <i>n</i>", log=True, span=(1.8, last)),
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
) -> go.Figure:
    """Two functions that agree on the seen subsets (left) and differ on the others (right)."""
    J = setting.domain
    order = np.lexsort((f + g, ~seen))
    x, missed = np.arange(1, J.size + 1), ~seen[order]
    labels = [theme.literal(spell(S, names)) for S in J.subset(order)]
    size = 7 if J.size < 200 else 4
    gaps = np.full(missed.sum(), np.nan)
    links = (
        np.column_stack([x[missed], x[missed], gaps]),
        np.column_stack([f[order][missed], g[order][missed], gaps]),
    )
    traces = [
        theme.curve(*links, "", theme.COVERAGE, "exact", line={"width": 1.5}, hoverinfo="skip")
        | {"name": "where they differ", "meta": {"decoration": True}},
        theme.dots(x, f[order], "one function (exact)", theme.INK, marker={"size": size}, hovertext=labels),
        theme.dots(
            x,
            g[order],
            "its twin (exact)",
            theme.INK,
            "circle-open",
            marker={"size": size + 5},
            hovertext=labels,
        ),
    ]
    if missed.sum() > 1:
        caption = (
            f"Both functions lie in the ellipsoid, and they agree on all {count(seen.sum(), 'seen subset')}. "
            f"Given this sample, any estimate is off by at least {number(np.mean((f - g) ** 2) / 4)} "
            "in mean square on one of them."
        )
    else:
        which = (
            "One subset was missed, but the values sum to zero and that fixes it"
            if missed.any()
            else "Every subset was seen"
        )
        caption = f"{which}, so the twins must coincide. Lower n to part them."
    return theme.figure(
        traces,
        title="Two functions that the data cannot tell apart",
        caption=caption,
        x=theme.axis("subsets: first the seen, then the missed", span=(0, J.size + 1)),
        y=theme.axis("value"),
        shapes=[theme.rule(seen.sum() + 0.5, "seen | missed" if 0.15 < seen.mean() < 0.85 else "")],
    )


def twins_in_outline(setting: Setting) -> go.Figure:
    """The same for any N: ±h, where h is zero on the seen subsets and ±c on halves of the others."""
    J = setting.domain
    missed, smallest = unseen_share(J, setting.n), theory.semi_axis(setting, J.m)
    apart = missed * J.size >= 2
    c = math.sqrt(smallest / missed) if apart else 0
    x = [0, 1 - missed, 1 - missed, 1 - missed / 2, 1 - missed / 2, 1]
    h = np.array([0, 0, c, c, -c, -c])
    verdict = (
        f"Both lie in the ellipsoid, and any estimate is off by at least {number(smallest)} on one of them."
        if apart
        else "Almost surely every subset is seen, so the twins coincide."
    )
    return theme.figure(
        [
            theme.curve(x, h, "one function", theme.INK, "exact"),
            theme.curve(x, -h, "its twin", theme.COVERAGE, "exact", line={"width": 1.5}),
        ],
        title="Two functions that the data cannot tell apart",
        caption="The subsets are too many to draw one by one, so this is the simplest pair, "
        f"at the expected coverage. {verdict}",
        x=theme.axis("share of subsets: first the seen, then the missed", tickformat=".0%"),
        y=theme.axis("value"),
    )


def completion(setting: Setting, losses: Run) -> go.Figure:
    """The risk of centred completion against σ, for a function with ‖f‖² = B. A click sets σ."""
    N, n = setting.domain.size, setting.n
    floor, eta = setting.B * theory.full_rank_deficiency(N, n), theory.inverse_count(N, n)
    sigmas = np.array([float(f"{sigma:.2g}") for sigma in np.geomspace(0.001, 10, 41)])
    bounds = floor + 2 * sigmas**2 * eta
    color, symbol = theme.ESTIMATORS["completion"]
    clickable = {"meta": {"sets": ["sigma"]}, "customdata": sigmas.tolist()}
    traces = [theme.curve(sigmas, bounds, "paper’s upper bound", color, "bound", **clickable)]
    visible = floor > bounds[0] / 100
    if visible:
        traces.insert(
            0, theme.curve(sigmas, floor + 0 * sigmas, "risk with no noise", theme.COVERAGE, "exact")
        )
    if len(losses) > 1:
        traces.append(means(losses.at, losses.results, "completion", color, symbol))
    caption = (
        f"At σ = {number(setting.sigma)} the risk is at most {number(theory.completion_bound(setting))}. "
        + (
            f"As σ goes to 0 it stops at {number(floor)}: the price of the missed subsets."
            if visible
            else "Nearly every sample sees every subset, so the risk keeps falling with σ."
        )
    )
    return theme.figure(
        traces,
        title="Centred completion as the noise fades",
        caption=caption + left_out(losses, "the fits"),
        x=theme.axis("noise level σ", log=True, span=(0.0008, 12)),
        y=theme.axis("mean squared error", log=True, span=(bounds[0] / 5, 3 * bounds[-1])),
        shapes=[theme.rule(setting.sigma, "now")],
    )
