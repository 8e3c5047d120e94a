"""A drop zone with menus, and the plots and texts that follow its analysis. A file lives in memory only."""

import logging
from collections.abc import Callable
from pathlib import PurePath
from typing import Any, ClassVar

import anywidget
import plotly.graph_objects as go
import traitlets
from IPython.display import display

from subsetlab import limits
from subsetlab.data import Unclear, export
from subsetlab.data.analysis import Analysis, analyse
from subsetlab.data.reading._form import Form
from subsetlab.plots import report
from subsetlab.widgets.controls import Controls
from subsetlab.widgets.host import running_cell
from subsetlab.widgets.plot import LivePlot
from subsetlab.widgets.view import ControlsView, static

__all__ = ["Upload"]

Draw = Callable[[Analysis], go.Figure | str]


class _Text(anywidget.AnyWidget):
    """HTML from `plots.report`. Unlike ipywidgets' own, it does not take a name with $ for mathematics."""

    _esm = """export default { render({ model, el }) {
      const show = () => (el.innerHTML = model.get("_html"));
      el.classList.add("sl-text");
      model.on("change:_html", show);
      show();
    } };"""
    _css = report.style()
    _html = traitlets.Unicode().tag(sync=True)

    def show(self, html: str) -> None:
        self._html = html


class Upload(ControlsView):
    """Analyse the file that the reader drops, and until then the CSV bytes that `example` returns.

    `example` takes controls by name, as a live function does. The control `goal`, "high" or "low", says
    which responses are better. `analysis` is the present result, or None while there is none.
    """

    _esm = static("dom.js", "requests.js", "controls.js", "upload.js")
    _css = static("widgets.css", "upload.css")
    _by_cell: ClassVar[dict[str, "Upload"]] = {}

    def __init__(self, controls: Controls, example: Callable[..., bytes]) -> None:
        super().__init__()
        self.controls, self._example = controls, example
        self.analysis: Analysis | None = None
        self._name, self._form = "", Form(b"")  # No name means the example.
        self._arrived = b""
        self._analysed: object = None
        self._views: dict[str, tuple[Draw, Any]] = {}
        if cell := running_cell():  # When its cell is run again, the views below follow the new one.
            self._views = self._by_cell.get(cell, self)._views
            self._by_cell[cell] = self
        controls._follow(self, example.__name__)
        self.on_msg(self._on_message)
        self.refresh()

    def show(self, draw: Draw) -> None:
        """Display what `draw` makes of the analysis, a figure or HTML, and keep it up to date."""
        if self.analysis is None:
            raise ValueError("There is no analysis to show yet. Answer the question under the drop zone.")
        drawn = draw(self.analysis)
        view: Any = _Text() if isinstance(drawn, str) else LivePlot()
        view.show(drawn)
        key = f"{running_cell() or id(view)} {draw.__name__}"
        if key in self._views:
            self._views[key][1].close()
        self._views[key] = draw, view
        display(view)

    def refresh(self) -> None:
        source = self._name or self.controls._inputs(self._example)
        wanted = (source, self.controls["goal"], dict(self._form.chosen))
        if wanted == self._analysed:
            return
        self._analysed, self.analysis, problem, asked = wanted, None, "", ""
        try:
            if not self._name:
                self._form = Form(self.controls._call(self._example))
            analysis = analyse(self._form.read(), minimize=self.controls["goal"] == "low")
            for draw, view in self._views.values():
                view.show(draw(analysis))
            self.analysis = analysis
        except Unclear as error:
            problem, asked = f"{error.problem} Choose below.", error.argument
        except ValueError as error:
            problem = str(error)
        except Exception as error:
            logging.getLogger("subsetlab").exception("A table could not be analysed.")
            problem = f"This table could not be analysed ({type(error).__name__})."
        for _, view in self._views.values():  # An earlier answer must not pass for this file's.
            view.layout.display = "none" if problem else None
        self._state = {
            "name": self._name,
            "limit": limits.MAX_UPLOAD_BYTES,
            "preview": self._form.preview(),
            "controls": self._form.menus if self._name else [],
            "problem": problem,
            "asked": asked,
        }

    def _change(self, wanted: dict[str, Any]) -> None:
        """The bytes of a file come in a message of their own, and then its name here."""
        if "file" in wanted:
            name = str(wanted["file"])[:200]
            if self._arrived or name != self._name:
                self._name, self._form, self._arrived, self._analysed = name, Form(self._arrived), b"", None
        else:
            self._form.choose(wanted)
        self.refresh()

    def _on_message(self, _: object, message: object, buffers: list[memoryview]) -> None:
        stem = PurePath(self._name).stem or "simulated-example"
        if message == "file" and buffers:
            self._arrived = bytes(buffers[0])
        elif message == "table" and not self._name:
            self.send(f"{stem}.csv", [self._form.data])
        elif message == "predictions" and self.analysis:
            self.send(f"{stem}-predictions.csv", [export.predictions_csv(self.analysis)])
        elif message == "report" and self.analysis:
            html = report.as_html(self.analysis, self._name or "A simulated example")
            self.send(f"{stem}-report.html", [html.encode(errors="replace")])
