"""A user's measurements, once they have been read."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray


@dataclass(frozen=True, eq=False)
class Table:
    """The n rows used, each a subset of k of the d items, with what it scored."""

    X: pd.DataFrame
    """(n, d) bool: one column an item, sorted by name."""
    y: NDArray[np.float64]
    """(n,) finite responses."""
    weights: NDArray[np.float64] | None = None
    """(n,) positive weights, or None where no weight column was named."""
    notes: tuple[str, ...] = ()
    """Every guess made, and every row left out with its count and reason."""
    response: str = "response"
    """The name of the response's column."""
