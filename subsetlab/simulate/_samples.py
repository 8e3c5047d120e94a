"""Random functions, and noisy samples of a function."""

import math
from collections.abc import Callable, Iterable, Sequence
from itertools import combinations
from numbers import Real
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from subsetlab import harmonics, limits, theory
from subsetlab._checks import Seed, generator, integer, positive, within
from subsetlab._numerics import Floats
from subsetlab.johnson import Johnson
from subsetlab.theory._setting import Setting, checked_profile

Function: TypeAlias = ArrayLike | Callable[[tuple[Any, ...]], float]
"""A table, or a Python function of the tuple of a subset's items."""


def checked_size(J: Johnson, n: int) -> int:
    n = integer("n", n, 1)
    within(n * J.d, limits.MAX_ARRAY, "entries of X (n × d)", "Lower n, or use subsetlab.theory.")
    return n


def tabulate(J: Johnson, f: Function, names: Sequence[Any] | None = None) -> Floats:
    """The table of a Python function of a subset, which `harmonics` and `frame` can then take apart.

    Parameters
    ----------
    J : Johnson
        The domain.
    f : callable or array_like
        Takes the tuple of a subset's items, in ascending order, and returns a number. A table is checked
        and returned.
    names : sequence of length d, optional
        What f is given in place of the numbers 0, ..., d − 1.

    Returns
    -------
    ndarray of shape (N,)
        The value of f at each subset, in table order.

    Examples
    --------
    >>> import subsetlab as sl
    >>> sl.simulate.tabulate(sl.Johnson(3, 2), lambda pizza: "feta" in pizza, ["basil", "olive", "feta"])
    array([0., 1., 1.])
    """
    if names is not None and len(names) != J.d:
        raise ValueError(f"names must hold {J.d} names, one for each item, got {len(names)}.")
    if not callable(f):
        return J._table(f, stack=False)
    J._listable()
    return _values(f, combinations(range(J.d) if names is None else names, J.k))


def _values(f: Callable[[tuple[Any, ...]], float], subsets: Iterable[tuple[Any, ...]]) -> Floats:
    """f at each subset. An error names the first subset at which f gives no finite number."""

    def value(subset: tuple[Any, ...]) -> float:
        result: Any = f(subset)
        if isinstance(result, np.ndarray):
            result = result[()]  # One number from `np.where` is an array with no axes. Others stay arrays.
        if isinstance(result, Real | np.bool_) and math.isfinite(result):
            return float(result)
        raise ValueError(f"f must return one finite number, got {result!r} for the subset {subset}.")

    return np.fromiter(map(value, subsets), float)


def target(J: Johnson, profile: ArrayLike, rng: Seed = None) -> Floats:
    """A random centred function with a given profile, drawn as in the paper's Appendix A.

    On each level its direction is uniform, and its mean square is exactly that of the profile.

    Parameters
    ----------
    J : Johnson
        The domain.
    profile : array_like
        μ_1, μ_2, ...: the mean square ‖P_r f‖² of each level from 1. Levels left out are 0.
    rng : int or numpy.random.Generator, optional
        A seed, or the source of random numbers.

    Returns
    -------
    ndarray of shape (N,)
        The table of the function.

    Examples
    --------
    >>> import subsetlab as sl
    >>> J = sl.Johnson(12, 4)
    >>> f = sl.simulate.target(J, [0.2, 0.8], rng=0)
    >>> sl.harmonics.spectrum(J, f).round(9).tolist()
    [0.0, 0.2, 0.8, 0.0, 0.0]
    """
    within(J.size, limits.MAX_TABLE, "values in a table", "subsetlab.theory gives risks at any size.")
    rng = generator(rng)
    coefficients = np.zeros(J.size)
    for r, mass in enumerate(checked_profile(J, profile), start=1):
        if mass:
            level = coefficients[harmonics.level_slice(J, r)]
            rng.standard_normal(out=level)
            level *= math.sqrt(mass) / np.linalg.norm(level)
    return harmonics.inverse_transform(J, coefficients)


def boundary_target(setting: Setting, rng: Seed = None, shares: ArrayLike | None = None) -> Floats:
    """A random centred function whose energy is exactly B.

    Parameters
    ----------
    setting : Setting
        The problem: d, k, n, s, B and σ.
    rng : int or numpy.random.Generator, optional
        A seed, or the source of random numbers.
    shares : array_like, optional
        How much of B each level from 1 spends, as in `theory.boundary_profile`.

    Returns
    -------
    ndarray of shape (N,)
        The table of the function.

    Examples
    --------
    >>> import subsetlab as sl
    >>> setting = sl.Setting(d=12, k=4, n=320, s=2, B=3)
    >>> f = sl.simulate.boundary_target(setting, rng=0)
    >>> round(sl.harmonics.energy(setting.domain, f, s=2), 9)
    3.0
    """
    return target(setting.domain, theory.boundary_profile(setting, shares), rng)


def sample(
    J: Johnson, f: Function, n: int, sigma: float, rng: Seed = None
) -> tuple[NDArray[np.bool_], Floats]:
    """Draw the paper's experiment (Section 3.1): n uniform subsets S_j, and Y_j = f(S_j) + Gaussian noise.

    Parameters
    ----------
    J : Johnson
        The domain.
    f : array_like of shape (N,), or callable
        The true function, as a table or as a function of the tuple of a subset's items. A callable is
        evaluated only at the subsets drawn, so N may be of any size.
    n : int
        The number of observations.
    sigma : float
        The standard deviation of the noise, σ.
    rng : int or numpy.random.Generator, optional
        A seed, or the source of random numbers.

    Returns
    -------
    X : ndarray of bool, of shape (n, d)
        Each row marks the items of one subset.
    y : ndarray of shape (n,)
        The responses.

    Examples
    --------
    >>> import subsetlab as sl
    >>> X, y = sl.simulate.sample(sl.Johnson(4, 2), range(6), n=10, sigma=0.5, rng=0)
    >>> X.shape, y.shape
    ((10, 4), (10,))
    """
    n = checked_size(J, n)
    sigma = positive("sigma", sigma, or_zero=True)
    rng = generator(rng)
    if callable(f):
        # Where f could be a table, a seed gives the same sample as it would for that table.
        S = J.subset(rng.integers(J.size, size=n)) if J.size <= limits.MAX_TABLE else J.sample(n, rng)
        values = _values(f, map(tuple, S.tolist()))
    else:
        table = J._table(f, stack=False)
        drawn = rng.integers(J.size, size=n)
        S = J.subset(drawn)
        values = table[drawn]
    return J.membership(S), values + sigma * rng.standard_normal(n)
