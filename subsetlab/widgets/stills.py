"""What a saved notebook keeps of its live plots, for a viewer with no kernel. A page keeps nothing."""

import json

import plotly.graph_objects as go
from IPython.display import display

from subsetlab.widgets import host

# JupyterLab writes "model not found" where a widget's kernel has gone. This says what to do instead.
_STYLE = """<style class="sl-saved">
.jp-Notebook:has(.sl-saved) .jp-OutputArea-output.jupyter-widgets:not(:has(*), :empty) {
  visibility: hidden; height: 1.6em; overflow: hidden;
}
.jp-Notebook:has(.sl-saved) .jp-OutputArea-output.jupyter-widgets:not(:has(*), :empty)::before {
  content: "Run the notebook to make this live."; display: block; visibility: visible; line-height: 1.6;
  color: var(--jp-ui-font-color2);
}
</style>"""


def explain_saved_widgets() -> None:
    if host.is_editor():
        display({"text/html": _STYLE, "text/plain": ""}, raw=True)


class Still:
    """An output below a live plot, which the plot hides for as long as it lives.

    It starts as a Plotly figure, which JupyterLab draws. A browser that shows the plot then sends pictures
    of it, which follow the controls, and which any viewer draws, GitHub included.
    """

    def __init__(self, figure: go.Figure) -> None:
        drawing = {"application/vnd.plotly.v1+json": json.loads(figure.to_json(validate=False))}
        self._output = display(drawing | _sentence(figure), raw=True, display_id=True)

    def replace(self, figure: go.Figure, png: str) -> None:
        """Keep a picture of `figure`, given in base 64."""
        self._output.update({"image/png": png} | _sentence(figure), raw=True)


def _sentence(figure: go.Figure) -> dict[str, str]:
    meta = figure.layout.meta
    return {"text/plain": meta.get("caption", "") if isinstance(meta, dict) else ""}
