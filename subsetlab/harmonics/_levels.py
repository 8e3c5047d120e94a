"""Splitting a table into its levels V_0, ..., V_m (Section 3.2 of the paper), by the fast transform."""

from math import comb

import numpy as np
from numpy.typing import ArrayLike

from subsetlab._checks import integer, positive, vector
from subsetlab._numerics import _transform
from subsetlab.johnson import Johnson


def transform(J: Johnson, f: ArrayLike) -> np.ndarray:
    """The coefficients c_ℓ = ⟨f, e_ℓ⟩ of a table in the orthonormal basis, in O(dN) operations.

    Parameters
    ----------
    J : Johnson
        The domain.
    f : array_like of shape (..., N)
        A table, or a stack of tables along the last axis.

    Returns
    -------
    ndarray of shape (..., N)
        The coefficients, level by level. The first is the mean of f, and `level_slice` finds the others.

    Examples
    --------
    >>> import subsetlab as sl
    >>> sl.harmonics.transform(sl.Johnson(2, 1), [5, 1]).round(12)
    array([3., 2.])
    """
    return _transform.forward(J.d, J.k, J._table(f))


def inverse_transform(J: Johnson, c: ArrayLike) -> np.ndarray:
    """The function Σ_ℓ c_ℓ e_ℓ that has these coefficients.

    Parameters
    ----------
    J : Johnson
        The domain.
    c : array_like of shape (..., N)
        Coefficients, in the order of `transform`.

    Returns
    -------
    ndarray of shape (..., N)
        The table of the function.

    Examples
    --------
    >>> import subsetlab as sl
    >>> sl.harmonics.inverse_transform(sl.Johnson(2, 1), [3, 2]).round(12)
    array([5., 1.])
    """
    return _transform.inverse(J.d, J.k, J._table(c, "c"))


def level_slice(J: Johnson, r: int) -> slice:
    """Where level r sits among the coefficients of `transform`.

    Parameters
    ----------
    J : Johnson
        The domain.
    r : int
        The level, from 0 to m.

    Returns
    -------
    slice
        From C(d, r − 1) up to C(d, r).

    Examples
    --------
    >>> import subsetlab as sl
    >>> sl.harmonics.level_slice(sl.Johnson(12, 4), 2)
    slice(12, 66, None)
    """
    dim = J.level_dim(r)
    stop = comb(J.d, r)
    return slice(stop - dim, stop)


def project(J: Johnson, f: ArrayLike, r: int) -> np.ndarray:
    """The projection P_r f: the part of f that is an interaction of exactly r items.

    Parameters
    ----------
    J : Johnson
        The domain.
    f : array_like of shape (..., N)
        A table, or a stack of tables along the last axis.
    r : int
        The level, from 0 to m.

    Returns
    -------
    ndarray of shape (..., N)
        The table of P_r f. The projections on all levels sum to f.

    Examples
    --------
    >>> import subsetlab as sl
    >>> sl.harmonics.project(sl.Johnson(3, 1), [1, 2, 6], 1).round(12)
    array([-2., -1.,  3.])
    """
    r = integer("r", r, 0, J.m)
    only_level_r = np.arange(J.m + 1) == r
    return apply_filter(J, f, only_level_r)


def apply_filter(J: Johnson, f: ArrayLike, gains: ArrayLike) -> np.ndarray:
    """Multiply each level of f by a number of its own: Σ_r gains[r]·P_r f.

    Parameters
    ----------
    J : Johnson
        The domain.
    f : array_like of shape (..., N)
        A table, or a stack of tables along the last axis.
    gains : array_like of shape (m + 1,)
        The factor of each level, from level 0.

    Returns
    -------
    ndarray of shape (..., N)
        The table of the filtered function.

    Examples
    --------
    >>> import subsetlab as sl
    >>> sl.harmonics.apply_filter(sl.Johnson(3, 1), [1, 2, 6], gains=[1, 0.5]).round(12)
    array([2. , 2.5, 4.5])
    """
    f = J._table(f)
    gains = vector("gains", gains, J.m + 1, f"level of {J}")
    top = int(max(np.flatnonzero(gains), default=0))  # Higher levels need not be computed.
    c = _transform.forward(J.d, J.k, f, top)
    for r in range(top + 1):
        c[..., level_slice(J, r)] *= gains[r]
    return _transform.inverse(J.d, J.k, c, top)


def spectrum(J: Johnson, f: ArrayLike) -> np.ndarray:
    """The mean square ‖P_r f‖² of each level.

    Parameters
    ----------
    J : Johnson
        The domain.
    f : array_like of shape (..., N)
        A table, or a stack of tables along the last axis.

    Returns
    -------
    ndarray of shape (..., m + 1)
        One value for each level from 0. They sum to ‖f‖². Without the first, they are the *profile* of f.

    Examples
    --------
    >>> import subsetlab as sl
    >>> sl.harmonics.spectrum(sl.Johnson(2, 1), [5, 1]).round(12)
    array([9., 4.])
    """
    squares = transform(J, f) ** 2
    starts = [level_slice(J, r).start for r in range(J.m + 1)]
    return np.add.reduceat(squares, starts, axis=-1)


def energy(J: Johnson, f: ArrayLike, s: float) -> float:
    """The Johnson–Sobolev energy of Definition 4.1: ⟨f, L_J^s f⟩ = Σ_r γ_r^s ‖P_r f‖².

    Parameters
    ----------
    J : Johnson
        The domain.
    f : array_like of shape (N,)
        One table.
    s : float
        The order of smoothness, above 0. The larger it is, the more the high levels cost.

    Returns
    -------
    float
        The energy. A centred f lies in the paper's ellipsoid if this is at most B.

    Examples
    --------
    >>> import subsetlab as sl
    >>> round(sl.harmonics.energy(sl.Johnson(2, 1), [5, 1], s=1), 12)
    4.0
    """
    s = positive("s", s)
    gammas = np.array([J.gamma(r) for r in range(J.m + 1)])
    mean_squares = spectrum(J, J._table(f, stack=False))
    return float(mean_squares @ gammas**s)
