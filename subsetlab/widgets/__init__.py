"""What a notebook wires together: `Controls`, plots that are `live`, a `try_it`, and questions to `ask`."""

from subsetlab.widgets.catalog import PRESETS, top_level
from subsetlab.widgets.controls import Controls
from subsetlab.widgets.kinds import Choice, Groups, Items, Picks, Slider, Steps, Toggles
from subsetlab.widgets.plot import LivePlot, live
from subsetlab.widgets.question import ask
from subsetlab.widgets.tip import try_it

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
