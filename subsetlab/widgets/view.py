"""What the widgets share: their scripts and style, and the way that a browser asks for new values."""

from functools import cache
from importlib.resources import files
from typing import Any

import anywidget
import traitlets


@cache
def static(*names: str) -> str:
    """The text of files in `static/`, joined. A widget's module cannot import a file beside it."""
    return "\n".join((files("subsetlab.widgets") / "static" / name).read_text("utf-8") for name in names)


class ControlsView(anywidget.AnyWidget):
    """A widget that shows controls.

    The browser puts in `_request` all the changes that are not yet answered, with a serial number.
    While the kernel is busy ipywidgets keeps only the last request, so a drag never queues up.
    The answer is the new `_state`, with the same number in `_answered`.
    """

    _css = static("widgets.css")
    _is_remark = False  # a "Try it" or a question, which can wait until the plots are on their way
    _request = traitlets.Dict().tag(sync=True, echo_update=False)
    _answered = traitlets.Any(0).tag(sync=True)
    _state = traitlets.Dict().tag(sync=True)

    def _change(self, wanted: dict[str, Any]) -> None:
        raise NotImplementedError

    @traitlets.observe("_request")
    def _on_request(self, _: object) -> None:
        wanted = self._request.get("values")
        with self.hold_sync():
            if isinstance(wanted, dict):
                self._change(wanted)
            self._answered = self._request.get("serial")
