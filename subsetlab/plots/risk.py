"""Bias and variance of harmonic projection: one fit, many fits, and their average error."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from subsetlab import lessons, theory
from subsetlab.lessons.risk import Turn, item_coefficient, learning_curve, shrinkage, turns
from subsetlab.plots import theme
from subsetlab.plots._marks import ring, stems
from subsetlab.plots._simulated import SIZES, left_out, means
from subsetlab.stories import spell
from subsetlab.theory import Risk, Setting
from subsetlab.trials import Run
from subsetlab.trials.risk import SHOWN_OBSERVATIONS, Sample
from subsetlab.words import count, number, percent

PARTS = {"risk": "risk", "bias": "+ bias", "noise": "+ noise", "design": "+ luck", "bound": "+ bound"}
"""The steps in which `by_cutoff` builds its picture, each with the label of its button."""

_FIT, _FIT_MARKER = theme.ESTIMATORS["projection"]
_GREY = theme.tint(theme.SOFT, 0.55)

# For each field of a `Risk`: its name in a lesson, its name in the lab, its colour and its marker.
_SOURCES = {
    "bias": ("bias", "levels left out", theme.BIAS, "triangle-down"),
    "noise": ("noise variance", "noise", theme.NOISE, "square"),
    "design": ("luck of the draw", "luck of the draw", theme.DESIGN, "diamond"),
}

_TALL = 390  # pixels, for the pictures in which the gap to the truth is the point
_LINEAR_RANGE = 12  # past this ratio of the largest risk to the least, a linear axis hides the least
_BELOW_BEST = 20  # a logarithmic axis shows the sources of risk down to the least risk over this


def _diagonal(reach: float) -> theme.Trace:
    ends = [-reach, reach]
    return theme.curve(ends, ends, "the truth", theme.INK, "exact", line={"width": 2}, hoverinfo="skip")


def _stand_in(setting: Setting, sample: Sample) -> str:
    """A warning, if the sample was drawn on a smaller domain than the reader chose."""
    used = sample.setting
    if used == setting:
        return ""
    return f"Your subsets are too many to simulate, so this picture chooses {used.k} items of {used.d}. "


def one_fit(setting: Setting, sample: Sample, names: Sequence[str]) -> go.Figure:
    """Observations and their fit, against the truth. A click on an observation sets `ringed`."""
    J = sample.setting.domain
    truth = sample.truth[sample.shown]
    reach = 1.08 * np.abs(truth).max()
    labels = [theme.literal(spell(subset, names)) for subset in J.subset(sample.shown)]
    observations = theme.dots(
        sample.truth[sample.drawn[sample.visible]],
        sample.observed[sample.visible],
        "observations (simulated)",
        _GREY,
        marker={"size": 8},
        meta={"sets": ["ringed"]},
        customdata=list(range(1, len(sample.visible) + 1)),
    )
    fit = theme.dots(truth, sample.fit[sample.shown], "the fit", _FIT, "diamond", hovertext=labels)
    pushed_subset = sample.drawn[sample.ringed]
    pushed = ring(sample.truth[pushed_subset], sample.observed[sample.ringed], "ringed observation")
    traces = [_diagonal(reach), observations, fit, pushed | {"showlegend": False}]

    caption = _stand_in(setting, sample) + (
        f"With {count(sample.D, 'level')}, the error is {number(sample.loss)}: that is the squared gap "
        f"between fit and truth, averaged over all {number(J.size)} subsets. "
    )
    if sample.push:
        before = sample.fit_before[sample.shown]
        traces.insert(2, theme.dots(truth, before, "before the push", theme.tint(_FIT, 0.5), "diamond-open"))
        moved = sample.fit[pushed_subset] - sample.fit_before[pushed_subset]
        caption += f"The push moves the fit of the ringed subset by {number(moved)}."
    else:
        caption += (
            f"The picture shows {number(len(truth))} of them, and {number(len(sample.visible))} of the "
            f"{number(setting.n)} observations."
        )

    drawn = np.r_[sample.observed[sample.visible], sample.fit[sample.shown], sample.fit_before[sample.shown]]
    height = max(reach + 2 * setting.sigma, 1.1 * np.abs(drawn).max())
    return theme.figure(
        traces,
        title="One sample, its fit and the truth",
        caption=caption,
        x=theme.axis("subsets, placed by their true score", span=(-reach, reach)),
        y=theme.axis("observed or fitted score", span=(-height, height)),
        height=_TALL,
    )


def one_coefficient(setting: Setting, sample: Sample, names: Sequence[str]) -> go.Figure:
    """The observations against the feature of the first item, with its true and estimated coefficient."""
    coefficient = item_coefficient(sample, 0)
    feature = coefficient.feature[:SHOWN_OBSERVATIONS]
    sideways = np.linspace(-0.06, 0.06, len(feature)) * np.ptp(coefficient.ends)  # keeps the dots apart
    ends = coefficient.ends
    traces = [
        theme.dots(
            feature + sideways,
            sample.observed[:SHOWN_OBSERVATIONS],
            f"{number(len(feature))} of the observations (simulated)",
            _GREY,
            marker={"size": 7},
        ),
        theme.curve(ends, coefficient.true * ends, "true slope", theme.INK, "exact"),
        theme.dots(ends, coefficient.estimate * ends, "estimated slope", _FIT, "diamond")
        | {"mode": "lines+markers", "line": {"color": _FIT}},
    ]
    item = theme.literal(names[0])
    ticks = [f"{number(ends[0])}<br>without {item}", f"{number(ends[1])}<br>with {item}"]
    return theme.figure(
        traces,
        title="One feature and its coefficient",
        caption=_stand_in(setting, sample)
        + f"Over all {number(setting.n)} observations, score × feature averages "
        f"{number(coefficient.estimate)}. The true coefficient is {number(coefficient.true)}.",
        x=theme.axis("value of the feature", tickvals=theme.values(ends), ticktext=ticks),
        y=theme.axis("observed score", zeroline=True),
    )


def repeated_fits(setting: Setting, D: int, fits: Run, names: Sequence[str]) -> go.Figure:
    """Fitted against true values: many samples' fits and their exact average, or else their exact spread."""
    risk = lessons.cutoff_risk(setting, D)
    variance = lessons.variance(setting, D)
    spread = np.sqrt(variance)
    if fits:
        places, truth, expected, _ = fits.results[0]
        fitted = fits.results[:, 3]
        reach = 1.08 * np.abs(truth).max()
        height = max(reach + 2.5 * spread, 1.05 * np.abs(fitted).max(), 1.05 * np.abs(expected).max())
        subsets = setting.domain.subset(places.astype(np.intp))
        labels = [theme.literal(spell(subset, names)) for subset in subsets]
        name = f"fits to {len(fits)} simulated samples"
        traces = [
            theme.dots(np.tile(truth, len(fits)), fitted, name, theme.tint(_FIT, 0.3), marker={"size": 6}),
            stems(truth, truth, expected, "gap to the truth", theme.BIAS),
            theme.dots(truth, expected, "average fit (exact)", theme.INK, "diamond", hovertext=labels),
        ]
    else:
        reach = 3 * np.sqrt(lessons.cutoff_risk(setting, 0).total)
        height = reach + 2.5 * spread
        traces = _band_of_fits(reach, shrinkage(setting, D), spread)
    return theme.figure(
        [_diagonal(reach), *traces],
        title=f"Many samples, each fitted with {count(D, 'level')}",
        caption=f"The bias is {number(risk.bias)} and the variance is {number(variance)}, both as mean "
        f"squares over all subsets. Together they make the average error, {number(risk.total)}."
        + left_out(fits, "the single fits"),
        x=theme.axis("subsets, placed by their true score", span=(-reach, reach)),
        y=theme.axis("fitted score", span=(-height, height)),
        height=_TALL,
    )


