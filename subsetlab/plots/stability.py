"""When least squares is safe, and what it gains over projection."""

from collections.abc import Mapping

import numpy as np
import plotly.graph_objects as go

from subsetlab import theory
from subsetlab.johnson import Johnson
from subsetlab.lessons.stability import GramSample, guarantee_curve, unbiased_risk
from subsetlab.plots import theme
from subsetlab.plots._fit import say_stand_in
from subsetlab.plots._simulated import (
    FEWEST_REPEATS,
    holds_from,
    left_out,
    means,
    medians,
    shares,
    shown_if,
    slider_stops,
    span_of,
)
from subsetlab.theory import Setting
from subsetlab.trials import Run
from subsetlab.trials._gram import ROUNDING, in_band
from subsetlab.words import count, number, percent

_BUDGETS = np.array(slider_stops(0.01, 1000))  # the values of B that are drawn, and that a click can set


def against_sample_size(setting: Setting, D: int, losses: Run) -> go.Figure:
    """The error of projection and of ordinary least squares against n. `losses` is from `size_losses`."""
    p = setting.domain.model_dim(D)
    sizes = sorted({setting.n, int(losses.at[0]), int(losses.at[-1])})
    risks = [unbiased_risk(setting.replace(n=n), D) for n in sizes]
    projection = [risk.total for risk in risks]
    noise = [risk.noise for risk in risks]
    traces = [theme.curve(sizes, projection, "projection", theme.ESTIMATORS["projection"][0], "exact")]
    heights = [*projection, *noise]
    caption = (
        f"For {count(p, 'coefficient')} you have {number(setting.n)} observations, "
        f"or {number(setting.n / p)} for each."
    )
    if len(losses) > 1:
        _, ordinary = losses.results.swapaxes(0, 1)
        traces.append(medians(losses.at, ordinary, "least squares", *theme.ESTIMATORS["least squares"]))
        heights += np.quantile(ordinary, [0.5, 0.9], axis=0).ravel().tolist()  # the bars reach the second
    traces.append(_noise_alone(sizes, noise, losses))
    return theme.figure(
        traces,
        title="Error as the sample grows",
        caption=caption + _say_when_better(losses, p) + left_out(losses, "least squares"),
        x=theme.axis("observations <i>n</i>", log=True, span=span_of([*sizes, p], 1.4)),
        y=theme.axis("mean squared error", log=True, span=span_of(heights, 3)),
        shapes=[theme.rule(setting.n, "now"), _coefficient_mark(p)],
    )


def _noise_alone(x: list[int] | np.ndarray, noise: list[float], losses: Run) -> theme.Trace:
    """What the noise would cost in a balanced sample. It starts switched off, unless it is all there is."""
    return theme.curve(x, noise, "noise alone", theme.NOISE, "exact", visible=shown_if(losses.too_large))


def _coefficient_mark(p: int) -> theme.Trace:
    """A dotted line at n = p, labelled at its foot so as to stay clear of the line at the current n."""
    mark = theme.rule(float(p), "one for each<br>coefficient")
    mark["line"]["dash"] = "dot"
    mark["layer"] = "above"  # or the grid would run through its label
    mark["label"] |= {"textposition": "start", "xanchor": "left", "padding": 4}
    return mark


def _say_when_better(losses: Run, p: int) -> str:
    if len(losses) < FEWEST_REPEATS:
        return ""
    projection, ordinary = losses.results.swapaxes(0, 1)
    wins = (ordinary < projection * (1 - ROUNDING)).sum(axis=0)
    size = holds_from(losses.at, wins >= 0.9 * len(losses))
    if size is None:
        return (
            f" At n = {number(losses.at[-1])}, least squares beat projection "
            f"in {wins[-1]} of {len(losses)} simulated samples."
        )
    said = f" From n = {number(size)}, least squares beat projection in at least 90% of simulated samples."
    if size < p:
        said += f" But fewer than {number(p)} observations cannot pin down the truth."
    return said


