"""The race and the other panels of the paper's figure: one by one for a page, or together in a file."""

from collections.abc import Iterable, Iterator, Sequence
from html import escape

import plotly.graph_objects as go
from plotly.io import to_html

from subsetlab.paper import RACERS, Experiment, Point, Racer
from subsetlab.plots import _diagnostics, _race, theme
from subsetlab.plots._race import Look, Series
from subsetlab.plots._simulated import shown_if
from subsetlab.theory import Setting
from subsetlab.trials.sandbox import Fitted
from subsetlab.words import count, number


def _what_it_is_told(racer: Racer) -> str:
    return ", told the profile and σ" if racer.told else ""


def _full_name(racer: Racer) -> str:
    source = "" if racer.from_paper else ", not from the paper"
    return racer.label + _what_it_is_told(racer) + source


NAMES = {name: _full_name(racer) for name, racer in RACERS.items()}
"""What a legend calls each racer."""

LABELS = {name: racer.label for name, racer in RACERS.items()}
"""The same in short, for a button or a sentence."""

_LIVE_WORK = 3 * 10**8  # about a second a repetition
_NOT_RINGED = ("chose", "stable", "noise cost")  # printed values that have no place on a panel
_TOO_LARGE = " Left out as too large to simulate here: the estimators."
_BEST_CUTOFF = "projection, told its best cutoff"
_TITLES = {"pairwise": "The race on a pairwise truth", "diffuse": "The race on a diffuse truth"}


def one_fit(setting: Setting, sample: Fitted, racer: str, names: Sequence[str]) -> go.Figure:
    """A sample from `lessons.race_sample`, and a sentence on how its racer works."""
    opening = RACERS[racer].idea
    if not RACERS[racer].from_paper:
        opening += " It is not from the paper."
    if setting.domain != sample.J or setting.n != sample.n:
        opening += (
            f" To stay quick, this picture has {count(sample.n, 'observation')}, "
            f"and chooses {sample.J.k} items of {sample.J.d}."
        )
    if setting.domain != sample.J:
        names = [*names, *(f"item {i + 1}" for i in range(len(names), sample.J.d))]
    return _race.fit_picture(sample, names, _look(racer), opening)


def frames(experiment: Experiment, repeats: int | None = None) -> Iterator[go.Figure]:
    """The `panel` with its exact curves, then again as repetitions arrive.

    If each repetition would take too long, there is one figure, of what formulas can say.
    """
    if experiment.work <= _LIVE_WORK:
        for points in experiment.unfold(repeats):
            yield panel(experiment, points)
    elif experiment.outlook:
        yield _outlook(experiment.outlook(), experiment.x[-1])
    else:
        yield panel(experiment, experiment.points(), _TOO_LARGE)


def panel(experiment: Experiment, points: Sequence[Point], note: str = "") -> go.Figure:
    """One panel of the paper's figure, with a ring on each value that the paper prints.

    Parameters
    ----------
    experiment : paper.Experiment
    points : sequence of paper.Point
        The result of its `run`.
    note : str
        More words for the end of the caption.

    Returns
    -------
    plotly.graph_objects.Figure

    Examples
    --------
    >>> from subsetlab import paper
    >>> experiment = paper.coverage()
    >>> [trace.name for trace in panel(experiment, experiment.run()).data]
    ['unidentified share (exact)', 'printed in the paper']
    """
    diagnostics = {
        "amplitude": _diagnostics.amplitude,
        "stability": _diagnostics.stability,
        "coverage": _diagnostics.coverage,
    }
    draw = diagnostics.get(experiment.name, _prediction)
    if _follows_the_paper(experiment):
        note += _agreement(experiment, points)
    return draw(experiment, _race.by_series(points), note)


def _racing(experiment: Experiment) -> list[str]:
    return [name for name in experiment.simulated if name in RACERS]


def _follows_the_paper(experiment: Experiment) -> bool:
    return all(RACERS[name].from_paper for name in _racing(experiment))