def _band_of_fits(reach: float, slope: float, spread: float) -> list[theme.Trace]:
    """What is known of the fits with no simulation: their trend, and how far one strays from its average."""
    ends = np.array([-reach, reach])
    trend = slope * ends
    x = np.r_[ends, ends[::-1]]
    y = np.r_[trend - spread, trend[::-1] + spread]
    fill: theme.Trace = {"fill": "toself", "fillcolor": theme.tint(_FIT, 0.15), "line": {"width": 0}}
    return [
        theme.curve(x, y, "typical scatter of a fit", _FIT, "exact", **fill),
        theme.curve(ends, trend, "trend of the average fit", _FIT, "exact"),
    ]


def by_cutoff(
    setting: Setting, losses: Run | None = None, *, detail: bool = True, parts: str = "bound"
) -> go.Figure:
    """Exact risk against D, for a function with `theory.boundary_profile`.

    `parts` is the last of the `PARTS` to draw. Without `detail` the words are the lab's, and all but the
    risk is left for the reader to switch on.
    """
    if parts not in PARTS:
        raise ValueError(f"parts must be one of {', '.join(PARTS)}, got parts={parts!r}.")
    J = setting.domain
    best = lessons.best_cutoff(setting)
    cutoffs = range(min(J.m, max(5, best + 2)) + 1)  # past these, the variance only soars
    risks = [lessons.cutoff_risk(setting, D) for D in cutoffs]
    totals = [risk.total for risk in risks]
    bounds = [theory.projection_bound(setting, D) for D in cutoffs]
    log = max(totals) > _LINEAR_RANGE * totals[best]
    reached = list(PARTS)[: list(PARTS).index(parts) + 1]

    name = "risk" if detail else "average error"
    traces = [theme.curve(cutoffs, totals, name, theme.RISK, "exact", line={"width": 3.5})]
    lowest = totals[best] / _BELOW_BEST
    highest = max(bounds)
    if losses:
        simulated = losses.results[:, : len(cutoffs)]
        lowest = min(lowest, simulated[simulated > 0].min(initial=np.inf) / 1.5)
        highest = max(highest, simulated.max())
        traces.append(_single_losses(cutoffs, simulated))
    added = [_source(part, cutoffs, risks, log, detail) for part in _SOURCES if part in reached]
    if "bound" in reached:
        added.append(theme.curve(cutoffs, bounds, "upper bound", theme.RISK, "bound"))
    traces += added if detail else _switched_off(added)
    if detail and "bound" in reached:
        traces += _switched_off(_for_experts(setting, cutoffs, losses))

    if detail:
        title = "The risk of each cutoff" if parts == "risk" else "Bias against variance"
        caption = _advice(setting, best) + _about_part(parts, best, risks[best], bounds[best])
        if log and parts in _SOURCES and max(getattr(risk, parts) for risk in risks) < lowest:
            caption += " The new curve is too small to show on this chart."
    else:
        title = "How large is the error?"
        caption = _plain_advice(setting, best, risks)
    measure = "risk" if detail else "error"
    if log:
        y = theme.axis(f"{measure} (log scale)", log=True, span=(lowest, 1.5 * highest))
    else:
        y = theme.axis(measure, rangemode="tozero")
    more = f" (of {J.m})" if cutoffs[-1] < J.m else ""
    return theme.figure(
        traces,
        title=title,
        caption=caption + left_out(losses, "the single fits"),
        x=theme.axis(f"levels fitted, <i>D</i>{more}", span=(-0.3, cutoffs[-1] + 0.3), dtick=1),
        y=y,
        shapes=[theme.rule(best, "best")],
    )


