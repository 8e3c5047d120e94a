"""The least possible risk: what limits it, the bounds on either side, and the hardest function."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
import plotly.graph_objects as go

from subsetlab import simulate, theory
from subsetlab.lessons._risk_grid import risk_grid
from subsetlab.lessons._sample import Fit
from subsetlab.lessons.minimax import LIMITS, Bounds, Levels, diagnose, limiting_factors, paper_bounds
from subsetlab.plots import theme
from subsetlab.plots._fit import fit_figure, say_stand_in
from subsetlab.plots._map import SIGMAS, clear_of, risk_layer, term_layer
from subsetlab.plots._simulated import SIZES, span_of
from subsetlab.theory import Setting
from subsetlab.trials import Run
from subsetlab.words import count, number, percent

_SETS_N = {"meta": {"sets": ["n"]}, "customdata": SIZES}
_SETS_SIGMA = {"meta": {"sets": ["sigma"]}, "customdata": SIGMAS}
_NEGLIGIBLE = 1e-6  # of a simulated bound: a smaller standard error may be rounding, which varies by machine


def hardest_fit(setting: Setting, fit: Fit, names: Sequence[str]) -> go.Figure:
    """One sample of a hardest function, and its fit by ridge regression."""
    caption = "" if setting.domain == fit.J else say_stand_in(fit.J, int(fit.counts.sum()))
    squares = (fit.fitted - fit.truth) ** 2
    missed = fit.counts == 0
    caption += f"On this one sample, the mean squared error of the fit is {number(fit.loss)}. "
    if missed.any():
        caption += (
            f"Of that, {percent(squares[missed].sum() / squares.sum())} lies on the "
            f"{count(int(missed.sum()), 'subset')} that the sample missed."
        )
    else:
        caption += "The sample missed no subset."
    if setting.domain != fit.J:
        risk = number(diagnose(setting).risk)
        caption += f" In your own problem, the error averages about {risk}."
    return fit_figure(
        fit, "ridge", names, title="Scores that are hard to learn, and their fit", caption=caption
    )


def regimes(setting: Setting, layer: str = "terms") -> go.Figure:
    """A map over n and σ, which a click sets.

    The `layer` "risk" shows the approximate minimax risk, and "terms" the largest term of the paper's rate.
    """
    found = diagnose(setting)
    anywhere = setting.replace(n=2, sigma=1)
    if layer == "risk":
        drawn = risk_layer(anywhere)
        title = "The minimax risk (approximation)"
        caption = (
            f"Here the risk is about {number(found.risk)}. With no noise, "
            f"{_say_left(found.noiseless / found.risk)} of it would remain, so the limit is {found.limit}."
        )
    else:
        drawn = term_layer(anywhere)
        title = "The largest term of the paper’s rate"
        term = LIMITS[limiting_factors(setting, [setting.n], [setting.sigma]).item()]
        caption = f"Here the largest term is {term}. The minimax risk itself is about {number(found.risk)}."
    caption += (
        f" With four times the data the risk would be about {number(found.four_times_the_data)}, "
        f"and with σ halved {number(found.half_the_noise)}."
    )
    ring = {"size": 17, "line": {"color": "white", "width": 3}}
    look: theme.Trace = {"marker": ring, "hoverinfo": "skip", "cliponaxis": False}
    return theme.figure(
        [*drawn.traces, theme.dots([setting.n], [setting.sigma], "your setting", theme.INK, **look)],
        title=title,
        caption=caption,
        x=theme.axis("observations <i>n</i>", log=True, span=(1.95, 1.03e6)),
        y=theme.axis("noise level σ", log=True, span=(0.00098, 10.2), showgrid=False),
        annotations=[clear_of(label, setting) for label in drawn.labels],
        margin={"r": 16},
        height=380,
    )


def _say_left(share: float) -> str:
    """An approximate share, which is never stated as exactly none or all."""
    return percent(min(max(share, 1e-9), 1 - 1e-9))


@lru_cache(maxsize=2)
def _curves(setting: Setting) -> tuple[list[Bounds], np.ndarray]:
    """The paper's bounds at each of `SIZES`, and the approximate minimax risk between them."""
    along = [paper_bounds(setting.replace(n=n)) for n in SIZES]
    (risks,) = risk_grid(setting, tuple(SIZES), [setting.sigma])
    return along, np.minimum(risks, [each.upper for each in along])


