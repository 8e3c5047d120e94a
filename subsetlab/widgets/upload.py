"""A drop zone with menus, and the plots and texts that follow its analysis. A file lives in memory only."""

import base64
import html
import logging
import re
from collections.abc import Callable, Iterable
from pathlib import PurePath
from typing import Any, ClassVar

import anywidget
import openpyxl  # noqa: F401  (a site carries what a page imports, and a workbook may come at any time)
import plotly.graph_objects as go
import traitlets
from IPython.display import display

from subsetlab import limits
from subsetlab.data import Unclear, export
from subsetlab.data.analysis import Analysis, analyse
from subsetlab.data.reading import Caution
from subsetlab.data.reading._caution import Remedy
from subsetlab.data.reading._form import Form, label
from subsetlab.plots import report
from subsetlab.widgets.controls import Controls
from subsetlab.widgets.download import PIECE_BYTES, download
from subsetlab.widgets.host import has_server, running_cell
from subsetlab.widgets.plot import NamedPlot
from subsetlab.widgets.view import ControlsView, static

__all__ = ["Upload"]

Draw = Callable[[Analysis], go.Figure | str]

_NAME_LETTERS = 200  # The name of a file comes from the browser, and is cut to this length.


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

    def __repr__(self) -> str:
        """The words alone, for a notebook that is read with no kernel."""
        return html.unescape(" ".join(re.sub("<[^>]*>", " ", self._html).split()))

    def show(self, markup: str) -> None:
        self._html = markup

    def _display(self) -> None:
        display(self)


def _notice(text: str, remedies: Iterable[Remedy] = ()) -> dict[str, Any]:
    """A sentence for the browser, with a button for each remedy."""
    return {
        "text": text,
        "remedies": [{"label": label(remedy), "remedy": dict(remedy)} for remedy in remedies],
    }


class _Arrival:
    """The pieces of one file, which the browser sends as base64 text under one serial number."""

    def __init__(self, serial: object = None) -> None:
        self.serial = serial
        self.content = bytearray()