def _switched_off(traces: list[theme.Trace]) -> list[theme.Trace]:
    return [trace | {"visible": "legendonly"} for trace in traces]


def _single_losses(cutoffs: range, losses: np.ndarray) -> theme.Trace:
    sideways = np.linspace(-0.14, 0.14, len(losses))[:, None]  # keeps the dots of one cutoff apart
    sideways = sideways * (np.array(cutoffs) > 0)  # with no level, every fit is the same
    name = f"{len(losses)} simulated fits"
    return theme.dots(np.array(cutoffs) + sideways, losses, name, _GREY, marker={"size": 5})


def _source(part: str, cutoffs: range, risks: list[Risk], log: bool, detail: bool) -> theme.Trace:
    name, plain_name, color, symbol = _SOURCES[part]
    sizes = np.array([getattr(risk, part) for risk in risks])
    if log:
        sizes[sizes == 0] = np.nan
    style: theme.Trace = {"mode": "lines+markers", "marker": {"symbol": symbol, "size": 8}}
    trace = theme.curve(cutoffs, sizes, name, color, "exact", line={"width": 2}, **style)
    return trace if detail else trace | {"name": plain_name}


def _for_experts(setting: Setting, cutoffs: range, losses: Run | None) -> list[theme.Trace]:
    """How tight the bound is, and whether the simulation agrees with the exact risk."""
    worst = [theory.worst_projection_risk(setting, D).total for D in cutoffs]
    traces = [theme.curve(cutoffs, worst, "worst function", theme.SOFT, "exact", line={"width": 1})]
    if losses is not None and len(losses) > 1:
        traces.append(means(cutoffs, losses.results[:, : len(cutoffs)], "mean", _FIT, _FIT_MARKER))
    return traces


def _advice(setting: Setting, best: int) -> str:
    start = f"With n = {number(setting.n)}, fit"
    if best == 0:
        return f"{start} nothing, and predict the average score everywhere. "
    return f"{start} {count(best, 'level')}: {count(setting.domain.model_dim(best), 'coefficient')}. "