def _agreement(experiment: Experiment, points: Sequence[Point]) -> str:
    compared = [point for point in points if point.paper and not point.series.startswith(_NOT_RINGED)]
    if not compared or (experiment.trial and points[0].repeats < _race.ENOUGH):
        return ""
    margin = "within three standard errors" if experiment.trial else "to its last digit"
    agreeing = sum(point.agrees for point in compared)
    return f" Agreement with the paper, {margin}: {agreeing} of {len(compared)}."


def _look(name: str) -> Look:
    look = RACERS[name].look
    return Look(*(theme.ESTIMATORS[look] if isinstance(look, str) else look))


def _best_cutoff(series: Series, visible: bool = True) -> theme.Trace:
    color = theme.tint(_look("projection").color, 0.5)
    return _race.known(series["best cutoff"], _BEST_CUTOFF, color, visible=shown_if(visible))


def _prediction(experiment: Experiment, series: Series, note: str) -> go.Figure:
    """The race. Once others join the paper's racers, what serves to check the paper is one click away."""
    racing = _racing(experiment)
    arrived = [name for name in racing if name in series]
    checking = _follows_the_paper(experiment)
    traces = [_race.simulated(series[name], NAMES[name], _look(name)) for name in arrived]
    traces.append(_best_cutoff(series, visible=checking or not arrived))
    traces += _race.rings(experiment, racing, visible=shown_if(checking))
    if arrived:
        caption = _race.progress([series[name] for name in arrived], LABELS.__getitem__)
    else:
        exact = series["best cutoff"][-1]
        caption = (
            f"At n = {number(exact.x)}, projection at its best cutoff has the error {number(exact.value)}."
        )
    return theme.figure(
        traces,
        title=_TITLES.get(experiment.name, "The race on your truth"),
        caption=caption + note,
        x=_race.doubling_axis("observations, <i>n</i>", experiment.x),
        y=_race.loss_axis(traces),
        height=_race.HEIGHT,
    )


def _outlook(outlook: Experiment, n: float) -> go.Figure:
    """The curves that formulas give for a race that is too large to run."""
    series = _race.by_series(outlook.points())
    traces = [_best_cutoff(series), _race.known(series["ridge"], NAMES["ridge"], _look("ridge").color)]
    now = {name: points[list(outlook.x).index(n)].value for name, points in series.items()}
    caption = (
        f"At n = {number(n)}, formulas give the error {number(now['best cutoff'])} for {_BEST_CUTOFF}, "
        f"and about {number(now['ridge'])} for ridge."
    )
    if now["additive"]:
        traces.append(_race.known(series["additive"], "additive model: lower bound", _look("additive").color))
        caption += f" The additive model cannot get below {number(now['additive'])}."
    return theme.figure(
        traces,
        title="The race, from formulas alone",
        caption=caption + _TOO_LARGE,
        x=theme.axis("observations, <i>n</i>", log=True, span=(outlook.x[0] / 1.2, outlook.x[-1] * 1.2)),
        y=_race.loss_axis(traces),
        shapes=[theme.rule(n, "now")],
        height=_race.HEIGHT,
    )


def ranking(experiment: Experiment, repeats: int | None, title: str) -> Iterator[go.Figure]:
    """The racers from best to worst at a race's largest n, as repetitions arrive.

    Until they do, or if each would take too long, it shows the two errors that formulas give.
    """
    n = experiment.x[-1]
    too_large = experiment.work > _LIVE_WORK
    if experiment.outlook:
        formulas = {point.series: point for point in experiment.outlook().points() if point.x == n}
        projection = formulas["best cutoff"]._replace(series="projection")
        caption = (
            f"At n = {number(n)}, formulas give {number(projection.value)} for {_BEST_CUTOFF}, and about "
            f"{number(formulas['ridge'].value)} for ridge."
        )
        yield _bars([projection, formulas["ridge"]], title, caption + (_TOO_LARGE if too_large else ""))
    if too_large:
        return
    for points in experiment.unfold(repeats):
        final = [point for point in points if point.x == n and point.series in RACERS]
        if final:
            yield _bars(final, title, _verdict(final))


