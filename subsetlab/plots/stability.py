"""The Gram matrix, and what least squares gains when it is stable."""

from collections.abc import Mapping

import numpy as np
import plotly.graph_objects as go

from subsetlab import simulate, theory
from subsetlab.johnson import Johnson
from subsetlab.plots import theme
from subsetlab.plots._simulated import left_out, means
from subsetlab.theory import Setting
from subsetlab.trials import Run
from subsetlab.words import count, number, percent


def eigenvalues(J: Johnson, D: int, n: int, spectra: Run) -> go.Figure:
    """The eigenvalues of drawn Gram matrices, in order, against the band from 1/2 to 3/2."""
    p, color = J.model_dim(D), theme.level_color(D)
    left, right = 0.5, p + 0.5
    shade = {"fill": "toself", "fillcolor": "rgba(28,39,51,0.08)", "line": {"width": 0}, "hoverinfo": "skip"}
    band = theme.curve([left, right, right, left], [0.5, 0.5, 1.5, 1.5], "", theme.SOFT, "exact", **shade)
    traces = [
        band | {"name": "stable band, ½ to 1½"},
        theme.curve([left, right], [1, 1], "their average", theme.SOFT, "exact", line={"width": 1}),
    ]
    caption, top = f"{count(p, 'coefficient')} from {number(n)} observations. ", 2.0
    if n < p:
        traces.append(
            theme.curve([left, p - n + 0.5], [0, 0], "zero, since n is too small", theme.COVERAGE, "exact")
        )
    if spectra:
        first, *others = spectra.results
        if others:
            x, y = np.tile([*spectra.at, np.nan], len(others)), [[*row, np.nan] for row in others]
            faint = theme.curve(
                x, y, "", theme.tint(color, 0.3), "exact", line={"width": 1}, hoverinfo="skip"
            )
            traces.append(faint | {"name": f"{count(len(others), 'other simulated sample')}"})
        inside = np.abs(first - 1) <= 0.5 + 1e-12
        size = {"size": 9 if p < 30 else 6}
        traces.append(
            theme.dots(spectra.at[inside], first[inside], "one simulated sample", color, marker=size)
        )
        if not inside.all():
            traces.append(theme.dots(spectra.at[~inside], first[~inside], "outside the band", color, "x"))
        verdict = "stable" if inside.all() else "singular" if first[0] < 1e-9 else "not stable"
        lowest = number(first[0] if first[0] >= 1e-9 else 0)
        caption += f"This sample’s eigenvalues run from {lowest} to {number(first[-1])}, so it is {verdict}."
        top = max(top, 1.05 * spectra.results.max())
    elif n < p:
        caption += f"That leaves at least {number(p - n)} of the eigenvalues at zero."
    else:
        chance = 1 - theory.gram_failure_bound(p, n)
        caption += f"The paper’s lower bound on the chance of stability is {percent(chance)}."
    return theme.figure(
        traces,
        title="Eigenvalues of the Gram matrix",
        caption=caption + left_out(spectra, "the drawn matrices"),
        x=theme.axis("eigenvalues, smallest first", span=(left, right), dtick=1 if p < 8 else None),
        y=theme.axis("eigenvalue", span=(-0.04 * top, top)),
    )


