"""The texts and tables of an analysis as HTML. Every text passes through `escape`, so a name stays text."""

from collections.abc import Iterable
from html import escape

from subsetlab.data.analysis._answer import Analysis
from subsetlab.data.export import summary as say

_SHOWN = 10
"""Items and pairs that a notebook lists. All are in the analysis's DataFrames."""

_MOST_ADJUSTMENTS = 60
"""Blocks and covariates that a card lists: about two screens of them."""


def card(title: str, *parts: str) -> str:
    return f'<section class="sl-card"><h3>{escape(title)}</h3>{"".join(parts)}</section>'


def paragraph(text: str, kind: str = "") -> str:
    return f'<p class="{kind}">{escape(text)}</p>'


def table(rows: say.Rows) -> str:
    def line(row: list[str], tag: str) -> str:
        return f"<tr>{''.join(f'<{tag}>{escape(cell)}</{tag}>' for cell in row)}</tr>"

    header, *body = rows
    return f"<table>{line(header, 'th')}{''.join(line(row, 'td') for row in body)}</table>" if body else ""


def _list(sentences: Iterable[str]) -> str:
    return f"<ul>{''.join(f'<li>{escape(sentence)}</li>' for sentence in sentences)}</ul>"


def _helps_and_harms(analysis: Analysis) -> str:
    """The most and the least helpful item, if all items can be compared and both effects are clear."""
    ranked = say.ranked_items(analysis, analysis.d)
    if ranked["group"].nunique() > 1 or not say.leaves_out_zero(ranked.iloc[[0, -1]]).all():
        return ""
    return f"Of the items, {ranked['item'].iloc[0]} helps most, and {ranked['item'].iloc[-1]} harms most. "


def _next_step(analysis: Analysis) -> str:
    if analysis.to_measure.empty:
        return ""
    _, (subset, mean, interval, _) = say.subset_rows(analysis, analysis.to_measure.head(1))
    when = "again" if analysis.to_measure["measured"].iloc[0] else "next"
    return f"Measure {subset} {when}: it is predicted at {mean} ({interval})."


def overview(analysis: Analysis, warnings: bool = True) -> str:
    """Warnings first, unless turned off, then the findings, then what was read and every guess made."""
    shown = analysis.warnings if warnings else ()
    alerts = [f'<p class="sl-warning"><strong>Warning:</strong> {escape(warning)}</p>' for warning in shown]
    headline = paragraph(say.headline(analysis), "sl-headline")
    advice = paragraph(_helps_and_harms(analysis) + _next_step(analysis), "sl-advice")
    return card("In short", *alerts, headline, advice, _list([say.overview(analysis), *analysis.notes]))


def summary(analysis: Analysis) -> str:
    """The overview without its warnings, for a page that shows them itself."""
    return overview(analysis, warnings=False)


def adjustments(analysis: Analysis) -> str:
    """The offset of each block and the slope of each covariate, or nothing if none was fitted."""
    if analysis.adjustments.empty:
        return ""
    rows = say.adjustment_rows(analysis.adjustments.tail(_MOST_ADJUSTMENTS))
    some = f" Shown: the last {_MOST_ADJUSTMENTS}." if len(analysis.adjustments) > _MOST_ADJUSTMENTS else ""
    return card("Blocks and covariates", paragraph(say.adjustments(analysis) + some), table(rows))


def blind_spots(analysis: Analysis) -> str:
    """What the choice of subsets hides."""
    return card("What this design can and cannot see", _list(analysis.blind_spots.sentences))


def _measured_means(analysis: Analysis) -> dict[frozenset[str], float]:
    """The mean of each subset's rows. There are none if a scale or an adjustment has moved them."""
    if analysis.scale != "linear" or not analysis.adjustments.empty:
        return {}
    return dict(zip(map(frozenset, analysis.held_out["items"]), analysis.held_out["value"], strict=True))


def best(analysis: Analysis) -> str:
    """The best subsets by prediction, each beside what was measured for it."""
    rows = say.subset_rows(analysis, analysis.best)
    means = _measured_means(analysis)
    precision = say.prediction_precision(analysis)
    for row, subset in zip(rows[1:], map(frozenset, analysis.best["items"]), strict=True):
        if subset in means:
            row[-1] = say.amount(means[subset], precision)
    return card(
        f"Best subsets by predicted {analysis.response}", paragraph(say.search(analysis)), table(rows)
    )


def to_measure(analysis: Analysis) -> str:
    """The subsets most worth measuring next."""
    rows = [row[:-1] for row in say.subset_rows(analysis, analysis.to_measure)]
    order = "They are ranked by the hopeful end of their interval, so the last ones may be long shots."
    return card("Most worth measuring next", paragraph(f"{say.advice(analysis)} {order}"), table(rows))


def for_notebook(analysis: Analysis) -> str:
    """The main parts, marked so that Jupyter does not take a name with $ for mathematics."""
    a = analysis
    items = table(say.item_rows(a, say.ranked_items(a, _SHOWN)))
    pairs = table(say.pair_rows(a, say.observed_pairs(a).head(_SHOWN)))
    parts = [
        overview(a),
        card("Largest item effects", paragraph(say.items(a)), items),
        card("Largest pair effects", paragraph(say.pairs(a)), pairs),
        adjustments(a),
        card("How far this can be trusted", paragraph(say.variation(a)), paragraph(say.validation(a))),
        best(a),
        to_measure(a),
    ]
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'
