"""What one sample sees, and two functions that it cannot tell apart."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from subsetlab import harmonics, simulate, theory
from subsetlab._numerics import Floats
from subsetlab.johnson import Johnson
from subsetlab.lessons.levels import LISTED
from subsetlab.theory import Setting


def counts(J: Johnson, n: int, seed: int, added: Sequence[int] = ()) -> NDArray[np.intp] | None:
    """How often each subset occurs in n draws and those `added` by hand, or None past `LISTED` subsets.

    A larger n keeps the earlier draws.
    """
    if J.size > LISTED:
        return None
    drawn = (simulate.stream(seed, 0).random(n) * J.size).astype(np.intp)
    return np.bincount(drawn, minlength=J.size) + np.bincount(np.array(added, np.intp), minlength=J.size)


def twins(setting: Setting, seen: NDArray[np.bool_], seed: int) -> tuple[Floats, Floats]:
    """Two centred tables in the ellipsoid that agree where `seen`, and differ elsewhere if any two can."""
    J = setting.domain
    f = simulate.boundary_target(setting, simulate.stream(seed, 1)) / 2
    gap = np.zeros(J.size)
    if np.count_nonzero(~seen) > 1:
        values = simulate.stream(seed, 2).standard_normal(J.size)[~seen]
        gap[~seen] = values - values.mean()
        gap *= np.sqrt(setting.B / 4 / harmonics.energy(J, gap, setting.s))
    return f + gap, f - gap


def unseen_share(J: Johnson, n: int) -> float:
    """The expected share of the subsets that n draws miss: (1 − 1/N)ⁿ."""
    return theory.expected_unseen(J.size, n) / J.size
