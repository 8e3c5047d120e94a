"""Random subsets against chosen ones, and draws that favour popular items. None of it is from the paper.

A plan of None is one that is still being searched for.
"""

import math
from collections.abc import Sequence
from itertools import combinations

import numpy as np
import plotly.graph_objects as go
from numpy.typing import NDArray

from subsetlab import design
from subsetlab.johnson import Johnson
from subsetlab.lessons.choosing import PUZZLE, Picked, PlanFit, PopularDraws, Subsets, pair_counts
from subsetlab.plots import theme
from subsetlab.plots._marks import note
from subsetlab.stories import spell
from subsetlab.theory import Risk
from subsetlab.trials.choosing import LONGEST_PLAN, PlanErrors
from subsetlab.words import count, number, percent

_RANDOM = theme.DESIGN  # the colour of the luck of the draw
_CHOSEN = theme.RISK
_EVEN = "#f4f2ec"
_SEARCHING = "Searching for the chosen subsets."

# These were chosen by eye.
_TALL = 360  # pixels, for the two plots that are read most closely
_LOW_FLAG = 0.15  # below this error, a label under the curve would lie on the axis
_CLEAR_MISS = 1.5  # times the wanted error
_MOST_NUMBERED = 15  # items, for a count to fit in each cell on a phone
_MOST_EIGENVALUES = 200  # points on a curve, which is smooth to the eye with that many
_SCORES = 3.6  # true scores have standard deviation 1, so nearly all lie within this


def by_hand(picked: Picked, names: Sequence[str]) -> go.Figure:
    """Seven items on a ring, and a line for each pair. A click on an item adds it to `picked`."""
    places = 1j * np.exp(-2j * np.pi * np.arange(PUZZLE.d) / PUZZLE.d) * 0.9 - 0.04j
    pairs = np.array(list(combinations(range(PUZZLE.d), 2)))
    times = picked.counts[pairs[:, 0], pairs[:, 1]]

    def lines(which: NDArray[np.bool_], name: str, color: str, **style: object) -> theme.Trace:
        ends = np.column_stack([places[pairs], np.full(len(pairs), complex(np.nan, np.nan))])[which]
        return theme.dots(
            ends.real, ends.imag, name, color, mode="lines", line={"color": color, **style}, hoverinfo="skip"
        )

    begun = [item in picked.begun for item in range(PUZZLE.d)]
    items = theme.dots(
        places.real,
        places.imag,
        "items",
        theme.INK,
        mode="markers+text",
        text=[theme.literal(name) for name in names],
        textfont={"color": ["white" if is_begun else theme.INK for is_begun in begun], "size": 14},
        marker={
            "size": 58,
            "opacity": 1,
            "color": [theme.INK if is_begun else "white" for is_begun in begun],
            "line": {"color": theme.INK, "width": 1.5},
        },
        customdata=list(range(PUZZLE.d)),
        meta={"sets": ["picked"], "adds": True},
        hoverinfo="none",
        showlegend=False,
        cliponaxis=False,
    )
    latest = places[picked.subsets[-1:]].ravel()
    shade = {"fill": "toself", "fillcolor": theme.tint(theme.SOFT, 0.16), "mode": "none", "hoverinfo": "skip"}
    traces = [
        theme.dots(latest.real, latest.imag, "your latest subset", theme.SOFT, **shade),
        lines(times == 0, "pair not yet tried", theme.tint(theme.COVERAGE, 0.55), width=1.3, dash="dot"),
        lines(times == 1, "tried once", theme.INK, width=2.5),
        lines(times > 1, "tried again", _RANDOM, width=7),
        items,
    ]
    # The ranges are fixed, or two quick clicks would zoom.
    return theme.figure(
        traces,
        title="Pick subsets by hand",
        caption=_say_picked(picked, times),
        x=theme.axis("x", span=(-1.15, 1.15), visible=False, fixedrange=True),
        y=theme.axis("y", span=(-1.1, 1.15), visible=False, fixedrange=True, scaleanchor="x"),
        margin=theme.BARE,
        height=_TALL,
    )


