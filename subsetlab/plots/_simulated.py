"""How a simulation appears: as means with 95% intervals, or as one sentence on what was left out."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from subsetlab import simulate
from subsetlab.plots import theme
from subsetlab.trials import Run

SIZES = np.unique(np.geomspace(2, 1e6, 58).round()).astype(int).tolist()
"""The sample sizes at which a curve against n is evaluated."""


def means(x: ArrayLike, repeats: np.ndarray, name: str, color: str, symbol: str, **more: Any) -> theme.Trace:
    """The mean of each column, with 1.96 standard errors on either side."""
    mean, error = simulate.mean_and_error(repeats)
    label = f"{name} (simulated, 95% interval)"
    return theme.dots(x, mean, label, color, symbol, error_y=theme.error_bars(1.96 * error), **more)


def left_out(run: Run | None, what: str) -> str:
    return f" Left out as too large to simulate: {what}." if run is not None and run.too_large else ""
