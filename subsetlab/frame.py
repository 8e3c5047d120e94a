"""The canonical tight frame φ_{r,T}(S) = H_r(|S ∩ T|) of each level, and the effects read from it.

The frame is that of the paper's Appendix B.2. Arrays over the sets T of r items are in the order of
`itertools.combinations(range(d), r)`.
"""

from fractions import Fraction
from math import comb, sqrt

import numpy as np
from numpy.typing import ArrayLike

from subsetlab import limits
from subsetlab._checks import integer, vector, within
from subsetlab._numerics import _subsets, _transform
from subsetlab.harmonics import level_slice
from subsetlab.harmonics._kernels import LARGEST_DIMENSION
from subsetlab.johnson import Johnson

__all__ = ["atom", "coefficients", "effects", "effects_from_coefficients", "polynomial", "reconstruct"]


def polynomial(J: Johnson, r: int) -> np.ndarray:
    """The polynomial H_r of Lemma B.2, which gives an atom its value at each overlap ℓ = |S ∩ T|.

    Under the law w of the overlap, H_r has norm 1 and is orthogonal to every polynomial of lower degree.
    An r-th difference kills every lower degree, so H_r(ℓ) ∝ (−1)^(r − ℓ) C(r, ℓ) / w(ℓ).

    Parameters
    ----------
    J : Johnson
        The domain.
    r : int
        The level, from 0 to m.

    Returns
    -------
    ndarray of shape (r + 1,)
        H_r(0), ..., H_r(r). The last is positive.

    Examples
    --------
    >>> import subsetlab as sl
    >>> sl.frame.polynomial(sl.Johnson(5, 1), 1)
    array([-0.5,  2. ])
    """
    r = integer("r", r, 0, J.m)
    if comb(J.d, r) > LARGEST_DIMENSION:
        raise ValueError(f"Level r={r} of {J} has a frame above the limit of 1e290 atoms. Use a lower level.")
    # w(ℓ) = C(r, ℓ) C(d − r, k − ℓ) / N, so these are the sizes of the values, up to one factor.
    sizes = [Fraction(1, comb(J.d - r, J.k - overlap)) for overlap in range(r + 1)]
    mean_square = sum(comb(r, overlap) * size for overlap, size in enumerate(sizes)) / J.size
    signs = (-1) ** (r - np.arange(r + 1))
    return signs * np.array([sqrt(size**2 / mean_square) for size in sizes])


def atom(J: Johnson, T: ArrayLike) -> np.ndarray:
    """The atom φ_{r,T} = P_r h_T / ‖P_r h_T‖ of Theorem B.1, where r = |T| and h_T(S) = 1{T ⊆ S}.

    Parameters
    ----------
    J : Johnson
        The domain.
    T : array_like
        At most m distinct items.

    Returns
    -------
    ndarray of shape (N,)
        The table of the atom, which has norm 1.

    Examples
    --------
    >>> import subsetlab as sl
    >>> sl.frame.atom(sl.Johnson(4, 2), [0])
    array([ 1.,  1.,  1., -1., -1., -1.])
    """
    r = np.size(T)
    if r > J.m or np.ndim(T) != 1:
        raise ValueError(f"T must be a sequence of at most m={J.m} items, got T={T!r}.")
    items = _subsets.checked(J.d, r, T, "T")
    overlaps = np.isin(J.subsets(), items).sum(axis=1)
    return polynomial(J, r)[overlaps]


def coefficients(J: Johnson, f: ArrayLike, r: int) -> np.ndarray:
    """The frame coefficients ⟨f, φ_{r,T}⟩.

    By Theorem B.1, the sum of their squares is ‖P_r f‖² / A_r, with A_r = dim V_r / C(d, r).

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
    ndarray of shape (..., C(d, r))
        One coefficient for each set T of r items.

    Examples
    --------
    >>> import subsetlab as sl
    >>> sl.frame.coefficients(sl.Johnson(4, 2), [6, 0, 0, 0, 0, 0], 1).round(12)
    array([ 1.,  1., -1., -1.])
    """
    return _spread(J, _level(J, f, r), r) / sqrt(J.level_dim(r))


