"""The plots of an analysis of a user's table. Every name passes through `literal`."""

import textwrap
from collections.abc import Sequence

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from subsetlab.data.analysis import Analysis
from subsetlab.data.export import summary
from subsetlab.plots import theme
from subsetlab.plots.theme import Trace, axis, figure, literal, values
from subsetlab.words import number, percent

__all__ = ["held_out", "item_effects", "pair_effects", "validation", "variation"]

# What stays legible in a plot of half a page's width.
_MOST_ITEMS = 40  # rows of item effects
_MOST_IN_MAP = 18  # cells a side of the map of pairs
_MOST_IN_FULL_FONT = 14  # cells a side, before the names of the map need a smaller font
_MOST_DOTS = 1_000  # held-out subsets

# Heights in pixels. A plot with a row for each name grows past its own.
_BARS_HEIGHT = 260
_HEIGHT = 380


def _height(rows: int, *, each: int, margins: int, least: int) -> int:
    """The pixels that a plot needs for its rows."""
    return max(least, margins + each * rows)


def _cut(text: str, letters: int) -> str:
    """Escaped, and cut in the middle, since names often differ at their ends."""
    return literal(text if len(text) <= letters else f"{text[: letters // 2]}…{text[1 - letters // 2 :]}")


def _names_axis(names: Sequence[str], labels: Sequence[str], **more: object) -> Trace:
    keys = [literal(name) for name in names]
    ticks = {"tickvals": keys, "ticktext": list(labels), "ticks": "", "showgrid": False, "showline": False}
    return {"type": "category", "categoryorder": "array", "categoryarray": keys, **ticks, **more}


def _lines(name: str) -> list[str]:
    return name.replace(" (", "\n(").splitlines() if "(" in name else textwrap.wrap(name, width=16)


def _bars(names: list[str], sizes: list[float], labels: list[str], colors: list[str]) -> tuple[Trace, Trace]:
    bars = {"type": "bar", "orientation": "h", "x": values(sizes), "y": [literal(name) for name in names]}
    text = {"text": [literal(label) for label in labels], "textposition": "outside", "cliponaxis": False}
    wrapped = ["<br>".join(literal(line) + " " for line in _lines(name)) for name in names]
    style = {"marker": {"color": colors}, "hoverinfo": "skip"}
    return bars | text | style, _names_axis(names, wrapped, autorange="reversed")


def variation(analysis: Analysis) -> go.Figure:
    """The share of the variation at each level, and in noise."""
    shares = analysis.variation["share"].tolist()
    colors = [theme.level_color(r) for r in range(1, len(shares))] + [theme.NOISE]
    bars, y = _bars(analysis.variation["source"].tolist(), shares, [percent(x) for x in shares], colors)
    end = 1.2  # with room for the label of a full bar
    x = axis("estimated share", span=(0, end), tickformat=".0%", tickvals=[0, 0.5, 1])
    title = "Where the variation lies"
    height = _height(len(shares), each=44, margins=70, least=_BARS_HEIGHT)
    return figure([bars], title=title, caption=summary.variation(analysis), x=x, y=y, height=height)


def validation(analysis: Analysis) -> go.Figure:
    """Cross-validated error, beside that of the additive model and of the mean."""
    found = analysis.validation
    errors = [found.model, found.additive, found.mean] if found else []
    names = ["this model", "item effects added up", "the average"][: len(errors)]
    colors = [theme.ESTIMATORS[name][0] for name in ("gaussian process", "additive", "mean")]
    bars, y = _bars(names, errors, [number(error) for error in errors], colors)
    end = 1.35 * max(errors, default=0)  # with room for the label of the longest bar
    x = axis("typical miss (root mean square)", span=(0, end or 1), visible=bool(found))
    title = f"How well {analysis.response} is predicted"
    return figure([bars], title=title, caption=summary.validation(analysis), x=x, y=y, height=_BARS_HEIGHT)


def held_out(analysis: Analysis) -> go.Figure:
    """What was measured, against what was predicted for it by a fit that had not seen its subset."""
    title = "Measured against predicted"
    caption = summary.held_out(analysis)
    points = analysis.held_out
    if points.empty:
        return _empty(title, caption)
    errors = analysis.validation
    if errors:
        caption = (
            f"The typical miss is {number(errors.model)} (root mean square), against {number(errors.mean)} "
            f"for guessing the average. {caption} Repeats of a subset are averaged."
        )
    if len(points) > _MOST_DOTS:
        points = points.sample(_MOST_DOTS, random_state=0)
        caption += f" Shown: {number(_MOST_DOTS)} of them, chosen at random."
    both = points[["value", "predicted"]].to_numpy()
    ends = [both.min(), both.max()]
    line = theme.curve(ends, ends, "exact prediction", theme.FAINT, "exact", hoverinfo="skip")
    dots = theme.dots(
        points["predicted"],
        points["value"],
        "held-out subset",
        theme.ESTIMATORS["gaussian process"][0],
        marker={"size": 7, "opacity": 0.6},
        hovertext=[_cut(" + ".join(items), letters=80) for items in points["items"]],
        hoverinfo="text+x+y",
    )
    log = analysis.scale == "log"
    x = axis("predicted while held out", log=log)
    y = axis(f"measured {_cut(analysis.response, letters=30)}", log=log)
    return figure([line, dots], title=title, caption=caption, x=x, y=y, height=_HEIGHT)


