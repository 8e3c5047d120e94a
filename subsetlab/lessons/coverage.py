"""What one sample sees, and two functions that it cannot tell apart."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from subsetlab import harmonics, simulate, theory
from subsetlab._numerics import Floats
from subsetlab.johnson import Johnson
from subsetlab.lessons._sample import draw_counts
from subsetlab.lessons.levels import LISTED
from subsetlab.theory import Setting

_MANY_MISSED = 15  # past this mean, under one sample in 100,000 misses fewer than two subsets


class Outline(NamedTuple):
    """The simplest twins ±h, where h is 0 on the seen subsets, and ±`height` on halves of the missed ones."""

    seen: int
    missed: int
    height: float
    mean_square: float


def counts(J: Johnson, n: int, seed: int, added: Sequence[int] = ()) -> NDArray[np.intp] | None:
    """How often each subset occurs in n draws and those `added` by hand, or None past `LISTED` subsets.

    A larger n keeps the earlier draws.
    """
    return None if J.size > LISTED else draw_counts(J, n, seed, added)


def unseen_share(J: Johnson, n: int) -> float:
    """The expected share of the subsets that n draws miss: (1 − 1/N)ⁿ. It is never rounded to 0 or 1."""
    share = theory.expected_unseen(J.size, n) / J.size
    return min(max(share, math.nextafter(0, 1)), math.nextafter(1, 0))


def chance_of_twins(J: Johnson, n: int) -> float:
    """The chance that n draws miss at least two subsets, which is what twins need."""
    N = J.size
    if N == 2:
        return 0.0
    expected = theory.expected_unseen(N, n)
    if expected > _MANY_MISSED:
        return 1.0
    one_missed = expected * _chance_of_seeing_all(N - 1, n)
    return min(max(1 - _chance_of_seeing_all(N, n) - one_missed, 0.0), 1.0)


def leaves_twins(J: Johnson, n: int, seed: int, added: Sequence[int] = ()) -> bool:
    """Whether the sample of `counts` misses two subsets or more. Past `LISTED`, whether most samples do."""
    drawn = counts(J, n, seed, added)
    if drawn is None:
        return chance_of_twins(J, n) >= 0.5
    return bool(np.count_nonzero(drawn == 0) > 1)


def _chance_of_seeing_all(N: int, n: int) -> float:
    """P(M_n = 0), from Proposition 5.3: (N − 1) ρ_{m,n} = E[M_n] − 1 + P(M_n = 0)."""
    return (N - 1) * theory.full_rank_deficiency(N, n) - theory.expected_unseen(N, n) + 1


def twins(setting: Setting, seen: NDArray[np.bool_], seed: int) -> tuple[Floats, Floats]:
    """Two centred tables in the ellipsoid that agree where `seen`, and differ elsewhere if any two can.

    They are f ± g, where g is zero on the seen subsets. Each of f and g has a quarter of the energy B, so
    their sum and difference have at most B.
    """
    J = setting.domain
    f = simulate.boundary_target(setting, simulate.stream(seed, 1)) / 2
    gap = np.zeros(J.size)
    if np.count_nonzero(~seen) > 1:
        values = simulate.stream(seed, 2).standard_normal(J.size)[~seen]
        gap[~seen] = values - values.mean()
        gap *= np.sqrt(setting.B / 4 / harmonics.energy(J, gap, setting.s))
    return f + gap, f - gap


def unavoidable_error(f: Floats, g: Floats) -> float:
    """The least loss that one estimate can have on the worse of two tables: that of their midpoint."""
    return float(np.mean((f - g) ** 2) / 4)


def outline_twins(setting: Setting) -> Outline | None:
    """Twins for a typical sample at any N, or None if most samples leave no twins.

    Their mean square is a_m, which every centred function may have within the ellipsoid.
    """
    J = setting.domain
    if chance_of_twins(J, setting.n) < 0.5:
        return None
    expected_seen = -J.size * math.expm1(setting.n * math.log1p(-1 / J.size))
    seen = min(round(expected_seen), J.size - 2)
    missed = J.size - seen
    mean_square = theory.semi_axis(setting, J.m)
    return Outline(seen, missed, math.sqrt(mean_square * J.size / missed), mean_square)


def completion_bounds(setting: Setting, sigmas: ArrayLike) -> Floats:
    """The bound of Proposition 5.4 at each of several noise levels: B ρ_{m,n} + 2 σ² η_{n,N}."""
    N = setting.domain.size
    floor = setting.B * theory.full_rank_deficiency(N, setting.n)
    return floor + 2 * np.square(sigmas) * theory.inverse_count(N, setting.n)
