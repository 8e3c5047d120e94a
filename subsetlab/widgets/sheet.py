"""A button that saves a sheet of subsets to measure, under the reader's own names for the items."""

from collections import Counter
from collections.abc import Callable, Iterable
from typing import Any

from IPython.display import display

from subsetlab.data.sheet import blank_sheet
from subsetlab.widgets.controls import Controls
from subsetlab.widgets.download import download
from subsetlab.widgets.view import ControlsView, static
from subsetlab.words import count

__all__ = ["sheet"]

Plan = Callable[..., Iterable[Iterable[int]]]


class Sheet(ControlsView):
    """The plan is computed only when the reader asks for the file, so it may be slow."""

    _esm = static("dom.js", "requests.js", "download.js", "sheet.js")
    _css = static("widgets.css", "sheet.css")

    def __init__(self, controls: Controls, plan: Plan) -> None:
        super().__init__()
        self.controls = controls
        self._plan = plan
        self._typed: list[str] = []
        self._saved: object = None  # the mark of the last request for a file
        controls._inputs(plan)  # a misspelt argument is an error now, and not at the first click
        controls._follow(self, plan.__name__)
        self.refresh()

    def __repr__(self) -> str:
        return "A button that saves the sheet. Run the notebook to use it."

    def text(self) -> str:
        """The sheet at the present setting, as CSV."""
        names = self._names()
        return blank_sheet([names[item] for item in subset] for subset in self.controls._call(self._plan))

    def refresh(self) -> None:
        controls = self.controls
        try:
            self._names()
            problem = ""
        except ValueError as error:
            problem = str(error)
        self._state = {
            "summary": f"{count(controls['n'], 'row')}, each with {controls['k']} of {controls['d']} items",
            "examples": "\n".join(controls["names"]),
            "problem": problem,
        }

    def _names(self) -> list[str]:
        """Those that the reader typed, or else the story's."""
        names = self._typed or self.controls["names"]
        d = self.controls["d"]
        if len(names) != d:
            raise ValueError(f"You have typed {count(len(names), 'name')}, but the plan is for {d} items.")
        commonest, times = Counter(names).most_common(1)[0]
        if times > 1:
            raise ValueError(f"The name {commonest!r} comes more than once.")
        blank_sheet([names])  # which refuses a name that would not survive a spreadsheet
        return names

    def _change(self, wanted: dict[str, Any]) -> None:
        if "names" in wanted:
            self._take_names(str(wanted["names"]))
        self.refresh()
        # A request can come twice, if its answer was lost.
        if wanted.get("save", self._saved) != self._saved:
            self._saved = wanted["save"]
            if not self._state["problem"]:
                download(self, "plan.csv", self.text().encode())

    def _take_names(self, text: str) -> None:
        """Read one name a line, and move d to their number."""
        self._typed = [line.strip() for line in text.splitlines() if line.strip()]
        if len(self._typed) > self.controls["k"]:
            self.controls._change(self.controls._visible({"d": len(self._typed)}))


def sheet(controls: Controls) -> Callable[[Plan], Sheet]:
    """Decorate a function that returns n subsets: show a button that saves them as a sheet to fill in.

    The function takes its arguments from the controls, as one marked `live` does.
    """

    def decorate(plan: Plan) -> Sheet:
        button = Sheet(controls, plan)
        display(button)
        return button

    return decorate