def _say_picked(picked: Picked, times: NDArray[np.intp]) -> str:
    n = len(picked.subsets)
    if n == 0:
        return f"Click {PUZZLE.k} items to make a subset."
    tried = int(np.count_nonzero(times))
    repeated = int(np.count_nonzero(times > 1))
    repeats = f"{repeated} of them more than once" if repeated else "none of them twice"
    tally = f"With {count(n, 'subset')} you have tried {tried} of the {len(times)} pairs, {repeats}."
    chance = f"As many random subsets would try {number(picked.by_chance)} on average."
    if (times == 1).all():
        return f"{tally} This perfect plan is called the Fano plane. {chance}"
    if not repeated and not picked.can_go_on:
        return f"{tally} Any further subset would repeat a pair, so undo some."
    return f"{tally} {chance}"


def pairs(J: Johnson, n: int, plan: Subsets | None, kind: str, names: Sequence[str]) -> go.Figure:
    """How often each pair occurs in a plan, whose `kind` is "random" or "chosen". At k = 1, each item."""
    labels = [theme.literal(name) for name in names]
    table = np.zeros((J.d, J.d)) if plan is None else pair_counts(J, plan).astype(float)
    if J.k == 1:
        noun = "item"
        fair = n / J.d
        cells = {"x": labels, "y": [" "], "hovertemplate": "%{x}: %{z}<extra></extra>"}
        times = table.diagonal()[None]
    else:
        noun = "pair"
        fair = n * math.comb(J.k, 2) / math.comb(J.d, 2)
        cells = {"x": labels[:-1], "y": labels[1:], "hovertemplate": "%{x} with %{y}: %{z}<extra></extra>"}
        times = np.where(np.tri(J.d - 1, dtype=bool), table[1:, :-1], np.nan)

    name = "one simulated plan" if kind == "random" else "the chosen plan"
    rows = [[None if math.isnan(x) else int(x) for x in row] for row in times.tolist()]
    trace = {"type": "heatmap", "name": f"count in {name} (exact)", "z": rows, "hoverongaps": False}
    trace |= cells | _count_colors(fair)
    if J.d <= _MOST_NUMBERED:
        trace |= {"xgap": 2, "ygap": 2, "texttemplate": "%{z}", "textfont": {"color": theme.INK}}
    if plan is None:
        trace |= {"colorscale": [[0, _EVEN], [1, _EVEN]], "texttemplate": "", "hoverinfo": "skip"}
        caption = _SEARCHING
    else:
        caption = _say_counts(times[~np.isnan(times)], noun, fair)
        if (
            kind == "chosen"
            and J.k > 2
            and 0 in times
            and np.nanmax(times) > 1
            and n < J.model_dim(min(2, J.m))
        ):
            caption += " In so short a plan, the search puts unlike subsets before even counts."
    frame: theme.Trace = {
        "type": "category",
        "showgrid": False,
        "showline": False,
        "ticks": "",
        "tickfont": {"size": 13},
    }
    return theme.figure(
        [trace],
        title=f"{number(n)} {kind} subsets",
        caption=caption,
        x=theme.axis("", tickangle=-50, **frame),
        y=theme.axis("", autorange="reversed", **frame),
        margin={"l": 8, "r": 8, "t": 8, "b": 8},
        annotations=[note("searching…")] if plan is None else [],
    )


def _count_colors(fair: float) -> theme.Trace:
    """Pale at an even share, pink above it, and orange below it, with a full orange for never."""
    even = max(fair, 1)
    top = even + max(3, 3 * math.sqrt(even))
    stops = [(0, "#ec8a3f"), (0.5, "#ec8a3f"), (0.5, "#f3b586"), (even, _EVEN), (top, _RANDOM)]
    scale = [[at / top, color] for at, color in stops]
    return {"zmin": 0, "zmax": top, "colorscale": scale, "showscale": False}


def _say_counts(times: NDArray[np.float64], noun: str, fair: float) -> str:
    least = int(times.min())
    most = int(times.max())
    if least == most:
        return f"Every {noun} is tried exactly {count(most, 'time')}."
    spread = f"Each {noun} is tried {least} to {most} times, where an even share is {number(fair)}."
    never = int(np.count_nonzero(times == 0))
    return f"{spread} Never tried: {number(never)} of the {number(len(times))}." if never else spread


