"""What a notebook wires together: `Controls`, plots that are `live`, a `try_it`, and questions to `ask`."""

from typing import TYPE_CHECKING

from subsetlab import _lazy
from subsetlab.widgets.catalog import PRESETS, top_level
from subsetlab.widgets.controls import Controls
from subsetlab.widgets.kinds import Choice, Groups, Items, Picks, Slider, Steps, Toggles
from subsetlab.widgets.plot import LivePlot, live
from subsetlab.widgets.question import ask
from subsetlab.widgets.tip import try_it

# Few pages need these, so they are imported on first use. Editors and type checkers read these imports.
if TYPE_CHECKING:
    from subsetlab.widgets import sheet, upload  # noqa: F401
else:
    __getattr__, __dir__ = _lazy.attach(__name__)

__all__ = [
    "PRESETS",
    "Choice",
    "Controls",
    "Groups",
    "Items",
    "LivePlot",
    "Picks",
    "Slider",
    "Steps",
    "Toggles",
    "ask",
    "live",
    "top_level",
    "try_it",
]
