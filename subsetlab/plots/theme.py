"""One look for every plot: its colours, its kinds of curve, and the frame that holds them.

A figure carries its live sentence in `layout.meta["caption"]`. Traces are plain dicts of lists, and are
not validated as they are built, which would triple the cost of a slider step; the tests validate them.
"""

import math
from collections.abc import Iterable
from typing import Any, Literal

import numpy as np
import plotly.graph_objects as go
from numpy.typing import ArrayLike

Trace = dict[str, Any]
Kind = Literal["exact", "bound", "rate", "approximation"]

INK = "#1c2733"
SOFT = "#55606c"
FAINT = "#b9bec4"
GRID = "#ecebe6"
FONT = "Source Sans Pro, Segoe UI, system-ui, sans-serif"

# Sources of error, from Okabe and Ito's palette for colour-blind readers.
BIAS = "#e69f00"
NOISE = "#56b4e9"
DESIGN = "#cc79a7"
COVERAGE = "#d55e00"
RISK = INK  # their sum

# Each estimator has a colour, and a marker that repeats it.
ESTIMATORS = {
    "projection": ("#0072b2", "circle"),
    "least squares": ("#009e73", "square"),
    "stable least squares": ("#6b4c3b", "x"),
    "ridge": ("#332288", "diamond"),
    "completion": ("#882255", "diamond"),
    "shrinkage": ("#999933", "triangle-up"),
    "kernel": ("#8c510a", "triangle-down"),
    "additive": ("#cc6677", "cross"),
    "mean": ("#8a8f96", "x"),
    "gaussian process": ("#aa4499", "star"),
}

# Levels are ordered, so they run from dark to light. None is blue, which is for noise and for projection.
_LEVELS = ("#8a8f96", "#440f6b", "#14785f", "#62a83d", "#b8b41f", "#c99a6b", "#d9b8a0")
_MARKERS = ("x", "circle", "square", "diamond", "triangle-up", "triangle-down", "cross")

SIGNED = [[0, "#2166ac"], [0.25, "#86b9d8"], [0.5, "#f4f2ec"], [0.75, "#ee9a78"], [1, "#b2182b"]]
"""Colour scale for the values of a function: blue below zero, red above."""

BARE = {"l": 4, "r": 4, "t": 4, "b": 4}
"""Margins for a picture with no axes."""

_EDGE = 0.06  # of a plot's width on a phone: about half of a short label
_DASHES = {"exact": "solid", "bound": "dash", "rate": "dot", "approximation": "dashdot"}
_AXIS = {
    "gridcolor": GRID,
    "linecolor": FAINT,
    "zeroline": False,
    "automargin": True,
    "exponentformat": "power",
    "zerolinecolor": FAINT,
    "title": {"standoff": 6, "font": {"color": SOFT}},
}
_TEMPLATE = {
    "layout": {
        "font": {"family": FONT, "size": 15, "color": INK},
        "paper_bgcolor": "white",
        "plot_bgcolor": "white",
        "margin": {"l": 60, "r": 12, "t": 48, "b": 48},
        "title": {"x": 0.01},
        "xaxis": {**_AXIS, "showgrid": False, "showline": True, "ticks": "outside", "tickcolor": FAINT},
        "yaxis": _AXIS,
        "hovermode": "closest",
        "hoverlabel": {"bgcolor": "white", "namelength": -1, "font": {"family": FONT, "color": INK}},
    }
}


def level_color(r: int) -> str:
    """The colour of level r, and of the cutoff D = r. Levels from 6 on share one."""
    return _LEVELS[min(r, len(_LEVELS) - 1)]


def level_marker(r: int) -> str:
    return _MARKERS[min(r, len(_MARKERS) - 1)]