def fit(J: Johnson, made: PlanFit | None, kind: str, names: Sequence[str]) -> go.Figure:
    """The measurements of a plan and the predictions from them, each against the true score."""
    across = _SCORES
    up = _SCORES
    traces = []
    caption = _SEARCHING
    if made is not None:
        across = max(across, 1.05 * np.abs([*made.measured_truth, *made.predicted_truth]).max())
        up = max(across, 1.05 * np.abs([*made.responses, *made.predictions]).max())
        color, symbol = theme.ESTIMATORS["ridge"]
        traces = [
            theme.dots(
                made.measured_truth,
                made.responses,
                "measurements (simulated)",
                theme.tint(theme.SOFT, 0.5),
                hovertext=_spelled(made.measured, names),
                hoverinfo="text",
            ),
            theme.dots(
                made.predicted_truth,
                made.predictions,
                "predictions" if len(made.predicted) == J.size else "predictions for a sample of all subsets",
                color,
                symbol,
                marker={"size": 6},
                hovertext=_spelled(made.predicted, names),
                hoverinfo="text",
            ),
        ]
        caption = (
            f"Over all {number(J.size)} subsets, this fit has an error of {percent(made.loss)}. That is "
            f"partly luck: on average, these {len(made.measured)} {kind} subsets leave {percent(made.risk)}."
        )
    truth = theme.curve([-across, across], [-across, across], "the truth", theme.INK, "exact")
    return theme.figure(
        [truth | {"hoverinfo": "skip"}, *traces],
        title="Measure a few, and predict them all",
        caption=caption,
        x=theme.axis("subsets, placed by their true score", span=(-across, across)),
        y=theme.axis("score", span=(-up, up)),
        annotations=[note("searching…")] if made is None else [],
    )


def _spelled(subsets: Subsets, names: Sequence[str]) -> list[str]:
    return [theme.literal(spell(S, names)) for S in subsets.tolist()]


def how_many(J: Johnson, n: int, wanted: float, errors: PlanErrors) -> go.Figure:
    """The error against the number of measurements, and where it reaches the `wanted` share.

    A click on a chosen plan moves n there.
    """
    reach = max(errors.sizes[-1], 1.05 * (errors.chosen_enough or 0))
    sizes = sorted(errors.chosen)
    hover = {"hovertemplate": "n = %{x}: %{y:.1%}<extra></extra>"}
    traces = [
        theme.curve(errors.sizes, errors.curve, "random subsets", _RANDOM, "approximation", **hover),
        theme.curve(
            sizes,
            [errors.chosen[size] for size in sizes],
            "chosen subsets",
            _CHOSEN,
            "exact",
            mode="lines+markers",
            customdata=sizes,
            meta={"sets": ["n"]},
            **hover,
        ),
    ]
    if errors.drawn:
        at = np.tile(errors.drawn.at, len(errors.drawn))
        name = "single random plans (simulated)"
        faint = theme.tint(_RANDOM, 0.45)
        traces.insert(
            1, theme.dots(at, errors.drawn.results, name, faint, marker={"size": 5}, hoverinfo="skip")
        )

    level = {"type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": wanted, "y1": wanted, "layer": "below"}
    label = {"text": "wanted", "textposition": "end", "yanchor": "bottom", "font": {"color": theme.SOFT}}
    shapes = [level | {"line": {"color": theme.SOFT, "width": 2}, "label": label}]
    rule = theme.rule(n, f"n = {n}")
    if n < reach / 2:
        rule["label"]["xanchor"] = "left"  # or the edge of the plot may cut it off
    shapes.append(rule)
    side = 1 if errors.random_enough >= (errors.chosen_enough or 0) else -1  # so that the arrows never cross
    flags = [_flag(errors.random_enough, wanted, f"about {number(errors.random_enough)}", _RANDOM, side)]
    if errors.chosen_enough:
        flags.append(_flag(errors.chosen_enough, wanted, number(errors.chosen_enough), _CHOSEN, -side))
    return theme.figure(
        traces,
        title="More data, less error",
        caption=_say_how_many(J, n, wanted, errors),
        x=theme.axis("number of measurements", span=(0, reach)),
        y=theme.axis("average error", span=(0, 1.03), tickformat=".0%"),
        shapes=shapes,
        annotations=flags,
        height=_TALL,
    )