def eigenvalues(J: Johnson, D: int, n: int, spectra: Run, sample: GramSample | None = None) -> go.Figure:
    """The eigenvalues of drawn Gram matrices, in order, against the band from 1/2 to 3/2.

    The dots are those of `sample`, or of the first of the `spectra` if it is left out or stands in. A sample
    that stands in is drawn only where there would be nothing else to see.
    """
    p = J.model_dim(D)
    ranks = spectra.at
    rows = list(spectra.results)
    caption = ""
    if sample is not None and not sample.stands_in:
        n = sample.n
        rows.insert(0, sample.eigenvalues[ranks.astype(int) - 1])
    elif sample is not None and spectra.too_large and n >= p:
        n = sample.n
        p = len(sample.gram)
        ranks = np.arange(1.0, p + 1)
        rows = [sample.eigenvalues]
        caption = say_stand_in(sample.J, n)
    left = 0.5
    right = p + 0.5
    shade = {"fill": "toself", "fillcolor": theme.tint(theme.INK, 0.08), "line": {"width": 0}}
    band = theme.curve([left, right, right, left], [0.5, 0.5, 1.5, 1.5], "", theme.SOFT, "exact", **shade)
    traces = [band | {"name": "stable band, ½ to 1½", "hoverinfo": "skip"}]
    caption += f"There are {number(n)} observations for {count(p, 'coefficient')}."
    if n < p:
        traces.append(theme.curve([left, p - n + 0.5], [0, 0], "must be zero", theme.COVERAGE, "exact"))
        caption += f" That leaves at least {number(p - n)} of the eigenvalues at zero."
    top = 2.0
    if rows:
        traces += _spectra(ranks, rows, theme.level_color(D))
        lowest = rows[0][0] if rows[0][0] > ROUNDING else 0
        verdict = "stable" if in_band(rows[0]).all() else "not stable"
        caption += (
            f" This sample’s eigenvalues run from {number(lowest)} to {number(rows[0][-1])}, "
            f"so it is {verdict}."
        )
        top = max(top, 1.05 * np.max(rows))
    elif n >= p:
        chance = min(1 - theory.gram_failure_bound(p, n), 0.999)
        caption += f" The guaranteed chance of stability is {percent(chance)}." if chance else ""
    return theme.figure(
        traces,
        title="Eigenvalues of the Gram matrix",
        caption=caption + ("" if rows else left_out(spectra, "the drawn matrices")),
        x=theme.axis("eigenvalues, smallest first", span=(left, right), dtick=1 if p < 8 else None),
        y=theme.axis("eigenvalue", span=(-0.04 * top, top)),
    )


def _spectra(ranks: np.ndarray, rows: list[np.ndarray], color: str) -> list[theme.Trace]:
    """The first row as dots, open outside the band, over faint lines for the other rows."""
    first, *others = rows
    traces = []
    if others:
        x = np.tile([*ranks, np.nan], len(others))
        y = [[*row, np.nan] for row in others]
        faint = theme.curve(x, y, "", theme.tint(color, 0.3), "exact", line={"width": 1}, hoverinfo="skip")
        traces.append(faint | {"name": "other simulated samples"})
    inside = in_band(first)
    size = {"size": 9 if len(first) < 30 else 6}
    for among, name, symbol in (
        (inside, "this sample", "circle"),
        (~inside, "outside the band", "circle-open"),
    ):
        if among.any():
            traces.append(theme.dots(ranks[among], first[among], name, color, symbol, marker=size))
    return traces


def stable_frequency(
    J: Johnson, D: int, n: int, events: Mapping[int, Run], *, detail: bool = True
) -> go.Figure:
    """How often a sample is stable against n, with the guarantee. Cutoffs other than D start switched off.

    Without `detail` the words are the lab's.
    """
    p = J.model_dim(D)
    first = min(J.model_dim(min(events)), n / 2)
    last = 2.0 * max(n, theory.stable_sample_size(J.model_dim(max(events)), 0.001))
    traces = _chances(J, D, events[D], first, last)
    for cutoff, run in events.items():
        if cutoff != D:
            group = {"legendgroup": count(cutoff, "level"), "visible": "legendonly"}
            *simulated, bound = _chances(J, cutoff, run, first, last)
            traces += [trace | group | {"showlegend": False} for trace in simulated]
            traces.append(bound | group | {"name": f"{count(cutoff, 'level')} (bound, and simulation)"})
    if detail:
        caption = (
            f"For {count(D, 'level')}, a 95% chance of a stable sample is guaranteed "
            f"from n = {number(theory.stable_sample_size(p, 0.05))}.{_say_when_stable(p, events[D])}"
        )
    else:
        groups = {1: "single items", 2: "items and pairs"}.get(D, f"groups of up to {D} items")
        caption = (
            f"“Stable” means evenly spread over {groups}.{_say_nearest(p, n, events[D])} "
            "Regression has a guarantee on those, but often works on others too."
        )
    return theme.figure(
        traces,
        title="How often a sample is stable" if detail else "Is the sample evenly spread?",
        caption=caption + left_out(events[D], "the samples"),
        x=theme.axis("observations <i>n</i>", log=True, span=(first / 1.2, last)),
        y=theme.axis("stable samples", span=(-0.04, 1.04), tickformat=".0%"),
        shapes=[theme.rule(n, "now")],
    )