def tint(color: str, opacity: float) -> str:
    """A see-through version of a colour #rrggbb."""
    red, green, blue = bytes.fromhex(color[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def literal(text: str) -> str:
    """A user's text, escaped so that Plotly shows it as typed rather than as markup or a template."""
    return text.translate({ord(sign): f"&#{ord(sign)};" for sign in "&<>%$"})


def values(numbers: ArrayLike) -> list[Any]:
    """Numbers as a JSON list, to seven digits, with a gap wherever one is not finite."""
    flat = np.asarray(numbers, float).ravel().tolist()
    return [float(f"{x:.7g}") if math.isfinite(x) else None for x in flat]


def axis(title: str, *, log: bool = False, span: tuple[float, float] | None = None, **more: Any) -> Trace:
    """An axis. `span` is in the data's units, also on a logarithmic axis."""
    made: Trace = {"title": {"text": title}, "type": "log" if log else "linear"}
    if span:
        made["range"] = values(np.log10(np.array(span, float)) if log else span)
    if span and log:
        made |= _log_ticks(*made["range"])
    return made | more


def _leading_digits(decades: float) -> tuple[int, ...]:
    """The ticks within each power of ten. The fewer decades an axis spans, the more it needs."""
    if decades < 1.5:
        return (1, 2, 5)
    if decades < 2.6:
        return (1, 3)
    return (1,)


def _log_ticks(low: float, high: float) -> Trace:
    """A handful of round ticks between two powers of ten, written out while they are short."""
    decades = high - low
    stride = max(1, math.ceil(decades / 6.5))  # so that at most seven powers get a tick
    powers = [p for p in range(math.floor(low), math.ceil(high) + 1) if p % stride == 0]
    leads = _leading_digits(decades)
    ticks = [(lead, p) for p in powers for lead in leads if low <= p + math.log10(lead) <= high]
    short = all(p > -4 and lead * 10**p <= 10_000 for lead, p in ticks)
    labels = [f"{lead * 10**p:g}" if short or -2 < p < 3 else f"{lead}×10<sup>{p}</sup>" for lead, p in ticks]
    return {
        "tickvals": [lead * 10.0**p for lead, p in ticks],
        "ticktext": [label.removeprefix("1×").replace("-", "−") for label in labels],
    }


def curve(x: ArrayLike, y: ArrayLike, name: str, color: str, kind: Kind, **more: Any) -> Trace:
    """A line whose name and dashes say what it is.

    It is solid if exact, dashed if a bound, dotted if a rate, and has dashes and dots if an approximation.
    """
    line = {"color": color, "width": 2.5 if kind == "exact" else 2, "dash": _DASHES[kind]}
    label = name if kind in name.lower() else f"{name} ({kind})"
    made = {"type": "scatter", "mode": "lines", "x": values(x), "y": values(y), "name": label}
    return made | {"line": line | more.pop("line", {})} | more


def dots(x: ArrayLike, y: ArrayLike, name: str, color: str, symbol: str = "circle", **more: Any) -> Trace:
    """Points, with no line between them."""
    marker = {"color": color, "symbol": symbol, "size": 9} | more.pop("marker", {})
    made = {"type": "scatter", "mode": "markers", "x": values(x), "y": values(y), "name": name}
    return made | {"marker": marker} | more


def bars(x: Iterable[object], y: ArrayLike, name: str, color: str | list[str], **more: Any) -> Trace:
    """Bars at numbers or at labels, in one colour or in one each."""
    marker = {"color": color} | more.pop("marker", {})
    return {"type": "bar", "x": list(x), "y": values(y), "name": name, "marker": marker} | more


def error_bars(above: ArrayLike, below: ArrayLike | None = None) -> Trace:
    """The `error_y` or `error_x` of a trace: how far each interval reaches from its point."""
    reach = {"array": values(above), "thickness": 1.5, "width": 3}
    return reach if below is None else reach | {"arrayminus": values(below), "symmetric": False}


def rule(x: float, label: str = "", color: str = SOFT) -> Trace:
    """A shape: a thin vertical line at x, for example at the current n."""
    shape = {"type": "line", "x0": x, "x1": x, "y0": 0, "y1": 1, "yref": "paper", "layer": "below"}
    text = {"text": label, "textposition": "end", "textangle": 0, "yanchor": "bottom", "padding": 1}
    return shape | {"line": {"color": color, "width": 1}, "label": text | {"font": {"color": color}}}


def _label_inwards(shape: Trace, x: Trace) -> Trace:
    """Turn the label of a `rule` away from an edge of the plot that is near, and would cut it off."""
    if "label" not in shape or "range" not in x or shape["x0"] != shape["x1"]:
        return shape
    left, right = x["range"]
    place = math.log10(shape["x0"]) if x["type"] == "log" else shape["x0"]
    share = (place - left) / (right - left)
    if _EDGE < share < 1 - _EDGE:
        return shape
    return shape | {"label": {"xanchor": "left" if share < 0.5 else "right"} | shape["label"]}


def figure(
    traces: Iterable[Trace], *, title: str, caption: str, x: Trace, y: Trace, **layout: Any
) -> go.Figure:
    """A themed figure with its live sentence. Title and caption are plain text."""
    frame = {"template": _TEMPLATE, "title": {"text": literal(title)}, "xaxis": x, "yaxis": y}
    meta = {"title": title, "caption": caption}
    if "shapes" in layout:
        layout["shapes"] = [_label_inwards(shape, x) for shape in layout["shapes"]]
    return go.Figure({"data": list(traces), "layout": frame | {"meta": meta} | layout}, _validate=False)