def _verdict(final: Sequence[Point]) -> str:
    """Who wins among those that have the sample alone, and among the paper's."""
    fair = [point for point in final if not RACERS[point.series].told]
    papers = [point for point in final if RACERS[point.series].from_paper]
    caption = f"At n = {number(final[0].x)}, "
    if 0 < len(fair) < len(final):
        caption += "among those that are told nothing, "
    caption += _race.standing(fair or final, LABELS.__getitem__)
    if papers:
        best = min(papers, key=lambda point: point.value)
        caption += f" First among the paper’s estimators: {LABELS[best.series]}."
    return caption


def _bars(points: Sequence[Point], title: str, caption: str) -> go.Figure:
    """A bar for each racer, with the best on top. One that is told the truth's profile is paler."""
    ranked = sorted(points, key=lambda point: point.value)
    racers = [RACERS[point.series] for point in ranked]
    places = list(range(len(ranked)))
    bars = {
        "type": "bar",
        "orientation": "h",
        "name": "error",
        "x": theme.values([point.value for point in ranked]),
        "y": places,
        "marker": {"color": [theme.tint(_look(each.name).color, 0.4 if each.told else 1) for each in racers]},
        "error_x": _race.intervals(ranked) | {"color": theme.INK},
        "hovertext": [NAMES[each.name] for each in racers],
        "hoverinfo": "text+x",
        "width": 0.32,
        "showlegend": False,
    }
    labels = []
    for place, racer, point in zip(places, racers, ranked, strict=True):
        star = "" if racer.from_paper else "*"
        text = f"<b>{number(point.value)}</b> {racer.label}{star}{_what_it_is_told(racer)}"
        above = {"x": 0, "y": place - 0.14, "xanchor": "left", "yanchor": "bottom", "borderpad": 0}
        labels.append({"text": text, "showarrow": False} | above)
    if not all(racer.from_paper for racer in racers):
        caption += " A star marks what is not from the paper."
    source = "simulated" if ranked[0].repeats else "from formulas"
    longest = max(max(point.value, point.high) for point in ranked)
    return theme.figure(
        [bars],
        title=title,
        caption=caption,
        x=theme.axis(f"error ({source})", span=(0, 1.1 * longest or 1)),
        y=theme.axis("", span=(max(len(ranked), 4) - 0.6, -0.8), visible=False),
        annotations=labels,
        margin={"l": 10, "t": 6},
        height=_race.HEIGHT + 30,
    )


_PAGE = """<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>The paper’s figure, reproduced</title>
<style>
body {{ font: 17px/1.45 {font}; color: {ink}; max-width: 1300px; margin: 2rem auto; padding: 0 1rem }}
main {{ display: grid; gap: 2.5rem; grid-template-columns: repeat(auto-fill, minmax(min(100%, 520px), 1fr)) }}
figure {{ margin: 0; min-width: 0 }}
h2 {{ font-size: 1.15rem; margin: 0 }}
</style>
<h1>The paper’s figure, reproduced</h1>
<p>The experiments of Gérard Biau, <i>Nonparametric Regression on Fixed-Cardinality Subsets</i>, run by
subsetlab. Bars are 95% intervals: normal for a mean, Wilson’s for a frequency.</p>
<main>{figures}</main></html>
"""


def report(panels: Iterable[tuple[Experiment, Sequence[Point]]]) -> str:
    """The panels as one HTML document, which carries plotly.js and so opens with no network."""
    legend = {"orientation": "h", "yref": "container", "y": 0, "yanchor": "bottom", "font": {"size": 13}}
    config = {"displaylogo": False, "responsive": True}
    figures = []
    for i, (experiment, points) in enumerate(panels):
        figure = panel(experiment, points).to_dict()
        title = escape(figure["layout"]["meta"]["title"])
        caption = escape(figure["layout"]["meta"]["caption"])
        figure["layout"] |= {"title": {}, "height": 480, "margin": {"t": 16}, "legend": legend}
        plot = to_html(
            figure, config, include_plotlyjs=i == 0, full_html=False, validate=False, div_id=f"panel-{i}"
        )
        figures.append(f"<figure><h2>{title}</h2>{plot}<figcaption>{caption}</figcaption></figure>")
    return _PAGE.format(font=theme.FONT, ink=theme.INK, figures="\n".join(figures))
