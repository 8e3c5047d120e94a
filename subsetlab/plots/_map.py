"""The two layers of the map over n and σ: the minimax risk, and the largest term of the paper's rate."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from subsetlab.lessons._risk_grid import risk_grid
from subsetlab.lessons.minimax import COVERAGE_SHARE, LIMITS, limiting_factors
from subsetlab.plots import theme
from subsetlab.plots._simulated import SIZES, slider_stops
from subsetlab.theory import Setting

SIGMAS = slider_stops(10, 0.001)

_SHADES = [[0, "#fbfaf7"], [0.5, "#ccd2d8"], [1, "#6b7785"]]  # risk is drawn in ink on every page
_FILLS = (theme.tint(theme.NOISE, 0.55), theme.tint(theme.BIAS, 0.3), theme.tint(theme.COVERAGE, 0.62))
# The decades of n and of σ that a label and the marker need between their centres, on a phone.
_LABEL_WIDTH = 1.5
_LABEL_HEIGHT = 0.45
_MOST_DECADES = 6  # risks further below B than this share the lightest shade


class Layer(NamedTuple):
    """What is drawn on the map, and the names of its regions."""

    traces: list[theme.Trace]
    labels: list[theme.Trace]


@lru_cache(maxsize=2)
def risk_layer(setting: Setting) -> Layer:
    """Bands of equal risk, and the border between the two limits. `setting.n` and its σ are not used."""
    grid = risk_grid(setting, tuple(SIZES), [*SIGMAS, 0])
    risks = grid[:-1]
    noiseless_shares = grid[-1] / risks
    by_coverage = noiseless_shares >= COVERAGE_SHARE
    hover = "n = %{x:,}, σ = %{y}: risk about %{z:.2~g}<extra></extra>"
    touched = _touchable("minimax risk (approximation)", risks, hover)
    traces = [_bands(risks, setting.B), touched]
    if by_coverage.any():
        border = _border(noiseless_shares)
        traces += [_halo(border), border]
    regions = {"noise is<br>the limit": ~by_coverage, "coverage is<br>the limit": by_coverage}
    return Layer(traces, _labels(regions, SIZES, SIGMAS))


def _bands(risks: np.ndarray, B: float) -> theme.Trace:
    top = math.log10(B)
    decades = min(max(math.ceil(top - math.log10(risks.min())), 1), _MOST_DECADES)
    bottom = top - decades
    step = decades / 12
    ticks = theme.axis("", log=True, span=(10**bottom, B))
    return {
        "type": "contour",
        "x": SIZES,
        "y": SIGMAS,
        "z": np.log10(risks).astype(np.float32),
        "zmin": bottom,
        "zmax": top,
        "contours": {"start": bottom, "end": top, "size": step},
        "colorscale": _SHADES,
        "line": {"color": "rgba(255,255,255,0.5)", "width": 0.6},
        "colorbar": {
            "title": {"text": "risk"},
            "thickness": 12,
            "outlinewidth": 0,
            "xpad": 4,
            "tickvals": np.log10(ticks["tickvals"]).tolist(),
            "ticktext": ticks["ticktext"],
        },
        "hoverinfo": "skip",
        "showlegend": False,
        "meta": {"decoration": True},
    }


def _border(noiseless_shares: np.ndarray) -> theme.Trace:
    """For each n, the σ at which noise costs as much as the missed subsets."""
    crossed = (noiseless_shares[0] < COVERAGE_SHARE) & (noiseless_shares[-1] >= COVERAGE_SHARE)
    log_sigmas = [np.interp(COVERAGE_SHARE, column, np.log(SIGMAS)) for column in noiseless_shares.T]
    beside_a_change = np.diff(log_sigmas, prepend=log_sigmas[0]) + np.diff(log_sigmas, append=log_sigmas[-1])
    border = np.where(crossed | (beside_a_change != 0), np.exp(log_sigmas), np.nan)
    name = "noise causes half of the risk"
    look = {"line": {"width": 3}, "hoverinfo": "skip", "showlegend": bool(np.isfinite(border).any())}
    return theme.curve(SIZES, border, name, theme.COVERAGE, "approximation", **look)


def _halo(line: theme.Trace) -> theme.Trace:
    """A white stripe to go under a line, which sets it off from the dark bands."""
    stripe = {"color": "white", "width": 7}
    return line | {"name": "", "line": stripe, "showlegend": False, "meta": {"decoration": True}}


@lru_cache(maxsize=2)
def term_layer(setting: Setting) -> Layer:
    """A region for each of `LIMITS`, on a fine grid. `setting.n` and its σ are not used."""
    sizes = np.unique(np.geomspace(2, 1e6, 260).round()).astype(int).tolist()
    sigmas = theme.values(np.geomspace(10, 0.001, 200))
    fine = limiting_factors(setting, sizes, sigmas)
    shown = {
        "type": "heatmap",
        "x": sizes,
        "y": sigmas,
        "z": fine.astype(np.int8),
        "zmin": 0,
        "zmax": 2,
        "colorscale": list(zip((0, 0.5, 1), _FILLS, strict=True)),
        "showscale": False,
        "hoverinfo": "skip",
        "meta": {"decoration": True},
    }
    coarse = limiting_factors(setting, SIZES, SIGMAS)
    touched = _touchable(
        "largest term", coarse.astype(np.int8), "n = %{x:,}, σ = %{y}: %{text}<extra></extra>"
    )
    touched["text"] = np.array(LIMITS)[coarse].tolist()
    regions = {name: fine == factor for factor, name in enumerate(LIMITS)}
    return Layer([shown, touched], _labels(regions, sizes, sigmas))


def _touchable(name: str, z: np.ndarray, hover: str) -> theme.Trace:
    """An invisible grid that takes the clicks, and holds the numbers for hovering and for saving."""
    return {
        "type": "heatmap",
        "name": name,
        "x": SIZES,
        "y": SIGMAS,
        "z": z,
        "opacity": 0,
        "showscale": False,
        "hovertemplate": hover,
        "meta": {"sets": ["n", "sigma"]},
        "customdata": np.dstack(np.meshgrid(SIZES, SIGMAS)),
    }


def _labels(regions: dict[str, np.ndarray], sizes: list[int], sigmas: list[float]) -> list[theme.Trace]:
    labels = []
    for name, region in regions.items():
        if region.any():
            row, column = _heart(region)
            labels.append(
                {
                    "text": f"<b>{name}</b>",
                    "x": math.log10(sizes[column]),
                    "y": math.log10(sigmas[row]),
                    "xanchor": ("left", "center", "center", "center", "right")[5 * column // len(sizes)],
                    "showarrow": False,
                    "bgcolor": "rgba(255,255,255,0.85)",
                    "borderpad": 3,
                }
            )
    return labels


def clear_of(label: theme.Trace, setting: Setting) -> theme.Trace:
    """The label of a region, moved up or down if it would hide the marker of the setting."""
    across = label["x"] - math.log10(setting.n)
    marker_y = math.log10(setting.sigma)
    if abs(across) > _LABEL_WIDTH or abs(label["y"] - marker_y) > _LABEL_HEIGHT:
        return label
    return label | {"y": marker_y + math.copysign(_LABEL_HEIGHT, label["y"] - marker_y)}


def _heart(region: np.ndarray) -> tuple[int, int]:
    """A cell deep inside a region of the map, found by peeling the region from outside."""
    while True:
        padded = np.pad(region, 1)
        inner = region & padded[:-2, 1:-1] & padded[2:, 1:-1] & padded[1:-1, :-2] & padded[1:-1, 2:]
        if not inner.any():
            cells = np.argwhere(region)
            return tuple(cells[len(cells) // 2])
        region = inner