def bounds(setting: Setting, brackets: Run | None = None) -> go.Figure:
    """The minimax risk against n, between the paper's bounds. A click sets n.

    `brackets`, from `trials.brackets`, adds simulated bounds. Without it, the paper's rate is drawn.
    """
    along, risks = _curves(setting.replace(n=2))
    here = paper_bounds(setting)
    risk = diagnose(setting).risk
    bottom = min(risks.min(), risk) / 4
    upper = [each.upper for each in along]
    lower = np.maximum([each.lower for each in along], bottom / 100)  # a logarithmic axis has no zero
    around = [*SIZES, *SIZES[::-1]]
    outline = [*upper, *lower[::-1]]
    shade = {"fill": "toself", "fillcolor": theme.tint(theme.INK, 0.06), "line": {"width": 0}}
    band = theme.curve(around, outline, "", theme.SOFT, "bound", hoverinfo="skip", showlegend=False, **shade)
    exact_lower = [each.lower or np.nan for each in along]
    traces = [
        band | {"meta": {"decoration": True}},
        theme.curve(SIZES, risks, "minimax risk", theme.RISK, "approximation", **_SETS_N),
        theme.curve(SIZES, upper, "paper’s upper bound", theme.SOFT, "bound", **_SETS_N),
        theme.curve(SIZES, exact_lower, "paper’s lower bound", theme.COVERAGE, "bound", **_SETS_N),
    ]
    caption = (
        f"At n = {number(setting.n)} the paper’s bounds leave anything from {number(here.lower)} to "
        f"{number(here.upper)}. The approximation is {number(risk)}."
    )
    if brackets is None:
        traces.append(theme.curve(SIZES, [each.rate for each in along], "paper’s rate", theme.SOFT, "rate"))
    elif len(brackets) > 1:
        sizes = brackets.at.astype(int).tolist()
        found = {
            n: simulate.bracket_summary(setting.replace(n=n), brackets.results[:, i])
            for i, n in enumerate(sizes)
        }
        traces += _bracket_marks(found)
        caption += _say_bracket(found.get(setting.n), len(brackets))
    return theme.figure(
        [*traces, *_each_method(along)],
        title="The minimax risk, between its bounds",
        caption=caption,
        x=theme.axis("observations <i>n</i>", log=True, span=(1.5, 2.5e6)),
        y=theme.axis("worst-case risk", log=True, span=(bottom, 2 * setting.B)),
        shapes=[theme.rule(setting.n, "now")],
    )


def _each_method(along: list[Bounds]) -> list[theme.Trace]:
    """The three bounds whose least is the paper's upper bound. One entry of the legend switches them on."""
    group: theme.Trace = {"legendgroup": "methods", "visible": "legendonly"}
    traces = [theme.curve([], [], "each method’s bound", theme.SOFT, "bound", **group)]
    for name, curve in (
        ("projection", [each.projection for each in along]),
        ("stable least squares", [each.least_squares for each in along]),
        ("completion", [each.completion for each in along]),
    ):
        color, symbol = theme.ESTIMATORS[name]
        marks = {"mode": "lines+markers", "marker": {"symbol": symbol, "size": 7, "maxdisplayed": 6}}
        traces.append(theme.curve(SIZES, curve, name, color, "bound", showlegend=False, **marks, **group))
    return traces


def _bracket_marks(found: dict[int, simulate.Bracket]) -> list[theme.Trace]:
    """Arrowheads whose tips touch the two ends of each bracket, under one entry of the legend."""
    color = theme.ESTIMATORS["ridge"][0]
    low, high, low_error, high_error = np.transpose(list(found.values()))
    marks = [theme.dots([], [], "simulated bounds", color, "triangle-up", legendgroup="bracket")]
    for side, ends, errors, symbol in (
        ("lower", low, low_error, "arrow-up"),
        ("upper", high, high_error, "arrow-down"),
    ):
        noticeable = np.where(errors < _NEGLIGIBLE * ends, 0, errors)
        hover = [f"standard error {number(error)}" for error in noticeable]
        look = {"legendgroup": "bracket", "showlegend": False, "hovertext": hover, "marker": {"size": 8}}
        marks.append(theme.dots(list(found), ends, f"simulated {side} bound", color, symbol, **look))
    return marks


