"""Plans of subsets to measure, drawn at random or chosen by a search, and the errors that they leave.

None of this is from the paper. The search goes a batch at a time, so that a page can answer its sliders in
between. `subsetlab plan` takes the same steps, and so writes the same sheet.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from subsetlab import design, simulate, theory
from subsetlab._numerics import Floats, Rng
from subsetlab.johnson import Johnson
from subsetlab.trials._runs import Run, _run

Subsets = NDArray[np.intp]

LONGEST_PLAN = 400
"""A page searches for at most this many subsets. On J(12, 4) that takes about a second."""

_BATCH = 40  # subsets that are chosen together, which takes about 0.1 s on J(12, 4)
_MARKS = (2, 5, 10, 20, 40, 60, *range(80, LONGEST_PLAN + 1, _BATCH))  # the sizes on a curve of errors
_RANDOM_PLANS = 10  # at each of those sizes: enough to show their scatter

# The curve of errors runs on past the sizes that it marks, so that neither lies at its edge.
_PAST_ENOUGH = 1.6  # times the size at which a random plan has the wanted error
_PAST_PLAN = 1.15  # times the size of the reader's plan
_SHORTEST_CURVE = 10  # subsets
_CURVE_POINTS = 31

# Streams of a seed. A batch takes the stream of the size at which it ends, so these lie far above.
_RUN_ORDER = 2**30
_RANDOM_PLAN = 2**30 + 1


@dataclass(frozen=True)
class PlanErrors:
    """The mean error against the number of measurements, as far as it is known.

    Attributes
    ----------
    sizes, curve : ndarray
        The learning curve of random subsets, which is an approximation.
    random_enough : int
        The size at which that curve reaches the wanted error.
    chosen : dict
        The exact error of the chosen plan of each size.
    chosen_enough : int or None
        A size whose chosen plan reaches the wanted error, while that of one subset fewer does not. It is
        None during the search, and if no plan of up to `LONGEST_PLAN` subsets was found to reach it.
    searching : bool
        Whether chosen plans are still to come.
    drawn : Run or None
        The exact errors of some random plans. `random_enough` is among their sizes, up to `LONGEST_PLAN`.
    """

    sizes: Floats
    curve: Floats
    random_enough: int
    chosen: dict[int, float] = field(default_factory=dict)
    chosen_enough: int | None = None
    searching: bool = True
    drawn: Run | None = None


def random_plan(J: Johnson, n: int, seed: int) -> Subsets:
    """n uniform subsets. Up to `LONGEST_PLAN`, a longer plan begins with the shorter ones."""
    return J.sample(max(n, LONGEST_PLAN), simulate.stream(seed, _RANDOM_PLAN))[:n]


def chosen_plan(J: Johnson, n: int, seed: int, given: Subsets | None = None) -> Subsets:
    """n subsets that `design.choose` picks for prediction, a batch at a time, in random run order.

    Parameters
    ----------
    J : Johnson
    n : int
        How many new subsets to choose.
    seed : int
    given : ndarray of shape (rows, k), optional
        Subsets that are already measured. The new ones fill their gaps.

    Returns
    -------
    ndarray of shape (n, k)

    Examples
    --------
    >>> J = Johnson(7, 3)
    >>> J.membership(chosen_plan(J, 7, seed=0)).sum(axis=0)
    array([3, 3, 3, 3, 3, 3, 3])
    """
    steps = plan_search(J, n, seed) if given is None else _search(J, n, seed, given, {})
    return next(plan for plan in steps if plan is not None)


def plan_search(J: Johnson, n: int, seed: int) -> Iterator[Subsets | None]:
    """Yield None before each batch that has yet to be searched for, and then the `chosen_plan`."""
    return _search(J, n, seed, np.empty((0, J.k), np.intp), _batches(J, seed))


@lru_cache(maxsize=8)
def _batches(J: Johnson, seed: int) -> dict[int, Subsets]:
    """The batches found so far, each under the size of the plan that it completes."""
    return {}


def _search(
    J: Johnson, n: int, seed: int, given: Subsets, batches: dict[int, Subsets]
) -> Iterator[Subsets | None]:
    rows = given
    for start in range(0, n, _BATCH):
        end = min(start + _BATCH, n)
        if end not in batches:
            yield None
            batches[end] = design.choose(J, end - start, given=rows, rng=simulate.stream(seed, end))
        rows = np.concatenate([rows, batches[end]])
    yield simulate.stream(seed, _RUN_ORDER).permutation(rows[len(given) :])


def plan_errors(
    J: Johnson, n: int, profile: Sequence[float], sigma: float, wanted: float, seed: int
) -> Iterator[PlanErrors]:
    """The errors of random and of chosen plans, from no subsets to past both n and the `wanted` error."""
    enough = theory.sample_size(J, profile, sigma, wanted)
    reach = math.ceil(max(_PAST_ENOUGH * enough, _PAST_PLAN * n, _SHORTEST_CURVE))
    steps = np.linspace(0, 1, _CURVE_POINTS) ** 1.5  # closest at the start, where the curve bends most
    sizes = sorted({enough, *(round(reach * step) for step in steps)})
    errors = PlanErrors(np.array(sizes, float), theory.learning_curve(J, profile, sigma, sizes), enough)
    marks = [size for size in _MARKS if size <= reach]
    known = {0: float(sum(profile))}

    def learn(size: int) -> Iterator[PlanErrors]:
        for plan in plan_search(J, size, seed):
            if plan is None:
                yield replace(errors, chosen=dict(known))
            elif size not in known:
                known[size] = design.risk(J, plan, profile, sigma)

    for size in _MARKS:
        if size in marks or min(known.values()) > wanted:
            yield from learn(size)
    for size in iter(lambda: _halfway(known, wanted), None):
        yield from learn(size)
    found = _first_to_reach(known, wanted)
    yield from learn(n)

    shown = {size: error for size, error in known.items() if size in (0, n, found, *_MARKS)}
    errors = replace(errors, chosen=shown, chosen_enough=found, searching=False)
    checked = sorted({*marks, enough}) if 0 < enough <= LONGEST_PLAN else marks
    for drawn in _random_errors(J, checked, profile, sigma, seed):
        yield replace(errors, drawn=drawn)


def _first_to_reach(errors: dict[int, float], wanted: float) -> int | None:
    return min((size for size, error in errors.items() if error <= wanted), default=None)


def _halfway(errors: dict[int, float], wanted: float) -> int | None:
    """The next size to try in a bisection for the wanted error, or None at its end."""
    enough = _first_to_reach(errors, wanted)
    if not enough or enough - 1 in errors:
        return None
    too_few = max(size for size in errors if size < enough)
    return (too_few + enough) // 2


def _risk_cost(p: int, n: int) -> float:
    """Roughly the seconds that `design.risk` takes for n subsets and p coefficients."""
    overhead = 1e-3
    algebra = 3e-10 * n * min(p, n) ** 2
    return overhead + algebra


def _random_errors(
    J: Johnson, sizes: list[int], profile: Sequence[float], sigma: float, seed: int
) -> Iterator[Run]:
    def trial(rng: Rng) -> Floats:
        subsets = J.sample(sizes[-1], rng)
        return np.array([design.risk(J, subsets[:size], profile, sigma) for size in sizes])

    p = J.model_dim(len(profile))
    cost = sum(_risk_cost(p, size) for size in sizes)
    key = ("random plans", J, *sizes, tuple(profile), sigma)
    return _run(key, sizes, trial, cost, _RANDOM_PLANS, seed)
