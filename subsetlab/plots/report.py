"""An analysis as HTML: the parts that the page shows, and a report that needs no network.

Every text passes through `escape`, so a name stays text.
"""

from collections.abc import Iterable
from html import escape
from importlib.resources import files

import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from subsetlab import __version__
from subsetlab.data.analysis import Analysis
from subsetlab.data.export import _summary as say
from subsetlab.plots import data

__all__ = ["adjustments", "as_html", "best", "blind_spots", "overview", "summary", "to_measure"]

_POLICY = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:"
_DRAW = """
const graphs = [...document.querySelectorAll("[data-figure]")];
for (const graph of graphs) {
  const { data, layout } = JSON.parse(graph.dataset.figure);
  graph.style.height = `${layout.height + 30}px`;
  const legend = { orientation: "h", x: 1, xanchor: "right", y: 1, yanchor: "bottom", font: { size: 12 } };
  const frame = { ...layout, title: null, height: null, legend, margin: { t: 30 }, dragmode: false };
  Plotly.newPlot(graph, data, frame, { displayModeBar: false, responsive: true });
}"""


def style() -> str:
    """The style of the parts, and of the report round them."""
    return (files("subsetlab.plots") / "report.css").read_text("utf-8")


def _card(title: str, *parts: str) -> str:
    return f'<section class="sl-card"><h3>{escape(title)}</h3>{"".join(parts)}</section>'


def _paragraph(text: str, kind: str = "") -> str:
    return f'<p class="{kind}">{escape(text)}</p>'


def _list(sentences: Iterable[str]) -> str:
    return f"<ul>{''.join(f'<li>{escape(sentence)}</li>' for sentence in sentences)}</ul>"


def _table(rows: say.Rows) -> str:
    def line(row: list[str], tag: str) -> str:
        return f"<tr>{''.join(f'<{tag}>{escape(cell)}</{tag}>' for cell in row)}</tr>"

    return f"<table>{line(rows[0], 'th')}{''.join(line(row, 'td') for row in rows[1:])}</table>"


def overview(analysis: Analysis, warnings: bool = True) -> str:
    """Warnings first, unless turned off, then the best subset, then what was read and every guess made."""
    shown = analysis.warnings if warnings else ()
    alerts = [_paragraph(f"Warning: {warning}", "sl-warning") for warning in shown]
    headline = _paragraph(say.headline(analysis), "sl-headline")
    return _card("In short", *alerts, headline, _list([say.overview(analysis), *analysis.notes]))


def summary(analysis: Analysis) -> str:
    """The overview without its warnings, for a page that shows them itself."""
    return overview(analysis, warnings=False)


def adjustments(analysis: Analysis) -> str:
    """The offset of each block and the slope of each covariate, or nothing if none was fitted."""
    if analysis.adjustments.empty:
        return ""
    return _card("Blocks and covariates", analysis.adjustments.to_html(index=False))


def blind_spots(analysis: Analysis) -> str:
    return _card("What this design cannot see", _list(analysis.blind_spots.sentences))


def best(analysis: Analysis) -> str:
    rows = say.subset_rows(analysis, analysis.best)
    return _card(
        f"Best subsets by predicted {analysis.response}", _paragraph(say.search(analysis)), _table(rows)
    )


def to_measure(analysis: Analysis) -> str:
    rows = [row[:-1] for row in say.subset_rows(analysis, analysis.to_measure)]
    return _card("Most worth measuring next", _paragraph(say.advice(analysis)), _table(rows))


def _plot(figure: go.Figure, *numbers: say.Rows) -> str:
    title, caption = figure.layout.meta["title"], figure.layout.meta["caption"]
    described = escape(figure.to_json(validate=False))
    graph = f'<div role="img" aria-label="{escape(title)}" data-figure="{described}"></div>'
    tables = (
        f"<details><summary>The numbers</summary>{_table(rows)}</details>" for rows in numbers if rows[1:]
    )
    return _card(title, graph, _paragraph(caption), *tables)


def as_html(analysis: Analysis, name: str) -> str:
    """One self-contained page on the table called `name`."""
    a = analysis
    items = _plot(data.item_effects(a), say.effect_rows(a, say.ranked_items(a, a.d)))
    pairs = _plot(data.pair_effects(a), say.effect_rows(a, a.pair_effects.head(100)))
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{_POLICY}">
<title>{escape(name)} · subsetlab</title>
<style>{style()}</style>
</head>
<body class="sl-report">
<h1>{escape(name)}</h1>
{overview(a)}
<h2>What drives the response?</h2>
<p>An item’s effect is what it adds in place of an average item, so the effects sum to zero. A pair’s
effect is what its two items do together beyond that. All are in the units of the response.</p>
<div class="sl-two">{items}{pairs}</div>
<h2>How far can this be trusted?</h2>
<div class="sl-two">{_plot(data.variation(a))}{_plot(data.validation(a))}</div>
<div class="sl-two">{_plot(data.held_out(a))}{blind_spots(a)}</div>
<h2>What should be tried next?</h2>
<div class="sl-two">{best(a)}{to_measure(a)}</div>
<footer>Intervals are for the true response, without measurement noise, and assume that the model fits.
Made by subsetlab {__version__}.</footer>
<script>{get_plotlyjs()}</script>
<script>{_DRAW}</script>
</body>
</html>
"""