def _say_bracket(bracket: simulate.Bracket | None, repeats: int) -> str:
    if bracket is None:
        return " This n is too large to simulate."
    error = max(bracket.low_error, bracket.high_error)
    both = f"{number(bracket.low)} and {number(bracket.high)}"
    ends = f" From {repeats} simulated samples, the bounds are {both}"
    if error < _NEGLIGIBLE * bracket.high:
        return f"{ends}."
    return f"{ends}, with standard errors up to {number(float(f'{error:.1g}'))}."


def hardest_spectrum(levels: Levels) -> go.Figure:
    """The mean square of each level of the hardest function, and the part that is not learnt."""
    used = int(np.count_nonzero(levels.mass))
    shown = min(len(levels.mass), max(used + 1, 4))
    x = range(1, shown + 1)
    learnt = levels.mass - levels.error
    traces = [
        theme.bars(x, levels.error[:shown], "left as error (approximation)", theme.RISK),
        theme.bars(x, learnt[:shown], "learnt (approximation)", theme.FAINT),
    ]
    which = "level 1 alone" if used == 1 else f"levels 1 to {used}, and is largest on level {levels.largest}"
    share = _say_left(learnt.sum() / levels.mass.sum())
    return theme.figure(
        traces,
        title="The levels of the hardest function",
        caption=f"The hardest function uses {which}. By the approximation, {share} of it is learnt.",
        x=theme.axis("level", span=(0.4, shown + 0.6), dtick=1),
        y=theme.axis("mean square", span=(0, 1.08 * levels.mass.max())),
        barmode="stack",
    )


def two_theorems(setting: Setting) -> go.Figure:
    """The upper bounds of Theorems 4.4 (spectral) and 5.5 (rank-aware) against σ, which a click sets."""
    settings = [setting.replace(sigma=sigma) for sigma in SIGMAS]
    spectral = [theory.spectral_upper_bound(each) for each in settings]
    aware = [theory.rank_aware_upper_bound(each) for each in settings]
    rate = [theory.spectral_scale(each) for each in settings]
    floor = theory.deficiency_scale(setting)
    traces = []
    for name, curve, estimator in (("spectral", spectral, "projection"), ("rank-aware", aware, "completion")):
        color, symbol = theme.ESTIMATORS[estimator]
        marks = {"mode": "lines+markers", "marker": {"symbol": symbol, "size": 8, "maxdisplayed": 6}}
        traces.append(theme.curve(SIGMAS, curve, f"{name} theorem", color, "bound", **marks, **_SETS_SIGMA))
    traces.append(theme.curve(SIGMAS, rate, "spectral rate", theme.SOFT, "rate", **_SETS_SIGMA))
    if floor > min(rate):
        traces.append(theme.curve(SIGMAS, [floor] * len(SIGMAS), "lower bound", theme.COVERAGE, "bound"))

    spectral_here = theory.spectral_upper_bound(setting)
    aware_here = theory.rank_aware_upper_bound(setting)
    caption = (
        f"Here the spectral theorem promises a risk of at most {number(spectral_here)}, "
        f"and the rank-aware one {number(aware_here)}."
    )
    if max(spectral_here, aware_here) > setting.B:
        caption += f" A promise above B = {number(setting.B)} says nothing, since guessing zero does better."
    return theme.figure(
        traces,
        title="Two upper bounds, as the noise fades",
        caption=caption,
        x=theme.axis("noise level σ", log=True, span=span_of(SIGMAS, 1.4)),
        y=theme.axis("worst-case risk", log=True, span=span_of([*spectral, *aware, *rate], 3)),
        shapes=[theme.rule(setting.sigma, "now")],
    )
