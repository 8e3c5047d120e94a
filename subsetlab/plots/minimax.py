"""The best possible risk: what limits it, and the bounds on either side."""

from functools import lru_cache

import numpy as np
import plotly.graph_objects as go

from subsetlab import lessons, theory
from subsetlab.plots import theme
from subsetlab.plots._simulated import SIZES
from subsetlab.theory import Setting
from subsetlab.words import number

_SIGMAS = [float(f"{sigma:.2g}") for sigma in np.geomspace(10, 0.001, 41)]
_FILLS = theme.tint(theme.NOISE, 0.55), theme.tint(theme.BIAS, 0.3), theme.tint(theme.COVERAGE, 0.62)
_ADVICE = (
    "More observations help, and so does less noise.",
    "The next level is out of reach, and only the smoothness keeps it small. "
    "A little more data changes nothing.",
    "Too few distinct subsets were seen. More observations help; more careful ones do not.",
)
_RATIO = "signal over noise, <i>B</i> / σ²"


@lru_cache(maxsize=2)
def _map(setting: Setting) -> tuple[list[theme.Trace], list[theme.Trace]]:
    """The traces and labels of the map: a fine one to look at, under a coarse one that takes the clicks."""
    sizes, sigmas = np.unique(np.geomspace(2, 1e6, 260).round()).astype(int), np.geomspace(10, 0.001, 200)
    ratios, fine = setting.B / sigmas**2, lessons.limiting_factors(setting, sizes.tolist(), sigmas)
    coarse = lessons.limiting_factors(setting, SIZES, _SIGMAS)
    scale = {"type": "heatmap", "zmin": 0, "zmax": 2, "showscale": False}
    shown = {
        "x": sizes.tolist(),
        "y": theme.values(ratios),
        "z": fine.astype(np.int8),
        "colorscale": list(zip((0, 0.5, 1), _FILLS, strict=True)),
        "hoverinfo": "skip",
        "meta": {"decoration": True},
    }
    touched = {
        "name": "limit",
        "x": SIZES,
        "y": theme.values(setting.B / np.square(_SIGMAS)),
        "z": coarse.astype(np.int8),
        "opacity": 0,
        "text": np.array(lessons.LIMITS)[coarse].tolist(),
        "hovertemplate": "n = %{x:,}, B/σ² = %{y:,.2r}: %{text}<extra></extra>",
        "meta": {"sets": ["n", "sigma"]},
        "customdata": np.dstack(np.meshgrid(SIZES, _SIGMAS)),
    }
    labels = []
    for factor, name in enumerate(lessons.LIMITS):
        if (fine == factor).any():
            row, column = _heart(fine == factor)
            place = {"x": np.log10(sizes[column]), "y": np.log10(ratios[row]), "showarrow": False}
            labels.append({"text": f"<b>{name}</b>", "bgcolor": "rgba(255,255,255,0.8)"} | place)
    return [scale | shown, scale | touched], labels


def regimes(setting: Setting) -> go.Figure:
    """What limits learning at each n and B / σ². A click sets n and σ."""
    maps, labels = _map(setting.replace(n=2, sigma=1))
    ratios = setting.B / np.square(_SIGMAS)
    ratio = setting.B / setting.sigma**2
    ring = {"size": 17, "line": {"color": "white", "width": 3}}
    here = lessons.limiting_factors(setting, [setting.n], [setting.sigma]).item()
    return theme.figure(
        [
            *maps,
            theme.dots([setting.n], [ratio], "your setting", theme.INK, marker=ring, hoverinfo="skip"),
        ],
        title="What limits the risk",
        caption=f"At n = {number(setting.n)} and B/σ² = {number(ratio)}, "
        f"the limit is {lessons.LIMITS[here]}. {_ADVICE[here]}",
        x=theme.axis("observations <i>n</i>", log=True, span=(1.8, 1.1e6)),
        y=theme.axis(_RATIO, log=True, span=(ratios[0] / 1.2, ratios[-1] * 1.2), showgrid=False),
        annotations=labels,
        height=400,
    )


