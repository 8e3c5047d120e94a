"""What describes a problem: the six numbers of a setting, and a profile over the levels."""

import dataclasses
import math
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from subsetlab._checks import integer, positive
from subsetlab.johnson import Johnson
from subsetlab.theory._occupancy import LARGEST_COUNT, float_sized


@dataclasses.dataclass(frozen=True)
class Setting:
    """n noisy values of a centred function of k items out of d, whose order-s energy is at most B.

    `sigma` is the standard deviation of the noise, and may be zero.

    >>> Setting(d=12, k=4, n=320).replace(n=640)
    Setting(d=12, k=4, n=640, s=1.0, B=1.0, sigma=0.5)
    """

    d: int
    k: int
    n: int
    s: float = 1.0
    B: float = 1.0
    sigma: float = 0.5

    def __post_init__(self) -> None:
        d = integer("d", self.d, 2)
        k = integer("k", self.k, 1, d - 1)
        m = min(k, d - k)
        if m > 1000 or math.comb(d, m) > LARGEST_COUNT:  # C(d, m) ≥ 2^m spares the count of a vast domain.
            raise ValueError(f"d and k must give at most 1e300 subsets, got d={d} and k={k}.")
        checked = {
            "d": d,
            "k": k,
            "n": float_sized("n", self.n, 1),
            "s": positive("s", self.s),
            "B": positive("B", self.B),
            "sigma": positive("sigma", self.sigma, or_zero=True),
        }
        if checked["sigma"] > 1e150:  # Its square has to be a float.
            raise ValueError(f"sigma must be at most 1e150, got sigma={self.sigma!r}.")
        for name, value in checked.items():
            object.__setattr__(self, name, value)

    @cached_property
    def domain(self) -> Johnson:
        """The subsets of k items out of d."""
        return Johnson(self.d, self.k)

    def replace(self, **changes: Any) -> "Setting":
        """A copy with some of the six numbers changed."""
        return dataclasses.replace(self, **changes)


def by_level(name: str, values: ArrayLike, m: int) -> NDArray[np.float64]:
    """Return `values` for the levels 1 to m, with zeros for the levels that it leaves out."""
    padded = np.zeros(m)
    try:
        given = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        given = np.array(math.nan)
    if given.ndim != 1 or len(given) > m or not (np.isfinite(given) & (given >= 0)).all():
        raise ValueError(
            f"{name} must list up to m={m} finite numbers of at least 0, one a level, got {name}={values!r}."
        )
    padded[: len(given)] = given
    return padded