def _chances(J: Johnson, D: int, events: Run, first: float, last: float) -> list[theme.Trace]:
    """The simulated chance of stability, once there is one, and then the guarantee."""
    p = J.model_dim(D)
    color = theme.level_color(D)
    bound = theme.curve(*guarantee_curve(p, first, last), "guaranteed at least", color, "bound")
    if not events:
        return [bound]
    return [shares(events.at * p, events.results, color, theme.level_marker(D)), bound]


def _say_nearest(p: int, n: int, events: Run) -> str:
    """How many samples were stable, at the simulated size that is nearest to n."""
    if not events:
        return ""
    nearest = np.abs(np.log(events.at * p / n)).argmin()
    stable = int(events.results[:, nearest].sum())
    return (
        f" At n = {number(events.at[nearest] * p)}, {stable} of {len(events)} simulated samples were stable."
    )


def _say_when_stable(p: int, events: Run) -> str:
    if len(events) < FEWEST_REPEATS:
        return ""
    ratio = holds_from(events.at, events.results.min(axis=0) == 1)
    if ratio is None:
        return ""
    return f" From n = {number(ratio * p)}, all {len(events)} simulated samples were stable."


def against_projection(setting: Setting, D: int, losses: Run) -> go.Figure:
    """Error as B grows, for a function with levels 1 to D only. `losses` is from `signal_losses`.

    A click sets B.
    """
    unit = unbiased_risk(setting.replace(B=1), D)
    projection = unit.noise + unit.design * _BUDGETS
    noise = [unit.noise] * len(_BUDGETS)
    blue, circle = theme.ESTIMATORS["projection"]
    clickable = {"meta": {"sets": ["B"]}, "customdata": _BUDGETS.tolist()}
    traces = [theme.curve(_BUDGETS, projection, "projection", blue, "exact", **clickable)]
    heights = [unit.noise, projection[-1]]
    caption = (
        f"Averaged over all samples at B = {number(setting.B)}, "
        f"projection’s error is {number(unbiased_risk(setting, D).total)}."
    )
    if len(losses) > 1:
        simulated, stable, *ordinary = losses.results.swapaxes(0, 1)
        joined: theme.Trace = {"mode": "lines+markers", "line": {"width": 1}}
        for rows in ordinary:
            traces.append(
                means(losses.at, rows, "least squares", *theme.ESTIMATORS["least squares"], **joined)
            )
        look = theme.ESTIMATORS["stable least squares"]
        traces.append(means(losses.at, stable, "the paper’s rule", *look, **joined))
        traces.append(means(losses.at, simulated, "projection", blue, circle, visible="legendonly"))
        heights += losses.results.mean(axis=0).ravel().tolist()
        caption += _say_losses(setting, D, losses)
    traces.append(_noise_alone(_BUDGETS, noise, losses))
    return theme.figure(
        traces,
        title="Error as the signal grows",
        caption=caption + left_out(losses, "least squares"),
        x=theme.axis("signal budget <i>B</i>", log=True, span=span_of([*_BUDGETS, setting.B], 1.4)),
        y=theme.axis("mean squared error", log=True, span=span_of(heights, 3)),
        shapes=[theme.rule(setting.B, "now")],
    )


def _say_losses(setting: Setting, D: int, losses: Run) -> str:
    """The simulated losses at the current B, if it is among theirs, and how often the rule gave up."""
    _, stable, *ordinary = losses.results.swapaxes(0, 1)
    loss_of_zero = theory.boundary_profile(setting.replace(B=losses.at[-1]), [1] * D).sum()
    zeros = np.count_nonzero(np.isclose(stable[:, -1], loss_of_zero, rtol=ROUNDING, atol=0))
    said = ""
    if ordinary and setting.B in losses.at:
        now = losses.at == setting.B
        said = (
            f" Least squares averaged {number(ordinary[0][:, now].mean())}, "
            f"and the paper’s rule {number(stable[:, now].mean())}."
        )
    if zeros:
        return f"{said} The rule answered zero on {zeros} of {len(losses)} simulated samples."
    return f"{said} All {len(losses)} simulated samples were stable, so the rule was plain least squares."
