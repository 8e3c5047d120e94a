"""What a sample misses: unseen subsets, and the functions that vanish on it (Section 5.3 of the paper)."""

import numpy as np
from numpy.typing import ArrayLike

from subsetlab import limits
from subsetlab._checks import Seed, generator, within
from subsetlab._numerics import _transform
from subsetlab.design import _solve
from subsetlab.design._evaluation import Evaluation, pool
from subsetlab.design._gram import checked_cells, positive_eigenvalues
from subsetlab.johnson import Johnson


def rank(J: Johnson, subsets: ArrayLike, D: int) -> int:
    """The rank of X_D: how many of the p_D dimensions of levels 1 to D the sample identifies.

    Parameters
    ----------
    J : Johnson
        The domain.
    subsets : array_like of shape (n, k)
        One subset a row, as its items in any order.
    D : int
        The cutoff, from 0 to m.

    Returns
    -------
    int
        The rank. The mean of 1 − rank / p_D over uniform samples is the ρ_{D,n} of Proposition 5.3.

    Examples
    --------
    >>> import subsetlab as sl
    >>> sl.design.rank(sl.Johnson(4, 2), [[0, 1], [2, 3]], D=1)
    1
    """
    S = pool(J, J._rows(subsets)).subsets
    p = J.model_dim(D)
    # With every level fitted, each distinct subset adds one dimension, until none is left.
    if p == J.size - 1 or not len(S):
        return min(len(S), p)
    return len(positive_eigenvalues(J, S, _equal_shares(S), D))


def unseen(J: Johnson, subsets: ArrayLike) -> np.ndarray:
    """The subsets that the sample misses. This lists the domain, which `unseen_count` does not.

    Parameters
    ----------
    J : Johnson
        The domain.
    subsets : array_like of shape (n, k)
        One subset a row, as its items in any order.

    Returns
    -------
    ndarray of shape (M_n, k)
        The missed subsets, in table order.

    Examples
    --------
    >>> import subsetlab as sl
    >>> sl.design.unseen(sl.Johnson(3, 2), [[0, 1], [1, 2]])
    array([[0, 2]])
    """
    instead = "Count them with design.unseen_count."
    within(J.size, limits.MAX_TABLE, f"values, one for each subset of {J}", instead)
    within(unseen_count(J, subsets) * J.k, limits.MAX_ARRAY, "entries for the unseen subsets", instead)
    return J.subset(np.flatnonzero(_missed(J, subsets)))


def unseen_count(J: Johnson, subsets: ArrayLike) -> int:
    """How many subsets the sample misses.

    Parameters
    ----------
    J : Johnson
        The domain.
    subsets : array_like of shape (n, k)
        One subset a row, as its items in any order.

    Returns
    -------
    int
        M_n, exactly, whatever N is.

    Examples
    --------
    >>> import subsetlab as sl
    >>> sl.design.unseen_count(sl.Johnson(4, 2), [[0, 1], [1, 0], [2, 3]])
    4
    """
    return J.size - len(pool(J, J._rows(subsets)).counts)


def invisible_function(J: Johnson, subsets: ArrayLike, D: int, rng: Seed = None) -> np.ndarray:
    """A random function g of levels 1 to D, with ‖g‖ = 1, that vanishes on the sample.

    No estimator can tell f from f + g, even without noise. That is the idea of Proposition 5.3.

    Parameters
    ----------
    J : Johnson
        The domain.
    subsets : array_like of shape (n, k)
        One subset a row, as its items in any order.
    D : int
        The cutoff, from 0 to m.
    rng : int or numpy.random.Generator, optional
        A seed, or the source of random numbers.

    Returns
    -------
    ndarray of shape (N,)
        The table of g, or zeros if the sample identifies every function of those levels.

    Examples
    --------
    >>> import subsetlab as sl
    >>> g = sl.design.invisible_function(sl.Johnson(3, 1), [[0]], D=1, rng=0)
    >>> (g**2).round(12)
    array([0. , 1.5, 1.5])
    """
    J._listable()
    S = checked_cells(J, subsets).subsets
    p = J.model_dim(D)
    rng = generator(rng)
    g = np.zeros(J.size)
    if rank(J, S, D) == p:
        return g
    if J.m == D:
        values = rng.standard_normal(J.size - len(S))
        g[_missed(J, S)] = values - values.mean()
    else:
        # What is left of a random function, once all that the sample sees of it is taken away.
        X = Evaluation(J, S, D, keep=True)
        theta = rng.standard_normal(p)
        seen = _solve.least_squares(J, S, _equal_shares(S), X.apply(theta), D, centre=False)
        theta -= X.adjoint(seen.values) if seen.is_dual else seen.values
        g = _transform.inverse(J.d, J.k, np.r_[0, theta], D)
    return g / np.sqrt(np.mean(g**2))


def _missed(J: Johnson, subsets: ArrayLike) -> np.ndarray:
    """The table that is True at each subset outside the sample."""
    missed = np.ones(J.size, bool)
    missed[J.index(subsets)] = False
    return missed


def _equal_shares(S: np.ndarray) -> np.ndarray:
    return np.full(len(S), 1 / len(S))
