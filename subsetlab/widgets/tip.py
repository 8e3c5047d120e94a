"""A "Try it": steps for the reader, and a button that sets the point from which they start."""

from typing import Any

import traitlets
from IPython.display import display

from subsetlab.widgets.controls import Controls
from subsetlab.widgets.view import ControlsView, static


class Tip(ControlsView):
    _esm = static("dom.js", "requests.js", "tip.js")
    _is_remark = True
    _text = traitlets.Unicode().tag(sync=True)

    def __init__(self, controls: Controls, text: str, values: dict[str, Any]) -> None:
        super().__init__(_text=text)
        self.controls = controls
        self._values = values
        controls._follow(self, text)
        self.refresh()

    def __repr__(self) -> str:
        return f"Try it. {self._text}"

    def start(self) -> None:
        """Move the controls to the starting point, as the button does."""
        controls = self.controls
        controls._change(controls._visible(controls._start(self._values)))

    def refresh(self) -> None:
        controls = self.controls
        start = controls._start(self._values)
        away = [name for name in controls._own if controls[name] != start[name]]
        fixed = [name for name in away if name in controls._link.hidden]
        self._state = {"at_start": away == fixed, "fixed": [controls._label(name) for name in fixed]}

    def _change(self, wanted: dict[str, Any]) -> None:
        self.start()


def try_it(controls: Controls, text: str, /, **start: Any) -> None:
    """Show steps for the reader, with a button that sets the point from which they start.

    Parameters
    ----------
    controls : Controls
    text : str
        The steps. What stands between asterisks is in italics, as a symbol should be: "Raise *n*."
    **start
        The values from which the steps start. Other controls return to the page's own setting.
    """
    display(Tip(controls, text, start))