def _heart(region: np.ndarray) -> tuple[int, int]:
    """A cell deep inside a region of the map, found by peeling the region from outside."""
    while True:
        padded = np.pad(region, 1)
        inner = region & padded[:-2, 1:-1] & padded[2:, 1:-1] & padded[1:-1, :-2] & padded[1:-1, 2:]
        if not inner.any():
            cells = np.argwhere(region)
            return tuple(cells[len(cells) // 2])
        region = inner


def _bounds(setting: Setting) -> list[float]:
    J = setting.domain
    cutoffs = [D for D in range(J.m + 1) if J.model_dim(D) <= setting.n]  # past these a bound exceeds B
    return [
        min(theory.projection_bound(setting, D) for D in cutoffs),
        min(theory.least_squares_bound(setting, D) for D in cutoffs),
        theory.completion_bound(setting),
        theory.deficiency_scale(setting),
        theory.spectral_scale(setting),
    ]


@lru_cache(maxsize=2)
def _bound_curves(setting: Setting) -> np.ndarray:
    return np.transpose([_bounds(setting.replace(n=n)) for n in SIZES])


def bounds(setting: Setting) -> go.Figure:
    """Three upper bounds, the true lower bound and the spectral rate against n. A click sets n."""
    *upper, lower, rate = _bound_curves(setting.replace(n=2))
    *ceilings, floor, _ = _bounds(setting)
    estimators = ("projection", "least squares", "completion")
    clickable = {"meta": {"sets": ["n"]}, "customdata": SIZES}
    traces = []
    for name, curve in zip(estimators, upper, strict=True):
        color, symbol = theme.ESTIMATORS[name]
        marks = {"mode": "lines+markers", "marker": {"symbol": symbol, "size": 8, "maxdisplayed": 6}}
        traces.append(theme.curve(SIZES, curve, f"upper bound: {name}", color, "bound", **marks, **clickable))
    bottom = min(rate.min(), np.min(upper)) / 5
    traces += [
        theme.curve(SIZES, np.maximum(lower, bottom / 1e3), "", theme.COVERAGE, "bound", line={"width": 0})
        | {"fill": "tozeroy", "fillcolor": theme.tint(theme.COVERAGE, 0.1), "hoverinfo": "skip"}
        | {"name": "no estimator gets here", "meta": {"decoration": True}},
        theme.curve(
            SIZES, np.where(lower > 0, lower, np.nan), "lower bound", theme.COVERAGE, "bound", **clickable
        ),
        theme.curve(SIZES, rate, "spectral rate, constant unknown", theme.INK, "rate", **clickable),
    ]
    below = (
        f"no estimator can promise a risk below {number(floor)}" if floor else "coverage sets no lower bound"
    )
    return theme.figure(
        traces,
        title="The best possible risk lies in between",
        caption=f"At n = {number(setting.n)}, {below}, and "
        f"{estimators[int(np.argmin(ceilings))]} promises at most {number(min(ceilings))}.",
        x=theme.axis("observations <i>n</i>", log=True, span=(1.2, 2e6)),
        y=theme.axis("worst-case risk", log=True, span=(bottom, 4 * setting.B)),
        shapes=[theme.rule(setting.n, "now")],
    )


def two_theorems(setting: Setting) -> go.Figure:
    """The upper bounds of the spectral and the rank-aware theorem against B / σ². A click sets σ."""
    ratios = setting.B / np.square(_SIGMAS)
    settings = [setting.replace(sigma=sigma) for sigma in _SIGMAS]
    spectral = np.array([theory.spectral_upper_bound(each) for each in settings])
    aware = np.array([theory.rank_aware_upper_bound(each) for each in settings])
    rate, floor = (
        np.array([theory.spectral_scale(each) for each in settings]),
        theory.deficiency_scale(setting),
    )
    clickable = {"meta": {"sets": ["sigma"]}, "customdata": _SIGMAS}
    traces = []
    for name, curve, estimator in (("spectral", spectral, "projection"), ("rank-aware", aware, "completion")):
        color, symbol = theme.ESTIMATORS[estimator]
        marks = {"mode": "lines+markers", "marker": {"symbol": symbol, "size": 8, "maxdisplayed": 6}}
        traces.append(
            theme.curve(ratios, curve, f"upper bound: {name} theorem", color, "bound", **marks, **clickable)
        )
    traces.append(theme.curve(ratios, rate, "spectral rate", theme.INK, "rate", **clickable))
    if floor > rate.min() / 10:
        traces.append(
            theme.curve(ratios, floor + 0 * ratios, "lower bound", theme.COVERAGE, "bound", **clickable)
        )

    shapes, better = [theme.rule(setting.B / setting.sigma**2, "now")], ratios[aware < spectral]
    caption = (
        f"Here the spectral theorem promises {number(theory.spectral_upper_bound(setting))} and the "
        "rank-aware one "
        f"{number(theory.rank_aware_upper_bound(setting))}. "
    )
    if max(theory.spectral_upper_bound(setting), theory.rank_aware_upper_bound(setting)) > setting.B:
        caption += (
            f"Their constants are generous: guessing zero already keeps it within B = {number(setting.B)}. "
        )
    if len(better):
        caption += (
            "The rank-aware bound is the lower one in the shaded range, "
            f"from B/σ² near {number(float(f'{better[0]:.1g}'))}."
        )
        shade = {
            "type": "rect",
            "x0": better[0],
            "x1": better[-1],
            "yref": "paper",
            "y0": 0,
            "y1": 1,
            "layer": "below",
        }
        shapes.append(
            shade | {"fillcolor": theme.tint(theme.ESTIMATORS["completion"][0], 0.07), "line": {"width": 0}}
        )
    else:
        caption += "Its constant is too large for the rank-aware bound to win anywhere on this chart."
    return theme.figure(
        traces,
        title="Where the rank-aware theorem gains",
        caption=caption,
        x=theme.axis(_RATIO, log=True, span=(ratios[0], ratios[-1])),
        y=theme.axis(
            "worst-case risk", log=True, span=(rate.min() / 3, 3 * max(spectral.max(), aware.max()))
        ),
        shapes=shapes,
    )
