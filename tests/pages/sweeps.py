"""Pages run without a browser, over many settings, so that tests can check what their sentences claim."""

import math
from collections import deque

import numpy as np

from subsetlab.widgets import Choice, Slider
from tests.pages.test_notebooks import page_code


def run(name):
    """The variables of a page once its cells have run: `controls`, and each plot and question by name."""
    variables = {}
    exec(page_code(name), variables)
    return variables


def settings(controls, count, seed=0, most_items=100):
    """Seeded values for every slider and choice of a page. Half of the domains are small enough to list."""
    rng = np.random.default_rng(seed)
    for i in range(count):
        values = {}
        for name, kind in controls._kinds.items():
            if name == "d":
                values[name] = int(rng.integers(2, (most_items if i % 2 else min(most_items, 10)) + 1))
            elif isinstance(kind, Slider):
                values[name] = kind.nearest(_position(kind, values, rng), values)
            elif isinstance(kind, Choice):
                values[name] = str(rng.choice(list(kind.options)))
        yield values


def _position(slider, values, rng):
    low, high = slider.limits(values)
    if slider.log:
        return float(f"{math.exp(rng.uniform(math.log(low), math.log(high))):.2g}")
    steps = round((high - low) / slider.step)
    return round(low + slider.step * int(rng.integers(steps + 1)), 10)


def finished(plot):
    """The plot's figure once its simulation has ended."""
    for figure in deque(plot._frames or [], maxlen=1):
        plot.show(figure)
    return plot.figure


def caption(figure):
    return figure.layout.meta["caption"]


def inside(figure, x, y):
    """Whether a point lies within the ranges of the axes. None stands for any place along an axis."""
    for axis, value in ((figure.layout.xaxis, x), (figure.layout.yaxis, y)):
        if axis.range is None or value is None:
            continue
        if axis.type == "log" and value <= 0:
            return False
        place = math.log10(value) if axis.type == "log" else value
        if not min(axis.range) - 1e-6 <= place <= max(axis.range) + 1e-6:
            return False
    return True
