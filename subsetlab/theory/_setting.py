"""What describes a problem: the six numbers of a setting, and a profile over the levels."""

import dataclasses
import math
from functools import cached_property
from operator import length_hint
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from subsetlab._checks import integer, positive
from subsetlab.johnson import Johnson

LARGEST_COUNT = 10**300
"""Counts enter the formulas as floats, which end near 1.8e308."""

_LARGEST_SIGMA = 1e150
"""The square of σ has to be a float too."""

_MOST_LEVELS = 1000
"""N ≥ 2^m, so a domain with a larger m is past `LARGEST_COUNT`, and is refused without being counted."""

_PAPER_LEVELS = 4
"""The paper's profiles have up to four levels. On a domain of N ≤ 4 subsets, one could pass for a table."""

_SPARE_LEVELS = 50
"""The most levels on any page. A longer list that does not fit its domain is taken for a table."""


@dataclasses.dataclass(frozen=True)
class Setting:
    """The paper's problem: to learn a function f of k items out of d, from n noisy values.

    The subsets are drawn uniformly with replacement. The function is centred, and lies in the ellipsoid
    Σ_r γ_r^s ‖P_r f‖² ≤ B of Section 4.2. A setting is frozen; `replace` makes a changed copy.

    Parameters
    ----------
    d, k : int
        The number of items in all, and in a subset, with 1 ≤ k < d.
    n : int
        The number of observations, at least 1.
    s : float, default 1
        The order of smoothness, above 0.
    B : float, default 1
        The budget of energy, above 0.
    sigma : float, default 0.5
        The standard deviation of the noise, which may be 0. The paper's formulas use its square.

    Examples
    --------
    >>> import subsetlab as sl
    >>> sl.Setting(d=12, k=4, n=320).replace(n=640)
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
        if m > _MOST_LEVELS or math.comb(d, m) > LARGEST_COUNT:
            raise ValueError(f"d and k must give at most 1e300 subsets, got d={d} and k={k}.")
        checked = {
            "d": d,
            "k": k,
            "n": float_sized("n", self.n, 1),
            "s": positive("s", self.s),
            "B": positive("B", self.B),
            "sigma": positive("sigma", self.sigma, or_zero=True),
        }
        if checked["sigma"] > _LARGEST_SIGMA:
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


def float_sized(name: str, value: object, low: int) -> int:
    """Return `value` as an int, if it is a whole number of at least `low` that a float can hold."""
    number = integer(name, value, low)
    if number > LARGEST_COUNT:
        raise ValueError(f"{name} must be at most 1e300, got {name}≈1e{math.log10(number):.0f}.")
    return number


def checked_profile(J: Johnson, profile: ArrayLike, *, spare: bool = False) -> NDArray[np.float64]:
    """Return μ_1, ..., μ_m. Every function that takes a profile reads it here, and so refuses a table.

    With `spare`, levels past m are returned too, for a caller that uses one profile on many domains.
    """
    length = length_hint(profile)
    like_a_table = length == J.size or length > max(J.m, _SPARE_LEVELS)
    if like_a_table and not (spare and length <= _PAPER_LEVELS):
        raise ValueError(
            f"profile must list up to m={J.m} numbers, one a level, got {length:,}, which looks like a "
            "table. The profile of a table f is harmonics.spectrum(J, f)[1:]."
        )
    return by_level("profile", profile, max(J.m, length) if spare else J.m)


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
