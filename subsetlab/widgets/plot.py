"""A plot that follows the controls. All plots on a page share one copy of plotly.js."""

import html
import json
import logging
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from functools import partial
from importlib.resources import files
from typing import Any

import plotly.graph_objects as go
import traitlets
from IPython.display import display

from subsetlab.widgets import host
from subsetlab.widgets.controls import Controls
from subsetlab.widgets.stills import Still
from subsetlab.widgets.view import ControlsView, static

Draw = Callable[..., go.Figure | Iterator[go.Figure]]

_REST = 0.25  # seconds for which the controls must be still before a simulation starts


def _to_json(figure: go.Figure) -> str:
    """Plotly copies a figure and searches it for arrays first, which one of plain lists can be spared."""
    contents = {"data": figure._data, "layout": figure._layout}
    try:
        return json.dumps(contents, allow_nan=False, separators=(",", ":"))
    except (TypeError, ValueError):
        return figure.to_json(validate=False)


class LivePlot(ControlsView):
    """A Plotly figure with its title, legend and live sentence, and buttons that save it.

    `show` draws a figure. Given an iterator of figures, it draws the first at once and the others in the
    background, until the next call to `show` makes them stale.
    """

    _esm = static("dom.js", "requests.js", "controls.js", "links.js", "legend.js", "export.js", "plot.js")
    _figure = traitlets.Unicode().tag(sync=True)
    _busy = traitlets.Bool(False).tag(sync=True)
    _problem = traitlets.Unicode().tag(sync=True)
    _has_still = traitlets.Bool(False).tag(sync=True)

    def __init__(self) -> None:
        super().__init__()
        self.figure: go.Figure | None = None
        self._frames: Iterator[go.Figure] | None = None
        self._shown_at = 0.0
        self._on_screen = False
        self._still: Still | None = None
        self._lock = threading.RLock()
        self.on_msg(self._on_message)

    def __repr__(self) -> str:
        figure = getattr(self, "figure", None)  # ipywidgets may ask before there is one
        title = figure.layout.title.text if figure else None
        return html.unescape(title or "A live plot")

    def show(self, figures: go.Figure | Iterator[go.Figure]) -> None:
        frames = figures if isinstance(figures, Iterator) else None
        self._frames = None
        first = figures if frames is None else next(frames)
        with self._lock:
            self._frames = frames
            self._shown_at = time.monotonic()
            self._put(first)
            self._schedule(frames)

    def close(self) -> None:
        self._frames = None
        super().close()

    def _display(self) -> None:
        """Show the plot in the running cell. In an editor, also leave a figure for the saved notebook."""
        display(self)
        if host.is_editor() and self.figure is not None:
            self._still = Still(self.figure)
            self._has_still = True

    def _finish(self) -> None:
        """Compute the simulation to its end here and now, for a host that stores figures."""
        if self._frames is not None:
            last = deque(self._frames, maxlen=1)
            self._frames = None
            self._put(last.pop() if last else None)

    def _keep_stored(self) -> None:
        """Neither simulate nor send this setting's figure, which the browser has from such a host."""
        self._frames = None
        self._busy = False
        self._figure = ""

    def _put(self, figure: go.Figure | None, problem: str = "") -> None:
        with self.hold_sync():
            if figure is not None:
                self.figure = figure
                self._figure = _to_json(figure)
            self._busy = self._frames is not None
            self._problem = problem

    def _fail(self, error: Exception) -> None:
        logging.getLogger("subsetlab").error("A plot could not be drawn.", exc_info=error)
        with self._lock:
            self._frames = None
            self._put(None, f"This plot could not be redrawn. {error}")

    def _schedule(self, frames: Iterator[go.Figure] | None) -> None:
        # Until a browser shows the plot, a simulation would only delay the page.
        if frames is not None and self._on_screen:
            host.in_background(partial(self._advance, frames), not_before=self._shown_at + _REST)

    def _advance(self, frames: Iterator[go.Figure]) -> None:
        """Compute one more frame, then queue up again, so that the plots of a page take turns."""
        if frames is not self._frames:
            return
        try:
            figure = next(frames, None)
        except Exception as error:
            if frames is self._frames:
                self._fail(error)
            return
        with self._lock:
            if frames is self._frames:
                self._frames = None if figure is None else frames
                self._put(figure)
                self._schedule(self._frames)

    def _on_message(self, _: object, message: object, buffers: object) -> None:
        if message == "plotly.js":
            script = files("plotly") / "package_data" / "plotly.min.js"
            self.send("plotly.js", buffers=[script.read_bytes()])
        elif message == "on screen" and not self._on_screen:
            with self._lock:
                self._on_screen = True
                self._schedule(self._frames)
        elif isinstance(message, dict) and "png" in message and self._still and self.figure:
            self._still.replace(self.figure, str(message["png"]))


class NamedPlot(LivePlot):
    """A plot that `?only=NAME` can show alone. It carries the controls that the function `takes`."""

    def __init__(self, controls: Controls, name: str, takes: Callable[..., Any]) -> None:
        super().__init__()
        self.controls = controls
        self._name = name
        self._uses = list(controls._inputs(takes))
        controls._follow(self, name)
        controls._add_plot(name, self._uses)
        self.refresh()

    @property
    def _asleep(self) -> bool:
        """Whether another plot fills the window."""
        return self.controls._only not in ("", self._name)

    def refresh(self) -> None:
        self._state = {
            "name": self._name if host.is_page() else "",
            "alone": self.controls._only == self._name,
            "asleep": self._asleep,
            "controls": [] if self._asleep else self.controls._strip(self._name, self._uses),
        }

    def _change(self, wanted: dict[str, Any]) -> None:
        self.controls._change(wanted)


class _FollowingPlot(NamedPlot):
    """A plot that draws itself again when one of its controls has moved."""

    def __init__(self, controls: Controls, draw: Draw) -> None:
        self._draw = draw
        self._drawn_for: dict[str, Any] | None = None
        self._in_cell = True
        super().__init__(controls, draw.__name__, draw)
        self._in_cell = False

    def refresh(self) -> None:
        inputs = self.controls._inputs(self._draw)
        with self._lock, self.hold_sync():  # the figure and its controls travel in one message
            if inputs != self._drawn_for and not self._asleep:
                self._redraw()
                self._drawn_for = inputs
            super().refresh()

    def _redraw(self) -> None:
        try:
            self.show(self.controls._call(self._draw))
        except Exception as error:
            if self._in_cell:  # which can show the traceback
                raise
            self._fail(error)


def live(controls: Controls) -> Callable[[Draw], LivePlot]:
    """Decorate a function that returns a figure: show it, and redraw it when its arguments change.

    The arguments are named after controls, or are `setting`, the domain `J` or the items' `names`.
    A function that yields figures has its first drawn at once, and the rest computed in the background.
    A click on a point moves the controls named in its trace's `meta["sets"]` to the point's `customdata`.
    With `?only=` and the function's name in the address, the plot fills the window.
    """

    def decorate(draw: Draw) -> LivePlot:
        plot = _FollowingPlot(controls, draw)
        plot._display()
        return plot

    return decorate