def _about_part(part: str, best: int, risk: Risk, bound: float) -> str:
    """The sentence on the curve that was added last, at the best cutoff."""
    if part == "risk":
        return f"The risk there is {number(risk.total)}, and no other cutoff has less."
    if part == "bound":
        return (
            f"The risk there is {number(risk.total)}. The bound says that no function with this s and B "
            f"has a risk above {number(bound)} at D = {best}."
        )
    share = percent(getattr(risk, part) / risk.total)
    return {
        "bias": f"Bias, from the levels left out, is {share} of the risk there. It falls with each level.",
        "noise": f"Noise in the observations causes {share} of the risk there. It grows with each level.",
        "design": f"The luck of which subsets were drawn causes {share} of the risk there. "
        "Bias, noise and luck add up to the risk.",
    }[part]


def _plain_advice(setting: Setting, best: int, risks: list[Risk]) -> str:
    start = f"With n = {number(setting.n)},"
    if best == 0:
        return f"{start} no level is worth fitting: it is better to give every subset the average score."
    left = risks[best]
    causes = {"the higher levels": left.bias, "noise": left.noise, "the luck of the draw": left.design}
    return (
        f"{start} it is best to fit {count(best, 'level')}. That removes "
        f"{percent(1 - left.total / risks[0].total)} of the error of guessing the average. "
        f"The main cause of the rest is {max(causes, key=causes.__getitem__)}."
    )


def by_sample_size(setting: Setting) -> go.Figure:
    """The least exact risk against n, coloured by the cutoff that has it. A click sets n."""
    first = min(SIZES[0], setting.n)
    last = max(SIZES[-1], setting.n)
    all_turns = turns(setting)
    ends = [turn.n for turn in all_turns[1:]] + [last + 1]

    traces = []
    labels = []
    for turn, end in zip(all_turns, ends, strict=True):
        if turn.n > last or end <= first:
            continue
        start = max(turn.n, first)
        stop = min(end, last)
        sizes = [start, *(size for size in SIZES if start < size < stop), stop]
        traces.append(_learning_curve(setting, turn.D, sizes, f"D = {turn.D}", width=5))
        labels.append(_cutoff_label(setting, turn.D, np.sqrt(start * stop)))
    lowest = traces[-1]["y"][-1]
    highest = traces[0]["y"][0]

    best = lessons.best_cutoff(setting)
    top_cutoff = min(setting.domain.m, lessons.best_cutoff(setting.replace(n=last)) + 1)
    for D in range(top_cutoff + 1):
        whole = _learning_curve(setting, D, SIZES, f"D = {D}, at every n" if D else "whole curves", width=1)
        traces.append(whole | {"legendgroup": "whole", "showlegend": D == 0, "visible": "legendonly"})
    now = lessons.cutoff_risk(setting, best).total
    ring = {"size": 14, "line": {"width": 2}}
    traces.append(
        theme.dots([setting.n], [now], "now", theme.INK, "circle-open", marker=ring, showlegend=False)
    )

    return theme.figure(
        traces,
        title="The best cutoff at each sample size",
        caption=_about_turns(setting, best, all_turns, top_cutoff),
        x=theme.axis("observations <i>n</i>", log=True, span=(first / 1.5, 1.5 * last)),
        y=theme.axis("least risk (log scale)", log=True, span=(lowest / 1.5, 2.5 * highest)),
        shapes=[theme.rule(setting.n, "now")],
        annotations=labels,
    )


def _learning_curve(setting: Setting, D: int, sizes: list[int], name: str, width: float) -> theme.Trace:
    risks = learning_curve(setting, D, sizes)
    clickable: theme.Trace = {"meta": {"sets": ["n"]}, "customdata": sizes}
    return theme.curve(sizes, risks, name, theme.level_color(D), "exact", line={"width": width}, **clickable)


def _cutoff_label(setting: Setting, D: int, n: float) -> theme.Trace:
    """An annotation above a learning curve. On a logarithmic axis, Plotly places it by the logarithm."""
    (risk,) = learning_curve(setting, D, [n])
    place = {"x": float(np.log10(n)), "y": float(np.log10(risk)), "xshift": 4, "yshift": 15}
    return {"text": f"<b>{D}</b>", "showarrow": False} | place


def _about_turns(setting: Setting, best: int, all_turns: list[Turn], top_cutoff: int) -> str:
    caption = f"At n = {number(setting.n)} the best cutoff is D = {best}. "
    later = [turn for turn in all_turns if best < turn.D]
    if later:
        caption += f"It gives way to D = {later[0].D} at n = {number(later[0].n)}."
    else:
        caption += "Every level is fitted, so there is no bias left and the risk falls as 1/n."
    taken = {turn.D for turn in all_turns}
    skipped = [str(D) for D in range(1, top_cutoff + 1) if D not in taken]
    if skipped:
        caption += f" There is no n at which D = {' or '.join(skipped)} is the best."
    return caption
