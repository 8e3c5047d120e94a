"""The controls and presets that pages share. The names end up in links, so they are permanent."""

from typing import Any

from subsetlab.stories import STORIES
from subsetlab.widgets.kinds import Choice, Control, Seed, Slider, Values


def top_level(values: Values) -> int:
    """m = min(k, d − k), as the upper limit of a slider."""
    return min(values["k"], values["d"] - values["k"])


SETTING = ("d", "k", "s", "B", "sigma", "n")

CARRIED = (*SETTING, "story", "seed")
"""What every page understands in its address, so that a teacher's link can hold it from page to page."""

CATALOG: dict[str, Control] = {
    control.name: control
    for control in (
        Slider("d", "items in all", 12, 2, 100, symbol="d"),
        Slider("k", "items chosen", 4, 1, lambda values: values["d"] - 1, symbol="k"),
        Slider("s", "smoothness", 1.0, 0.1, 6, symbol="s", step=0.1),
        Slider("B", "signal budget", 1.0, 0.01, 1000, symbol="B", log=True),
        Slider("sigma", "noise level", 0.5, 0.001, 10, symbol="σ", log=True),
        Slider("n", "observations", 320, 2, 10**6, symbol="n", log=True),
        Choice("story", "the items are", "toppings", {story: story for story in (*STORIES, "numbers")}),
        Seed("seed", "seed", 0, 0, 2**32 - 1),
        Slider("D", "levels fitted", 2, 1, top_level, symbol="D"),
    )
}

# The domain and the noise of the paper's Appendix A, with one of its sample sizes. It fixes no s or B.
_PAPER = {"d": 12, "k": 4, "s": 1, "B": 1, "sigma": 0.5, "n": 320}

PRESETS: dict[str, dict[str, Any]] = {
    "The paper’s setting": _PAPER,
    "3 drugs of 20": _PAPER | {"d": 20, "k": 3, "n": 400, "story": "drugs"},
    "5 players of 15": _PAPER | {"d": 15, "k": 5, "s": 2, "sigma": 2, "n": 1000, "story": "players"},
    "Little noise, small n": _PAPER | {"sigma": 0.01, "n": 100},
    "10²⁹ subsets": _PAPER | {"d": 100, "k": 50, "s": 3, "n": 10**6},
}
