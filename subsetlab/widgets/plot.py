"""A plot that follows the controls. All plots on a page share one copy of plotly.js."""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from importlib.resources import files
from typing import Any

import plotly.graph_objects as go
import traitlets
from IPython.display import display

from subsetlab.widgets.controls import Controls
from subsetlab.widgets.view import ControlsView, static

Draw = Callable[..., go.Figure | Iterator[go.Figure]]

_REST = 0.25  # seconds for which the controls must be still before a simulation starts
_background = ThreadPoolExecutor(max_workers=1, thread_name_prefix="subsetlab")


class LivePlot(ControlsView):
    """A Plotly figure with its title, legend and live sentence, and buttons that save it.

    `show` draws a figure. Given an iterator of figures, it draws the first at once and the others from a
    background thread, until the next call to `show` makes them stale.
    """

    _esm = static("controls.js", "export.js", "plot.js")
    _figure = traitlets.Unicode().tag(sync=True)
    _busy = traitlets.Bool(False).tag(sync=True)
    _problem = traitlets.Unicode().tag(sync=True)

    def __init__(self) -> None:
        super().__init__()
        self.figure: go.Figure | None = None
        self._frames: Iterator[go.Figure] | None = None
        self._shown_at = 0.0
        self._on_screen = False
        self._lock = threading.RLock()
        self.on_msg(self._on_message)

    def show(self, figures: go.Figure | Iterator[go.Figure]) -> None:
        frames = figures if isinstance(figures, Iterator) else None
        self._frames = None
        first = figures if frames is None else next(frames)
        with self._lock:
            self._frames, self._shown_at = frames, time.monotonic()
            self._put(first)
            self._schedule(frames)

    def close(self) -> None:
        self._frames = None
        super().close()

    def _put(self, figure: go.Figure | None, problem: str = "") -> None:
        with self.hold_sync():
            if figure is not None:
                self.figure, self._figure = figure, figure.to_json(validate=False)
            self._busy, self._problem = self._frames is not None, problem

    def _fail(self, error: Exception) -> None:
        logging.getLogger("subsetlab").error("A plot could not be drawn.", exc_info=error)
        with self._lock:
            self._frames = None
            self._put(None, f"This plot could not be redrawn. {error}")

    def _schedule(self, frames: Iterator[go.Figure] | None) -> None:
        # Until a browser shows the plot, a simulation would only delay the page.
        if frames is not None and self._on_screen:
            _background.submit(self._advance, frames)

    def _advance(self, frames: Iterator[go.Figure]) -> None:
        """Compute one more frame, then queue up again, so that the plots of a page take turns."""
        if frames is self._frames:
            time.sleep(max(0, self._shown_at + _REST - time.monotonic()))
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


class _FollowingPlot(LivePlot):
    def __init__(self, controls: Controls, draw: Draw) -> None:
        super().__init__()
        self.controls, self._draw = controls, draw
        self._drawn_for: dict[str, Any] | None = None
        self._key = controls._follow(self, draw)
        self.refresh()

    def refresh(self) -> None:
        inputs = self.controls._inputs(self._draw)
        if inputs != self._drawn_for:
            try:
                self.show(self.controls._call(self._draw))
            except Exception as error:
                if self._drawn_for is None:  # the cell is still running, and can show the traceback
                    raise
                self._fail(error)
            self._drawn_for = inputs
        self._state = {"controls": self.controls._strip(self._key, inputs)}

    def _change(self, wanted: dict[str, Any]) -> None:
        self.controls._change(wanted)


def live(controls: Controls) -> Callable[[Draw], LivePlot]:
    """Decorate a function that returns a figure: show it, and redraw it when its arguments change.

    The arguments are named after controls, or are `setting`, the domain `J` or the items' `names`.
    A function that yields figures has its first drawn at once, and the rest computed in the background.
    A click on a point moves the controls named in its trace's `meta["sets"]` to the point's `customdata`.
    """

    def decorate(draw: Draw) -> LivePlot:
        plot = _FollowingPlot(controls, draw)
        display(plot)
        return plot

    return decorate