class Upload(ControlsView):
    """A drop zone that analyses the reader's file, and until there is one an example.

    Parameters
    ----------
    controls : Controls
        Its control `goal`, "high" or "low", says which responses are better.
    example : callable
        Returns the bytes of a CSV file. It takes controls by name, as a live function does.

    Attributes
    ----------
    analysis : Analysis or None
        The present result, or None while the table cannot be read.
    """

    _esm = static("dom.js", "requests.js", "controls.js", "download.js", "upload.js")
    _css = static("widgets.css", "upload.css")
    _by_cell: ClassVar[dict[str, "Upload"]] = {}

    def __init__(self, controls: Controls, example: Callable[..., bytes]) -> None:
        super().__init__()
        self.controls = controls
        self.analysis: Analysis | None = None
        self._example = example
        self._example_inputs: dict[str, Any] | None = None  # those from which the form's data were made
        self._name = ""  # No name means the example.
        self._form = Form(b"")
        self._arrival = _Arrival()
        self._file: dict[str, Any] | None = None  # its serial number, name and size, from the browser
        self._analysed: object = None
        self._views: dict[str, tuple[Draw, _Text | NamedPlot]] = {}
        cell = running_cell()
        if cell:  # When its cell is run again, the views below follow the new one.
            self._views = self._by_cell.get(cell, self)._views
            self._by_cell[cell] = self
        controls._follow(self, example.__name__)
        self.on_msg(self._on_message)
        self.refresh()

    def __repr__(self) -> str:
        return "A drop zone for your table. Run the notebook to use it."

    def show(self, draw: Draw) -> None:
        """Display what `draw` makes of the analysis, a figure or HTML, and keep it up to date.

        With `?only=` and the name of `draw` in the address, its figure fills the window.
        """
        if self.analysis is None:
            raise ValueError("There is no analysis to show yet. Answer the question under the drop zone.")
        drawn = draw(self.analysis)
        view = _Text() if isinstance(drawn, str) else NamedPlot(self.controls, draw.__name__, self._example)
        view.show(drawn)
        key = f"{running_cell() or id(view)} {draw.__name__}"
        if key in self._views:
            self._views[key][1].close()
        self._views[key] = (draw, view)
        view._display()

    def refresh(self) -> None:
        """Analyse the table again, if it or a choice about it has changed."""
        if not self._name and self._example_inputs != self.controls._inputs(self._example):
            self._example_inputs = self.controls._inputs(self._example)
            self._form = Form(self.controls._call(self._example))
            self._analysed = None
        if self._choices() == self._analysed:
            return
        outcome = self._analyse()
        self._analysed = self._choices()
        for _, view in self._views.values():  # An earlier answer must not pass for this file's.
            view.layout.display = None if self.analysis else "none"
        has_menus = self._name or any(self._form.chosen.values())
        self._state = {
            "name": self._name,
            "limit": limits.MAX_UPLOAD_BYTES,
            "hasServer": has_server(),
            "pieceBytes": PIECE_BYTES,
            "preview": self._form.preview(),
            "controls": self._form.menus if has_menus else [],
            "problem": None,
            "asked": "",
            "warnings": [],
        } | outcome

    def _choices(self) -> object:
        return self.controls["goal"], dict(self._form.chosen)

    def _analyse(self) -> dict[str, Any]:
        """Redraw the views. Returns what the reader has to be told: a problem, or any warnings."""
        self.analysis = None
        try:
            if self._file and len(self._form.data) != self._file["size"]:
                raise ValueError("Part of the file was lost on its way to the server. Drop it again.")
            analysis = analyse(self._form.read(), minimize=self.controls["goal"] == "low")
            for draw, view in self._views.values():
                view.show(draw(analysis))
        except Unclear as error:
            problem = _notice(f"{error.problem} Choose below.", error.remedies)
            return {"problem": problem, "asked": error.argument}
        except ValueError as error:
            return {"problem": _notice(str(error))}
        except Exception as error:
            logging.getLogger("subsetlab").exception("A table could not be analysed.")
            return {"problem": _notice(f"This table could not be analysed ({type(error).__name__}).")}
        self.analysis = analysis
        cautions = [text if isinstance(text, Caution) else Caution(text) for text in analysis.warnings]
        return {"warnings": [_notice(caution.problem, caution.remedies) for caution in cautions]}

    def _change(self, wanted: dict[str, Any]) -> None:
        """The pieces of a file come in messages of their own, and then its description here."""
        if "file" not in wanted:
            self._form.choose({name: value for name, value in wanted.items() if name != "remedy"})
            self._form.apply(wanted.get("remedy", {}))
        elif wanted["file"] != self._file:  # A request can come twice, if its answer was lost.
            self._take(wanted["file"])
        self.refresh()

    def _take(self, file: dict[str, Any] | None) -> None:
        """Turn to the file that has arrived, or with None back to the example."""
        content = bytes(self._arrival.content)
        is_whole = file and (file["serial"], file["size"]) == (self._arrival.serial, len(content))
        self._file = file
        self._name = str(file["name"])[:_NAME_LETTERS] if file else ""
        self._form = Form(content if is_whole else b"")
        self._arrival = _Arrival()
        self._example_inputs = None
        self._analysed = None

    def _on_message(self, _: object, message: object, buffers: list[memoryview]) -> None:
        stem = PurePath(self._name).stem or "simulated-example"
        if isinstance(message, dict):
            if message["serial"] != self._arrival.serial:
                self._arrival = _Arrival(message["serial"])
            if message["start"] == len(self._arrival.content):  # A piece can come twice too.
                self._arrival.content += base64.b64decode(message["piece"])
        elif message == "table" and not self._name:
            download(self, f"{stem}.csv", self._form.data)
        elif message == "predictions" and self.analysis:
            download(self, f"{stem}-predictions.csv", export.predictions_csv(self.analysis))
        elif message == "report" and self.analysis:
            page = report.as_html(self.analysis, self._name or "A simulated example")
            download(self, f"{stem}-report.html", page.encode(errors="replace"))
