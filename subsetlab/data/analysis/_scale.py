"""The scale that a response is fitted on, and the way back to its own units."""

import numpy as np
from scipy.special import expit, logit

from subsetlab.data.reading import Table

LARGEST_LOG = 700.0
"""Its exponential is still a float."""


def scale_of(table: Table) -> str:
    """The scale asked for, except that a yes or no is always fitted by its log odds."""
    return "logit" if table.binary else table.scale


def reaches_bounds(table: Table) -> bool:
    """Whether log odds are wanted of a response that is sometimes 0 or 1, where they are infinite."""
    return scale_of(table) == "logit" and bool(np.isin(table.y, (0, 1)).any())


def on_scale(table: Table, y: np.ndarray) -> np.ndarray:
    """The responses on the table's scale. Those that reach its bounds are left for `linearised`."""
    scale = scale_of(table)
    if scale == "log":
        _require(table, y > 0, "above 0")
        return np.log(y)
    if scale == "logit":
        _require(table, (y >= 0) & (y <= 1), "from 0 to 1, so percentages must be divided by 100")
        return y if reaches_bounds(table) else logit(y)
    if scale != "linear":
        raise ValueError(f"scale must be 'linear', 'log' or 'logit', got scale={scale!r}.")
    return y


def own_units(scale: str, values: np.ndarray) -> np.ndarray:
    """Values on a scale, in the response's own units."""
    if scale == "log":
        return np.exp(np.minimum(values, LARGEST_LOG))
    return expit(values) if scale == "logit" else values


def _require(table: Table, allowed: np.ndarray, what: str) -> None:
    if not allowed.all():
        row = allowed.argmin()
        raise ValueError(
            f"Line {table.lines[row]}: {table.response!r} is {table.y[row]:g}, but --scale {table.scale} "
            f"needs every response to be {what}."
        )
