"""Choosing which subsets to measure. None of this is from the paper.

Each aim gives a *cost* e(j) to a pair of rows at distance j, and a design is good when the sum of the
costs over all its pairs is small. Only distances enter, so the search lists no subsets. A design is held
as a matrix X of 0 and 1, and a move swaps one item of a row for one outside it.
"""

from math import comb

import numpy as np
from numpy.typing import ArrayLike

from subsetlab import limits
from subsetlab._checks import Seed, generator, integer, within
from subsetlab._numerics import _subsets
from subsetlab.design._prior import Prior, even_profile
from subsetlab.harmonics import _kernels
from subsetlab.johnson import Johnson

_SWEEPS = 30
"""Annealing visits each row so often. The benchmark `design` shows what this reaches, and in what time."""

_HEAT = 0.15
"""The first temperature, in standard deviations of the changes that a row's swaps would make."""

_MEAN_VARIANCE = 3
"""For prediction, the variance τ_0 of the unknown mean of f, as a multiple of the largest other τ_r.

With 0, a short design may leave an item out, or put one in every row, which only a fit that is told the mean
can afford. On 80 settings with n from d/2 to 3d that happened in 21 designs at 0, in 10 at 1, and in 1 at 3.
"""

_GRAIN = 2.0**-40
"""The costs of prediction are multiples of this, so that their sums are exact, up to 2¹³, in any order.

Otherwise rounding would break ties between swaps, and a seed would give each machine a different design.
"""

_SMALL = 20_000
"""Tabu search weighs every swap of every row at each step, so it runs only if rows × d² is at most this."""

_POLISHING_STEPS = 300
"""The steps of tabu search, when it only has to improve on annealing."""

_SEARCHING_STEPS = 40_000
"""Its most steps when a block design may exist. They take a few seconds."""

_PHASE = 1000
"""After so many steps, tabu search moves on to the next of `_TENURES`."""

_TENURES = (4, 3, 5)
"""A changed entry of X stays put for a random number of steps, which is below the current tenure.

On the designs of the benchmark, short tenures suit those with many rows, and cycle on those with few.
"""

_RESTART = len(_TENURES) * _PHASE
"""Once every tenure has had its turn, the search starts again from random rows, in case it is trapped."""

_ROUNDING = 1e-9
"""Sums of costs that are this close count as equal. A row paired with itself costs 1."""


def choose(
    J: Johnson,
    n: int,
    aim: str = "prediction",
    D: int = 2,
    profile: ArrayLike | None = None,
    given: ArrayLike | None = None,
    rng: Seed = None,
) -> np.ndarray:
    """Choose n subsets to measure, which tell more than n random ones. It is not from the paper.

    A random search makes Σ_{a,b} e(j_ab) small, where j_ab is the distance between rows a and b. It finds
    a good design, with no proof that it is the best.

    Parameters
    ----------
    J : Johnson
        The domain.
    n : int
        How many new subsets to choose.
    aim : {"prediction", "balance", "stability"}, default "prediction"
        "prediction" lowers `design.risk`, through the squared covariance of two rows, e = (Σ_r τ_r K_r)².
        That sum includes level 0, since the mean of f has to be learnt too. "balance" makes all groups of
        D items occur as equally often as it can, through e = K_1 + ... + K_D. "stability" brings the Gram
        matrix Ĝ_D close to the identity, through e = (K_1 + ... + K_D)².
    D : int, default 2
        The highest level that matters, at least 1. Above m it means m.
    profile : array_like, optional
        For "prediction" only: the mean square μ_r of each level from 1, in place of D. By default, levels 1
        to D have equal shares.
    given : array_like of shape (rows, k), optional
        Subsets that are already measured. The new ones complete them.
    rng : int or numpy.random.Generator, optional
        A seed, or the source of random numbers.

    Returns
    -------
    ndarray of shape (n, k)
        The new subsets, without those given. A subset may come more than once.

    Examples
    --------
    Seven triples of seven items can hold every pair exactly once. That is the Fano plane.

    >>> import subsetlab as sl
    >>> J = sl.Johnson(7, 3)
    >>> X = J.membership(sl.design.choose(J, 7, aim="balance", rng=0)).astype(int)
    >>> (X.T @ X)[0]
    array([3, 1, 1, 1, 1, 1, 1])
    """
    n = integer("n", n, 0)
    D = min(integer("D", D, 1), J.m)
    measured = J._rows([] if given is None else given, "given")
    rows = n + len(measured)
    within(n, limits.MAX_CHOSEN, "chosen subsets", "Draw them with J.sample.")
    within(max(rows, J.k) * J.d, limits.MAX_TABLE, "entries for each row and item", "Draw with J.sample.")
    cost = _cost(J, aim, D, profile)
    rng = generator(rng)
    X = _subsets.membership(J.d, np.concatenate([J.sample(n, rng), measured]), float)
    _anneal(X, n, cost, J.k, rng)
    if n and rows * J.d**2 <= _SMALL:
        exact = aim == "balance" and _block_design_may_exist(J, rows, D)
        steps = _SEARCHING_STEPS if exact else _POLISHING_STEPS
        X = _tabu_search(X, n, cost, J.k, steps, rng)
    return np.nonzero(X[:n])[1].reshape(n, J.k)