def _flag(x: float, y: float, text: str, color: str, side: int) -> theme.Trace:
    """An arrow that points at (x, y), from the right if `side` is 1 and from the left if it is −1."""
    is_below = side < 0 and y >= _LOW_FLAG
    arrow = {
        "x": x,
        "y": y,
        "ax": 26 * side,
        "ay": 32 if is_below else -32,
        "arrowcolor": color,
        "arrowhead": 2,
    }
    return arrow | {"text": f"<b>{text}</b>", "font": {"color": color}, "bgcolor": "white"}


def _say_how_many(J: Johnson, n: int, wanted: float, errors: PlanErrors) -> str:
    goal = f"For an error of {number(100 * wanted)}%, measure"
    at_random = f"about {count(errors.random_enough, 'random subset')}"
    enough = errors.chosen_enough
    if errors.searching:
        return f"{goal} {at_random}. {_SEARCHING}"
    now = f"Your {n} chosen subsets leave {percent(errors.chosen[n])}."
    doubt = _say_too_few(wanted, errors)
    if enough is None:
        return f"{goal} {at_random}.{doubt} Choosing over {LONGEST_PLAN} is too slow for this page. {now}"
    sentences = [f"{goal} {count(enough, 'chosen subset')}, or {at_random}.{doubt}"]
    if enough < errors.random_enough and not doubt:
        sentences.append(f"Choosing saves about {percent(1 - enough / errors.random_enough)}.")
    if enough > errors.random_enough and not doubt:
        sentences.append("The second number is only an approximation, and may be too low.")
    if enough > J.size:
        sentences.append(f"There are only {J.size} subsets, so some are measured again.")
    if J.m > 1:
        sentences.append(f"The {J.d} items make {count(math.comb(J.d, 2), 'pair')}.")
    return " ".join([*sentences, now])


def _say_too_few(wanted: float, errors: PlanErrors) -> str:
    """A warning, if simulated plans show that the approximation asks for too few random subsets."""
    size = errors.random_enough
    if not errors.drawn or size not in errors.drawn.at:
        return ""
    left = errors.drawn.results[:, errors.drawn.at == size].mean()
    if left < _CLEAR_MISS * wanted:
        return ""
    return f" That approximation asks for too few here: simulated plans of {size} left {percent(left)}."


