"""An analysis as HTML: the parts that the page shows, and a report that needs no network.

Every text passes through `escape`, so a name stays text.
"""

from html import escape
from importlib.resources import files

import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from subsetlab import __version__
from subsetlab.data.analysis import Analysis
from subsetlab.data.export import summary as say
from subsetlab.data.export.cards import (
    adjustments,
    best,
    blind_spots,
    card,
    overview,
    paragraph,
    summary,
    table,
    to_measure,
)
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


def _plot(figure: go.Figure, *numbers: say.Rows) -> str:
    title = figure.layout.meta["title"]
    caption = figure.layout.meta["caption"]
    described = escape(figure.to_json(validate=False))
    graph = f'<div role="img" aria-label="{escape(title)}" data-figure="{described}"></div>'
    tables = (
        f"<details><summary>The numbers</summary>{table(rows)}</details>" for rows in numbers if rows[1:]
    )
    return card(title, graph, paragraph(caption), *tables)


def as_html(analysis: Analysis, name: str) -> str:
    """One self-contained page, with its plots.

    Parameters
    ----------
    analysis : Analysis
    name : str
        The title, such as the name of the table's file.

    Returns
    -------
    str
    """
    a = analysis
    items = _plot(data.item_effects(a), say.item_rows(a, say.ranked_items(a, a.d)))
    pairs = _plot(data.pair_effects(a), say.pair_rows(a, say.observed_pairs(a).head(100)))
    units = say.on_scale(a) or " in the units of the response"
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
effect is what its two items do together beyond that. All are{units}.</p>
<div class="sl-two">{items}{pairs}</div>
{adjustments(a)}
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