def _cost(J: Johnson, aim: str, D: int, profile: ArrayLike | None) -> np.ndarray:
    """e(j) for each distance j, scaled so that e(0) = 1."""
    if aim not in ("prediction", "balance", "stability"):
        raise ValueError(f"aim must be 'prediction', 'balance' or 'stability', got aim={aim!r}.")
    if aim == "prediction":
        prior = Prior(J, even_profile(J, D) if profile is None else profile)
        covariance = prior.kernel() + _MEAN_VARIANCE * float(max(prior.tau))
        correlation = covariance / covariance[0]
        return np.round(correlation**2 / _GRAIN) * _GRAIN
    if profile is not None:
        raise ValueError(f"profile is only for the aim 'prediction', got aim={aim!r}. Give D instead.")
    kernel = _kernels.profile(J, (0,) + (1,) * D) / float(J.model_dim(D))
    return kernel if aim == "balance" else kernel**2


def _slopes(cost: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """e(j + 1) − e(j) and e(j − 1) − e(j) at each j, and 0 where there is no such distance."""
    steps = np.diff(cost)
    return np.append(steps, 0), np.append(0, -steps)


def _anneal(X: np.ndarray, n: int, cost: np.ndarray, k: int, rng: np.random.Generator) -> None:
    """Improve the first n rows in place. Each in turn draws a swap or none, ever more greedily."""
    farther, nearer = _slopes(cost)
    items = X.T.copy()  # one item a row, so that the items of a subset are gathered quickly
    for heat in np.linspace(_HEAT, 0, _SWEEPS):
        for a in range(n):
            inside = np.flatnonzero(X[a])
            outside = np.flatnonzero(X[a] == 0)
            held = items[inside]
            distances = k - held.sum(axis=0).astype(np.intp)
            up = farther[distances]
            down = nearer[distances]
            up[a] = 0  # A row's distance to itself does not change.
            down[a] = 0
            # Row a moves away from the rows that hold the leaving item, and towards those that hold the
            # entering one. Its distance to a row that holds both stays the same.
            changes = ((held @ up)[:, None] + (down - held * (up + down)) @ X)[:, outside]
            scores = np.append(changes, 0)  # The last choice is to stay.
            best = np.argmin(scores - heat * scores.std() * rng.gumbel(size=len(scores)))
            if best < changes.size:
                leaving, entering = divmod(int(best), len(outside))
                X[a, inside[leaving]] = 0
                X[a, outside[entering]] = 1
                items[:, a] = X[a]


def _tabu_search(
    X: np.ndarray, n: int, cost: np.ndarray, k: int, steps: int, rng: np.random.Generator
) -> np.ndarray:
    """The best design met while always making the best swap that undoes no recent one, even uphill.

    Annealing stalls on small designs, a few swaps short of perfect. This search cannot stand still.
    """
    farther, nearer = _slopes(cost)
    d = X.shape[1]
    pairs = X[:, :, None] * X[:, None, :]
    frozen_until = np.zeros((n, d))
    best = X.copy()
    least = np.inf
    for step in range(steps):
        if step and step % _RESTART == 0:
            X[:n] = rng.permuted(X[:n], axis=1)
            pairs = X[:, :, None] * X[:, None, :]
        distances = k - (X @ X.T).astype(np.intp)
        total = cost[distances].sum()
        if total < least:
            best = X.copy()
            least = total
        if total < _ROUNDING:  # No sum is below 0, which a block design reaches up to rounding.
            break
        up = farther[distances[:n]]
        down = nearer[distances[:n]]
        np.fill_diagonal(up, 0)
        np.fill_diagonal(down, 0)
        free = frozen_until <= step
        ties = _ROUNDING * rng.random((n, d))
        leave = np.where(free & (X[:n] == 1), up @ X + ties, np.inf)
        enter = np.where(free & (X[:n] == 0), down @ X + ties, np.inf)
        both = ((up + down) @ pairs.reshape(len(X), -1)).reshape(n, d, d)
        changes = leave[:, :, None] + enter[:, None, :] - both
        a, leaving, entering = np.unravel_index(changes.argmin(), changes.shape)
        if changes[a, leaving, entering] < np.inf:
            X[a, leaving] = 0
            X[a, entering] = 1
            pairs[a] = np.outer(X[a], X[a])
            tenure = _TENURES[step // _PHASE % len(_TENURES)]
            frozen_until[a, [leaving, entering]] = step + 1 + rng.integers(tenure)
    return best


def _block_design_may_exist(J: Johnson, n: int, D: int) -> bool:
    """Whether n rows could hold all groups of r items a whole and equal number of times, for each r ≤ D."""
    return all(n * comb(J.k, r) % comb(J.d, r) == 0 for r in range(1, D + 1))
