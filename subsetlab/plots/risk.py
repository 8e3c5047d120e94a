"""Bias and variance of harmonic projection."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from subsetlab import lessons, theory
from subsetlab.plots import theme
from subsetlab.plots._simulated import SIZES, left_out, means
from subsetlab.stories import spell
from subsetlab.theory import Setting
from subsetlab.trials import Run
from subsetlab.words import count, number, percent

_BLUE, _CIRCLE = theme.ESTIMATORS["projection"]
_SOURCES = (
    ("bias", theme.BIAS, "triangle-down"),
    ("noise variance", theme.NOISE, "square"),
    ("design variance", theme.DESIGN, "diamond"),
)


def _cutoffs(setting: Setting, best: int) -> range:
    """The cutoffs worth drawing. Past them the variance is far off the chart."""
    return range(min(setting.domain.m, max(5, best + 2)) + 1)


def by_cutoff(setting: Setting, losses: Run | None = None, *, detail: bool = True) -> go.Figure:
    """Exact risk against D for a function with `theory.boundary_profile`, by source, beside the bound.

    `detail` adds the exact worst case and each simulated loss.
    """
    J, profile, best = setting.domain, theory.boundary_profile(setting), lessons.best_cutoff(setting)
    cutoffs = _cutoffs(setting, best)
    risks = [theory.projection_risk(setting, profile, D) for D in cutoffs]
    bounds = [theory.projection_bound(setting, D) for D in cutoffs]
    traces = [theme.curve(cutoffs, [r.total for r in risks], "risk", _BLUE, "exact", line={"width": 4})]
    for (name, color, symbol), part in zip(_SOURCES, np.array(risks).T, strict=True):
        style = {"mode": "lines+markers", "marker": {"symbol": symbol, "size": 8}, "line": {"width": 2}}
        traces.append(theme.curve(cutoffs, np.where(part > 0, part, np.nan), name, color, "exact", **style))
        if not detail:
            traces[-1]["name"] = name  # the caption and the line above already say that these are exact
    traces.append(theme.curve(cutoffs, bounds, "paper’s bound", _BLUE, "bound"))
    if detail:
        worst = [theory.worst_projection_risk(setting, D).total for D in cutoffs]
        traces.append(theme.curve(cutoffs, worst, "worst function", theme.SOFT, "exact", line={"width": 1}))
    if losses:
        drawn = losses.results[:, : len(cutoffs)]
        spread = np.linspace(-0.14, 0.14, len(drawn))[:, None] + np.array(cutoffs)
        name = f"{len(drawn)} simulated" + " losses" * detail
        traces.append(theme.dots(spread, drawn, name, theme.tint(theme.INK, 0.4), marker={"size": 4}))
        if detail and len(drawn) > 1:
            traces.append(means(cutoffs, drawn, "mean loss", theme.INK, _CIRCLE, marker={"size": 7}))

    least = risks[best]
    if best == 0:
        caption = (
            f"With n = {number(setting.n)}, fit nothing: "
            "even one level adds more variance than it removes bias."
        )
    else:
        shares = [percent(part / least.total) for part in least]
        caption = (
            f"With n = {number(setting.n)}, fit {count(best, 'level')}: "
            f"{count(J.model_dim(best), 'coefficient')}. "
            f"The risk is {number(least.total)}: {shares[0]} bias, {shares[1]} noise, "
            f"{shares[2]} luck of the draw."
        )
    top = max(1.4 * setting.B, min(1.4 * max(bounds), 6 * setting.B))
    more = f" (of {J.m})" if cutoffs[-1] < J.m else ""
    return theme.figure(
        traces,
        title="Bias against variance",
        caption=caption + left_out(losses, "the losses"),
        x=theme.axis(f"cutoff <i>D</i>: levels fitted{more}", span=(-0.3, cutoffs[-1] + 0.3), dtick=1),
        y=theme.axis("mean squared error", log=True, span=(least.total / 30, top)),
        shapes=[theme.rule(best, "best", _BLUE)],
    )


def by_sample_size(setting: Setting) -> go.Figure:
    """Exact risk against n, one curve a cutoff. A click sets n."""
    profile, best = theory.boundary_profile(setting), lessons.best_cutoff(setting)
    cutoffs = range(min(setting.domain.m, lessons.best_cutoff(setting.replace(n=SIZES[-1])) + 1) + 1)
    # Bias does not depend on n, and both variances fall as 1 / n.
    single = [theory.projection_risk(setting.replace(n=1), profile, D) for D in cutoffs]
    risks = np.array([r.bias + (r.noise + r.design) / np.array(SIZES) for r in single])
    clickable = {"meta": {"sets": ["n"]}, "customdata": SIZES, "mode": "lines+markers"}
    traces = []
    for D in cutoffs:
        marker = {"symbol": theme.level_marker(D), "size": 8, "maxdisplayed": 7}
        traces.append(
            theme.curve(
                SIZES, risks[D], f"D = {D}", theme.level_color(D), "exact", marker=marker, **clickable
            )
        )

    now = single[best]
    lowest = now.bias + (now.noise + now.design) / setting.n
    overtakes = [
        (r.noise + r.design - now.noise - now.design) / (now.bias - r.bias)
        for r in single[best + 1 :]
        if r.bias < now.bias
    ]
    caption = f"At n = {number(setting.n)} the lowest curve is D = {best}. "
    if overtakes:
        caption += f"A larger model takes over at n = {number(int(min(overtakes)) + 1)}."
    else:
        caption += "Every level is fitted, so there is no bias left and the risk falls as 1/n."
    return theme.figure(
        traces,
        title="Each cutoff has its turn",
        caption=caption,
        x=theme.axis("observations <i>n</i>", log=True, span=(1.2, 2e6)),
        y=theme.axis(
            "mean squared error", log=True, span=(max(risks.min() / 1.5, lowest / 8), 3 * risks[0, 0])
        ),
        shapes=[theme.rule(setting.n, "now")],
    )


def repeated_fits(setting: Setting, D: int, fits: Run, names: Sequence[str]) -> go.Figure:
    """Fitted against true values: many samples' fits, their exact expectation, and their exact spread."""
    profile = theory.boundary_profile(setting)
    risk, power = theory.projection_risk(setting, profile, D), profile.sum()
    spread = np.sqrt(risk.noise + risk.design)
    reach = 1.08 * np.abs(fits.results[0, 1]).max() if fits else 3 * np.sqrt(power)
    ends = np.array([-reach, reach])
    traces = [theme.curve(ends, ends, "the truth", theme.INK, "exact", line={"width": 1.5})]
    if fits:
        places, truth, expected, _ = fits.results[0]
        labels = [theme.literal(spell(subset, names)) for subset in setting.domain.subset(places.astype(int))]
        gaps = np.full(len(truth), np.nan)
        x, y = np.column_stack([truth, truth, gaps]), np.column_stack([truth, expected, gaps])
        every = np.tile(truth, len(fits)), fits.results[:, 3]
        traces += [
            theme.dots(
                *every, f"fits to {len(fits)} simulated samples", theme.tint(_BLUE, 0.3), marker={"size": 6}
            ),
            theme.curve(x, y, "bias", theme.BIAS, "exact", hoverinfo="skip"),
            theme.dots(truth, expected, "average fit (exact)", theme.INK, "diamond", hovertext=labels),
        ]
    else:
        trend = ends * (1 - risk.bias / power)
        outline = np.r_[ends, ends[::-1]], np.r_[trend - spread, trend[::-1] + spread]
        fill: theme.Trace = {"fill": "toself", "fillcolor": theme.tint(_BLUE, 0.15), "line": {"width": 0}}
        traces += [
            theme.curve(*outline, "one standard deviation of a fit", _BLUE, "exact", **fill),
            theme.curve(ends, trend, "trend of the average fit", _BLUE, "exact"),
        ]
    height = reach + 2.5 * spread
    return theme.figure(
        traces,
        title=f"Repeat the experiment, fitting {count(D, 'level')}",
        caption=f"The average fit misses the truth by {number(np.sqrt(risk.bias))}, and a single fit strays "
        f"{number(spread)} from that average (root mean squares). True values are typically "
        f"{number(np.sqrt(power))} from zero." + left_out(fits, "the single fits"),
        x=theme.axis("true value of a subset", span=(-reach, reach)),
        y=theme.axis("fitted value", span=(-height, height)),
    )