def stable_frequency(J: Johnson, D: int, n: int, events: Mapping[int, Run]) -> go.Figure:
    """How often the Gram matrix is stable against n / p_D, for each cutoff in `events`, with the bound."""
    traces = []
    for cutoff, run in events.items():
        p, color = J.model_dim(cutoff), theme.level_color(cutoff)
        prefix = f"D = {cutoff}: " if len(events) > 1 else ""
        start = theory.stable_sample_size(p, 0.999) / p
        ratios = np.r_[0.01, start + np.array([0, 1, 2, 3.5, 5, 7, 9, 12, 15, 19, 24, 30, 40, 55, 80]), 1e7]
        sure = [1 - theory.gram_failure_bound(p, int(ratio * p)) for ratio in ratios]
        if run:
            wins = run.results.sum(axis=0).astype(int)
            share, (low, high) = (
                wins / len(run),
                np.transpose([simulate.wilson_interval(x, len(run)) for x in wins]),
            )
            style = {"error_y": theme.error_bars(high - share, share - low), "mode": "lines+markers"}
            name = f"{prefix}{len(run)} simulated" + ("" if prefix else ", 95% Wilson interval")
            traces.append(
                theme.dots(run.at, share, name, color, theme.level_marker(cutoff), line={"width": 1}, **style)
            )
        traces.append(theme.curve(ratios, sure, f"{prefix or 'paper’s '}lower bound", color, "bound"))

    p, run = J.model_dim(D), events[D]
    ratio = n / p
    caption = f"At D = {D} you have {number(ratio)} observations per coefficient. "
    caption += f"The paper guarantees 95% stability from n = {number(theory.stable_sample_size(p, 0.05))}"
    enough = run.at[run.results.mean(axis=0) >= 0.95] if run else []
    caption += f"; in simulation {number(enough[0] * p)} was enough." if len(enough) else "."
    if len(events) > 1 and any(events.values()):
        caption += " Bars are 95% Wilson intervals."
    missing = [str(cutoff) for cutoff, run in events.items() if run.too_large]
    if missing:
        caption += f" Left out as too large to simulate: D = {', '.join(missing)}."
    return theme.figure(
        traces,
        title="Gram stability",
        caption=caption,
        x=theme.axis(
            "observations per coefficient, <i>n</i> / <i>p<sub>D</sub></i>",
            log=True,
            span=(min(1, max(0.01, ratio / 2)), max(2 * theory.stable_sample_size(p, 0.001) / p, 2 * ratio)),
        ),
        y=theme.axis("chance of stability", span=(-0.04, 1.04), tickformat=".0%"),
        shapes=[theme.rule(ratio, "now")] if ratio > 0.01 else [],
    )


def against_projection(setting: Setting, D: int, losses: Run) -> go.Figure:
    """Risk as B / σ² grows, for a function with levels 1 to D only. A click sets B."""
    variance, floor = setting.sigma**2, theory.noise_cost(setting, D)
    unit = theory.projection_risk(setting, theory.boundary_profile(setting.replace(B=1), [1] * D), D).design
    budgets = np.array([float(f"{B:.2g}") for B in np.geomspace(0.01, 1000, 41)])
    (blue, circle), (green, square) = theme.ESTIMATORS["projection"], theme.ESTIMATORS["least squares"]
    clickable = {"meta": {"sets": ["B"]}, "customdata": budgets.tolist()}
    traces = [
        theme.curve(budgets / variance, floor + unit * budgets, "projection", blue, "exact", **clickable),
        theme.curve(budgets / variance, floor + 0 * budgets, "noise variance alone", theme.NOISE, "exact"),
    ]
    caption = (
        f"At B/σ² = {number(setting.B / variance)}, projection’s risk is "
        f"{number(1 + unit * setting.B / floor)} times what the noise alone would cost."
    )
    lowest, highest = floor, floor + unit * budgets[-1]
    if len(losses) > 1:
        average = losses.results.mean(axis=0)
        lowest, highest = min(lowest, average.min()), max(highest, average.max())
        projection, least_squares = losses.results.swapaxes(0, 1)
        traces += [
            means(losses.at / variance, projection, "projection", blue, circle),
            means(losses.at / variance, least_squares, "stable least squares", green, square),
        ]
        # On a stable sample the loss is the same at every B. On another it is ‖f‖², which grows with B.
        failures = np.count_nonzero(least_squares[:, -1] > 2 * least_squares[:, 0] + 1e-12)
        caption += (
            f" But {failures} of {len(losses)} samples were unstable, "
            "and on those least squares answers zero: raise n."
            if failures
            else f" All {len(losses)} samples were stable, "
            f"and least squares paid {number(least_squares.mean() / floor)} times that cost at every B."
        )
    return theme.figure(
        traces,
        title="What least squares buys",
        caption=caption + left_out(losses, "the fits"),
        x=theme.axis("signal over noise, <i>B</i> / σ²", log=True, span=(0.007 / variance, 1400 / variance)),
        y=theme.axis("mean squared error", log=True, span=(lowest / 3, 3 * highest)),
        shapes=[theme.rule(setting.B / variance, "now")],
    )