def _empty(title: str, caption: str) -> go.Figure:
    """A figure with nothing but its sentence."""
    return figure([], title=title, caption=caption, x={"visible": False}, y={"visible": False}, height=60)


def item_effects(analysis: Analysis) -> go.Figure:
    """Each item's effect with its 95% interval, the most helpful on top."""
    effects = summary.ranked_items(analysis, _MOST_ITEMS)
    color = theme.level_color(1)
    clear = summary.leaves_out_zero(effects)
    traces = []
    for rows, name, symbol in (
        (effects[clear], "95% interval leaves out 0", "circle"),
        (effects[~clear], "95% interval includes 0", "circle-open"),
    ):
        if len(rows):
            bars = theme.error_bars(rows["high"] - rows["effect"], rows["effect"] - rows["low"])
            points = theme.dots(rows["effect"], [], name, color, symbol, error_x=bars | {"color": color})
            where = {"y": [literal(item) for item in rows["item"]], "showlegend": True}
            traces.append(
                points | where | {"hovertext": _hover(summary.item_rows(analysis, rows)), "hoverinfo": "text"}
            )
    names = effects["item"].tolist()
    some = f" Shown: the {len(names)} largest." if len(names) < analysis.d else ""
    return figure(
        traces,
        title=f"What each item adds to {analysis.response}",
        caption=summary.items(analysis) + some,
        x=axis(f"effect{summary.on_scale(analysis)}", zeroline=True, zerolinecolor=theme.SOFT),
        y=_names_axis(
            names, [_cut(name, letters=18) for name in names], range=[len(names) - 0.5, -0.5], showgrid=True
        ),
        height=_height(len(names), each=22, margins=90, least=_HEIGHT),
    )


def _hover(rows: summary.Rows) -> list[str]:
    return [f"{literal(name)}<br>{effect} ({interval})" for name, effect, interval, *_ in rows[1:]]


def pair_effects(analysis: Analysis) -> go.Figure:
    """A heat map of what each observed pair does beyond its two items, for the items of the largest pairs."""
    title = "What each pair adds, beyond its items"
    caption = summary.pairs(analysis)
    pairs = summary.observed_pairs(analysis)
    if pairs.empty:
        return _empty(title, caption)
    names = sorted(pd.unique(pairs[["first", "second"]].to_numpy().ravel())[:_MOST_IN_MAP])
    pairs = pairs[pairs["first"].isin(names) & pairs["second"].isin(names)]
    if len(names) < analysis.d:
        caption += f" Shown: the {len(names)} items with the largest pair effects."
    if len(pairs) < len(names) * (len(names) - 1) / 2:
        caption += " Pairs that no row holds are left blank."
    traces = [_heat_map(analysis, pairs, names)]
    if pairs["clear"].any():
        traces.append(_marks(pairs.query("clear")))
    labels = [_cut(name, letters=12) for name in names]
    ends = [-0.5, len(names) - 0.5]
    font = {"tickfont": {"size": 11}} if len(names) > _MOST_IN_FULL_FONT else {}
    return figure(
        traces,
        title=title,
        caption=caption,
        x=_names_axis(names, labels, tickangle=-90, range=ends, **font),
        y=_names_axis(names, labels, range=ends[::-1], **font),
        height=_height(len(names), each=15, margins=110, least=_HEIGHT),
    )


def _heat_map(analysis: Analysis, pairs: pd.DataFrame, names: list[str]) -> Trace:
    i = pairs["first"].map(names.index).to_numpy()
    j = pairs["second"].map(names.index).to_numpy()
    z = np.full((len(names), len(names)), np.nan)
    z[i, j] = pairs["effect"]
    z[j, i] = z[i, j]
    hover = np.full(z.shape, "", object)
    hover[i, j] = _hover(summary.pair_rows(analysis, pairs))
    hover[j, i] = hover[i, j]
    keys = [literal(name) for name in names]
    reach = float(np.abs(pairs[["low", "high"]].to_numpy()).max()) or 1  # so that uncertain effects are pale
    return {
        "type": "heatmap",
        "name": "pair effect",
        "x": keys,
        "y": keys,
        "z": [values(row) for row in z],
        "text": hover.tolist(),
        "hoverinfo": "text",
        "hoverongaps": False,
        "xgap": 1,
        "ygap": 1,
        "colorscale": theme.SIGNED,
        "zmin": -reach,
        "zmax": reach,
        "colorbar": {"thickness": 10, "outlinewidth": 0, "xpad": 2},
    }


def _marks(pairs: pd.DataFrame) -> Trace:
    """A dot on each of these pairs, on both sides of the diagonal."""
    first = [literal(name) for name in pairs["first"]]
    second = [literal(name) for name in pairs["second"]]
    marks = theme.dots([], [], "clear effect", theme.INK, marker={"size": 5}, hoverinfo="skip")
    return marks | {
        "x": first + second,
        "y": second + first,
        "showlegend": True,
        "meta": {"decoration": True},
    }
