"""The Gram matrix, and what least squares gains when it is stable."""

from collections.abc import Mapping

import numpy as np
import plotly.graph_objects as go

from subsetlab import theory
from subsetlab.johnson import Johnson
from subsetlab.lessons.stability import guarantee_curve
from subsetlab.plots import theme
from subsetlab.plots._simulated import FEWEST_REPEATS, holds_from, left_out, means, shares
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
    """How often a sample is stable against n, with the guarantee. Cutoffs other than D start switched off."""
    p = J.model_dim(D)
    first = min(p, n / 2)
    last = 2.0 * max(n, theory.stable_sample_size(J.model_dim(max(events)), 0.001))
    traces = _chances(J, D, events[D], first, last)
    for cutoff, run in events.items():
        if cutoff != D:
            group = {"legendgroup": count(cutoff, "level"), "visible": "legendonly"}
            *simulated, bound = _chances(J, cutoff, run, first, last)
            traces += [trace | group | {"showlegend": False} for trace in simulated]
            traces.append(bound | group | {"name": f"{count(cutoff, 'level')} (bound, and simulation)"})
    caption = (
        "A stable sample is balanced enough to make least squares safe. "
        f"For {count(D, 'level')}, a 95% chance is guaranteed "
        f"from n = {number(theory.stable_sample_size(p, 0.05))}."
    )
    return theme.figure(
        traces,
        title="How often a sample is stable",
        caption=caption + _say_when_stable(p, events[D]) + left_out(events[D], "the samples"),
        x=theme.axis("observations <i>n</i>", log=True, span=(first, last)),
        y=theme.axis("stable samples", span=(-0.04, 1.04), tickformat=".0%"),
        shapes=[theme.rule(n, "now")],
    )


def _chances(J: Johnson, D: int, events: Run, first: float, last: float) -> list[theme.Trace]:
    """The simulated chance of stability, once there is one, and then the guarantee."""
    p = J.model_dim(D)
    color = theme.level_color(D)
    bound = theme.curve(*guarantee_curve(p, first, last), "guaranteed", color, "bound")
    if not events:
        return [bound]
    return [shares(events.at * p, events.results, color, theme.level_marker(D)), bound]


def _say_when_stable(p: int, events: Run) -> str:
    if len(events) < FEWEST_REPEATS:
        return ""
    ratio = holds_from(events.at, events.results.all(axis=0))
    if ratio is None:
        return ""
    return f" From n = {number(ratio * p)}, all {len(events)} simulated samples were stable."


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
