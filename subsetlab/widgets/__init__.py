"""What a notebook wires together: `Controls`, plots that are `live`, and questions to `ask`."""

from subsetlab.widgets.catalog import PRESETS, top_level
from subsetlab.widgets.controls import Controls
from subsetlab.widgets.kinds import Choice, Items, Picks, Slider, Toggles
from subsetlab.widgets.plot import LivePlot, live
from subsetlab.widgets.question import ask

__all__ = [
    "PRESETS",
    "Choice",
    "Controls",
    "Items",
    "LivePlot",
    "Picks",
    "Slider",
    "Toggles",
    "ask",
    "live",
    "top_level",
]
