"""A seeded function, built level by level.

A `profile` lists the mean square ‖P_r f‖² of each level from 1. Levels that the domain lacks are ignored.
"""

from collections.abc import Sequence
from functools import lru_cache
from itertools import combinations
from math import comb
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from subsetlab import frame, harmonics, simulate
from subsetlab._numerics import Floats
from subsetlab.johnson import Johnson
from subsetlab.theory._setting import checked_profile

LISTED = 1200
"""A lesson shows subsets one by one up to this N."""

_MOST_SCORED = 40  # as many subsets as a narrow plot keeps apart
_MOST_TERMS = 6  # the six pairs of four items; a level with more terms is shown as their total


class Scores(NamedTuple):
    """Some subsets from the lowest score to the highest, and the part of each score in each level."""

    subsets: NDArray[np.intp]
    by_level: Floats
    """One row for each level from 1."""


class Term(NamedTuple):
    """One summand of a subset's score: the effect of some of its items, or the total of a whole level."""

    level: int
    items: tuple[int, ...] | None
    value: float


def masses(J: Johnson, profile: Sequence[float]) -> Floats:
    """The entries of a profile for the levels that J has. A table in place of a profile is refused."""
    return checked_profile(J, profile, spare=True)[: min(len(profile), J.m)]


def likeness(J: Johnson, profile: Sequence[float]) -> Floats:
    """The mean of f(S) f(S′) over pairs at each distance, for a centred f with this profile."""
    total = np.zeros(J.m + 1)
    for r, mass in enumerate(masses(J, profile), start=1):
        total += mass * harmonics.kernel(J, r) / J.level_dim(r)
    return total


def correlations(J: Johnson, profile: Sequence[float]) -> Floats:
    """The correlation of f(S) and f(S′) at each distance, or zeros if f is zero.

    At distance 1 it is the mean of the θ_r of Proposition 3.1, weighted by the profile. That is also the
    slope of the least-squares line through the values of f and their `neighbour_means`.
    """
    products = likeness(J, profile)
    return products / products[0] if products[0] else products


def share_above(J: Johnson, profile: Sequence[float], D: int) -> float:
    """The share of ‖f‖² in the levels above D, or 0 if f is zero."""
    kept = masses(J, profile)
    above = kept[D:].sum()
    return float(above / kept.sum()) if above else 0.0


def coefficients(J: Johnson, r: int, mass: float, seed: int) -> Floats:
    """Level r of a random function, with ‖P_r f‖² = mass. Its direction depends on the seed alone."""
    direction = simulate.stream(seed, r).standard_normal(J.level_dim(r))
    return direction * np.sqrt(mass / (direction @ direction))


def effects(J: Johnson, r: int, mass: float, seed: int) -> Floats:
    """The effect of each group of r items in that level, in the order of `itertools.combinations`."""
    return frame.effects_from_coefficients(J, coefficients(J, r, mass, seed), r)


def table(J: Johnson, profile: Sequence[float], seed: int) -> Floats | None:
    """The function made of the seeded `coefficients` of each level.

    Parameters
    ----------
    J : Johnson
    profile : sequence of float
        The mean square of each level from 1.
    seed : int

    Returns
    -------
    ndarray or None
        A value for each subset, or None past `LISTED` subsets.

    Examples
    --------
    >>> J = Johnson(7, 3)
    >>> harmonics.spectrum(J, table(J, [0.5, 0.2], seed=0)).round(9).tolist()
    [0.0, 0.5, 0.2, 0.0]
    """
    levels = masses(J, profile)
    if J.size > LISTED:
        return None
    c = np.zeros(J.size)
    for r, mass in enumerate(levels, start=1):
        c[harmonics.level_slice(J, r)] = coefficients(J, r, mass, seed)
    return harmonics.inverse_transform(J, c)


def neighbour_means(J: Johnson, f: Floats) -> Floats:
    """The mean of f over the neighbours of each subset. It multiplies level r by θ_r (Proposition 3.1)."""
    return harmonics.apply_filter(J, f, [J.theta(r) for r in range(J.m + 1)])


@lru_cache(maxsize=8)
def _unit_levels(J: Johnson, subsets: tuple[tuple[int, ...], ...], top: int, seed: int) -> Floats:
    """Levels 1 to `top` at some subsets, one a row, if each has mean square 1. No table is needed."""
    features = harmonics.features(J, subsets, top)
    rows = []
    for r in range(1, top + 1):
        columns = slice(J.model_dim(r - 1), J.model_dim(r))
        rows.append(features[:, columns] @ coefficients(J, r, 1, seed))
    return np.array(rows)


def _levels_at(J: Johnson, subsets: Sequence[Sequence[int]], profile: Sequence[float], seed: int) -> Floats:
    sizes = np.sqrt(masses(J, profile))
    return sizes[:, None] * _unit_levels(J, tuple(map(tuple, subsets)), len(sizes), seed)


def scores(J: Johnson, profile: Sequence[float], seed: int) -> Scores:
    """The function of `table` at every subset, or at a random few if there are many."""
    if J.size <= _MOST_SCORED:
        subsets = J.subsets()
    else:
        subsets = np.unique(J.sample(_MOST_SCORED, simulate.stream(seed, 0)), axis=0)
    by_level = _levels_at(J, subsets.tolist(), profile, seed)
    order = np.argsort(by_level.sum(axis=0), kind="stable")
    return Scores(subsets[order], by_level[:, order])


def terms(J: Johnson, profile: Sequence[float], subset: Sequence[int], seed: int) -> list[Term]:
    """What adds up to the value of the function of `table` at one subset."""
    totals = _levels_at(J, [subset], profile, seed)[:, 0]
    found = []
    for r, total in enumerate(totals, start=1):
        if r == J.k:
            found.append(Term(r, tuple(subset), total))
        elif r > 2 or comb(J.k, r) > _MOST_TERMS:
            found.append(Term(r, None, total))
        else:
            groups = combinations(range(J.d), r)
            effect_of = dict(zip(groups, effects(J, r, profile[r - 1], seed), strict=True))
            found += [Term(r, group, effect_of[group]) for group in combinations(subset, r)]
    return found