def eigenvalues(J: Johnson, drawn: Subsets, chosen: Subsets | None) -> go.Figure:
    """The eigenvalues of the Gram matrix of items and pairs, for a random plan and for a chosen one."""
    D = min(2, J.m)
    p = J.model_dim(D)
    n = len(drawn)
    # Half of the dots go to the last n eigenvalues, since all the others are zero.
    spaced = [np.linspace(first, p - 1, _MOST_EIGENVALUES // 2) for first in (0, max(0, p - n))]
    shown = np.unique(np.round(spaced)).astype(np.intp)
    traces = []
    sentences = []
    top = 2.0
    for plan, kind, color, symbol in (
        (drawn, "random", _RANDOM, "circle"),
        (chosen, "chosen", _CHOSEN, "diamond"),
    ):
        if plan is None:
            sentences.append(_SEARCHING)
            continue
        values = design.gram_eigenvalues(J, plan, D).round(9)
        name = "one random plan (simulated)" if kind == "random" else "the chosen plan (exact)"
        traces.append(theme.dots(shown + 1, values[shown], name, color, symbol, marker={"size": 6}))
        verdict = "stable" if values[0] >= 0.5 and values[-1] <= 1.5 else "not stable"
        sentences.append(f"The {kind} plan spans {number(values[0])} to {number(values[-1])}: {verdict}.")
        top = max(top, values[-1])
    if n < p:
        sentences.append(f"With {n} measurements for {number(p)} eigenvalues, some must be zero in any plan.")
    band = {"type": "rect", "xref": "paper", "x0": 0, "x1": 1, "y0": 0.5, "y1": 1.5, "layer": "below"}
    label = {"text": "stable", "textposition": "top left", "font": {"color": theme.SOFT}}
    return theme.figure(
        traces,
        title="Eigenvalues of the Gram matrix",
        caption=" ".join(sentences),
        x=theme.axis("from the smallest to the largest", span=(-0.02 * p, 1.02 * p + 1)),
        y=theme.axis("eigenvalue", span=(-0.04 * top, 1.06 * top)),
        shapes=[band | {"fillcolor": theme.tint(theme.SOFT, 0.12), "line": {"width": 0}, "label": label}],
    )


def _say_stand_in(draws: PopularDraws) -> str:
    if not draws.stands_in:
        return ""
    return f"Your subsets are too many to list, so this shows {draws.J.k} items of {draws.J.d}. "


def leverage(draws: PopularDraws, names: Sequence[str]) -> go.Figure:
    """The leverage of each subset against its chance of being drawn."""
    p = draws.coefficients
    chances = draws.chances
    if np.allclose(draws.leverage, p):
        verdict = f"Every subset has the same leverage, {p}."
    else:
        verdict = (
            f"The rarest subset has a leverage of {number(draws.leverage[chances.argmin()])}, and the "
            f"commonest {number(draws.leverage[chances.argmax()])}. Under even draws, all would have {p}."
        )
    span = (chances.min() / 2, chances.max() * 2)
    # The stand-in may have more items than there are names.
    hover: theme.Trace = {"hovertext": _spelled(draws.J.subsets(), names)} if len(names) == draws.J.d else {}
    traces = [
        theme.curve(span, [p, p], "even draws", theme.FAINT, "exact", hoverinfo="skip"),
        theme.dots(chances, draws.leverage, "a subset (exact)", theme.INK, marker={"size": 4}, **hover),
    ]
    return theme.figure(
        traces,
        title="Leverage",
        caption=_say_stand_in(draws) + verdict,
        x=theme.axis("chance of a subset, where 1 is even", log=True, span=span),
        y=theme.axis("leverage", log=True, span=(draws.leverage.min() / 2, draws.leverage.max() * 2)),
    )


def mended(draws: PopularDraws) -> go.Figure:
    """The risk of projection against n: under even draws, under popular ones, and with weights."""
    plain = draws.plain
    is_biased = plain.bias > 1e-12
    pays_from = math.inf
    verdict = "Projection has no bias here, so its error falls to zero with no weights."
    if is_biased:
        pays_from = max(1, math.floor((_variance(draws.weighted) - _variance(plain)) / plain.bias) + 1)
        verdict = (
            f"Without weights, the error never falls below {percent(plain.bias)}, however large n is. "
            f"With them it falls to zero, and beats the unweighted fit from n = {number(pays_from)}."
        )
    last = max(1e5, 30 * pays_from) if is_biased else 1e5
    sizes = np.geomspace(10, last, 40)
    color, _ = theme.ESTIMATORS["projection"]
    curves = [
        (draws.uniform, "even draws", theme.FAINT),
        (plain, "popular items", theme.BIAS),
        (draws.weighted, "popular items, weighted", color),
    ]
    risks = np.array([risk.bias + _variance(risk) / sizes for risk, _, _ in curves])
    traces = [
        theme.curve(sizes, heights, name, color, "exact")
        for heights, (_, name, color) in zip(risks, curves, strict=True)
    ]
    y = theme.axis("average error", log=True, span=(risks.min() / 2, risks.max() * 2))
    y["ticktext"] = [f"{number(100 * tick)}%" for tick in y["tickvals"]]
    return theme.figure(
        traces,
        title="The error of projection",
        caption=_say_stand_in(draws) + verdict,
        x=theme.axis("number of measurements", log=True, span=(sizes[0], sizes[-1])),
        y=y,
    )


def _variance(risk: Risk) -> float:
    return risk.noise + risk.design