def reconstruct(J: Johnson, coefficients: ArrayLike, r: int) -> np.ndarray:
    """The sum A_r Σ_T coefficients[T]·φ_{r,T}, with A_r = dim V_r / C(d, r).

    The frame is tight (Theorem B.1), so from the coefficients of f this gives P_r f.

    Parameters
    ----------
    J : Johnson
        The domain.
    coefficients : array_like of shape (..., C(d, r))
        One number for each set T of r items.
    r : int
        The level, from 0 to m.

    Returns
    -------
    ndarray of shape (..., N)
        The table of the sum.

    Examples
    --------
    >>> import subsetlab as sl
    >>> sl.frame.reconstruct(sl.Johnson(4, 2), [1, 1, -1, -1], 1)[[0, -1]].round(12)
    array([ 3., -3.])
    """
    J._listable()
    level = level_slice(J, r)
    g = vector("coefficients", coefficients, level.stop, f"set of {r} items", stack=True)
    transformed = _transform.forward(J.d, r, g) if r else g
    c = sqrt(J.level_dim(r)) * transformed
    c[..., : level.start] = 0
    return _transform.inverse(J.d, J.k, c, r)


def effects(J: Johnson, f: ArrayLike, r: int) -> np.ndarray:
    """The effect α_T of each set of r items: item effects at r = 1, and pair effects at r = 2.

    They are the only numbers with P_r f(S) = Σ_{T ⊆ S} α_T that sum to zero over the supersets of any
    r − 1 items. They are not from the paper, but are a multiple of its frame coefficients.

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
    ndarray of shape (..., C(d, r))
        One effect for each set T, in the units of f.

    Examples
    --------
    >>> import subsetlab as sl
    >>> J = sl.Johnson(4, 2)
    >>> f = J.membership(J.subsets()) @ [1, 2, 4, 9]
    >>> sl.frame.effects(J, f, 1).round(12) + 0
    array([-3., -2.,  0.,  5.])
    """
    return effects_from_coefficients(J, _level(J, f, r), r)


def effects_from_coefficients(J: Johnson, c_r: ArrayLike, r: int) -> np.ndarray:
    """The `effects` of a function that is given by its coefficients, such as a fitted model.

    Nothing of J(d, k) is listed: α = g √(N / (C(d, r) C(d − 2r, k − r))), where g is the table on
    J(d, r) whose top level has these coefficients.

    Parameters
    ----------
    J : Johnson
        The domain.
    c_r : array_like of shape (..., dim V_r)
        The orthonormal coefficients of level r. Those of level 1 are the first d − 1 of a model's `coef_`.
    r : int
        The level, from 0 to m.

    Returns
    -------
    ndarray of shape (..., C(d, r))
        One effect for each set T of r items.

    Examples
    --------
    >>> import subsetlab as sl
    >>> J = sl.Johnson(4, 2)
    >>> X = J.membership(J.subsets())
    >>> model = sl.LeastSquares(cutoff=1).fit(X, X @ [1, 2, 3, 10])
    >>> sl.frame.effects_from_coefficients(J, model.coef_, 1).round(9)
    array([-3., -2., -1.,  6.])
    """
    within(level_slice(J, r).stop, limits.MAX_TABLE, "effects", "Use a lower level r.")
    c = vector("c_r", c_r, J.level_dim(r), f"basis function of level {r}", stack=True)
    scale = sqrt(J.size / (comb(J.d, r) * comb(J.d - 2 * r, J.k - r)))
    return _spread(J, c, r) * scale


def _level(J: Johnson, f: ArrayLike, r: int) -> np.ndarray:
    """The orthonormal coefficients of level r of f."""
    level = level_slice(J, r)
    return _transform.forward(J.d, J.k, J._table(f), r)[..., level]


def _spread(J: Johnson, c_r: np.ndarray, r: int) -> np.ndarray:
    """The table on J(d, r) whose level r has the coefficients c_r, and whose lower levels vanish."""
    c = np.zeros((*c_r.shape[:-1], comb(J.d, r)))
    c[..., level_slice(J, r)] = c_r
    return _transform.inverse(J.d, r, c) if r else c
