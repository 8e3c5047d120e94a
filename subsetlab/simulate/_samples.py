"""Random functions, and noisy samples of a function."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from subsetlab import harmonics, limits, theory
from subsetlab._checks import Seed, generator, integer, positive, within
from subsetlab._numerics import Floats
from subsetlab.johnson import Johnson
from subsetlab.theory._setting import Setting, by_level


def checked_size(J: Johnson, n: int) -> int:
    n = integer("n", n, 1)
    within(n * J.d, limits.MAX_ARRAY, "entries of X (n × d)", "Lower n, or use subsetlab.theory.")
    return n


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
    for r, mass in enumerate(by_level("profile", profile, J.m), start=1):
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
    J: Johnson, f: ArrayLike, n: int, sigma: float, rng: Seed = None
) -> tuple[NDArray[np.bool_], Floats]:
    """Draw the paper's experiment (Section 3.1): n uniform subsets S_j, and Y_j = f(S_j) + Gaussian noise.

    Parameters
    ----------
    J : Johnson
        The domain.
    f : array_like of shape (N,)
        The table of the function.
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
    table = J._table(f, stack=False)
    rng = generator(rng)
    drawn = rng.integers(J.size, size=n)
    return J.membership(J.subset(drawn)), table[drawn] + sigma * rng.standard_normal(n)
