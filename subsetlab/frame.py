"""The canonical tight frame φ_{r,T}(S) = H_r(|S ∩ T|) of each level, and the effects read from it.

Arrays over the sets T of r items are in `itertools.combinations(range(d), r)` order.
"""

from fractions import Fraction
from math import comb, sqrt

import numpy as np
from numpy.typing import ArrayLike

from subsetlab import limits
from subsetlab._checks import integer, vector, within
from subsetlab._numerics import _subsets, _transform
from subsetlab.harmonics import level_slice
from subsetlab.johnson import Johnson

__all__ = ["atom", "coefficients", "effects", "effects_from_coefficients", "polynomial", "reconstruct"]


def polynomial(J: Johnson, r: int) -> np.ndarray:
    """H_r(0), ..., H_r(r): orthonormal under the law w of the overlap |S ∩ T|, with H_r(r) > 0.

    An r-th difference kills every lower degree, so H_r(ℓ) ∝ (−1)^(r − ℓ) C(r, ℓ) / w(ℓ).

    >>> polynomial(Johnson(5, 1), 1)
    array([-0.5,  2. ])
    """
    r = integer("r", r, 0, J.m)
    if comb(J.d, r) > 1e290:
        raise ValueError(f"Level r={r} of {J} has a frame above the limit of 1e290 atoms. Use a lower level.")
    h = [Fraction(1, comb(J.d - r, J.k - overlap)) for overlap in range(r + 1)]
    norm = sum(comb(r, overlap) * value for overlap, value in enumerate(h)) / J.size
    return np.array([(-1) ** (r - overlap) * sqrt(value**2 / norm) for overlap, value in enumerate(h)])


def atom(J: Johnson, T: ArrayLike) -> np.ndarray:
    """The table of φ_{r,T} = P_r h_T / ‖P_r h_T‖, where r = |T| and h_T(S) = 1{T ⊆ S}."""
    r = np.size(T)
    if r > J.m or np.ndim(T) != 1:
        raise ValueError(f"T must be a sequence of at most m={J.m} items, got T={T!r}.")
    items = _subsets.checked(J.d, r, T, "T")
    return polynomial(J, r)[np.isin(J.subsets(), items).sum(axis=1)]


def coefficients(J: Johnson, f: ArrayLike, r: int) -> np.ndarray:
    """⟨f, φ_{r,T}⟩ for every set T of r items."""
    return _spread(J, _level(J, f, r), r) / sqrt(J.level_dim(r))


def reconstruct(J: Johnson, coefficients: ArrayLike, r: int) -> np.ndarray:
    """The table of A_r Σ_T coefficients[T]·φ_{r,T}, with A_r = dim V_r / C(d, r).

    The frame is tight: from the coefficients of f, this is P_r f.
    """
    J._listable()
    level = level_slice(J, r)
    g = vector("coefficients", coefficients, level.stop, f"set of {r} items", stack=True)
    c = sqrt(J.level_dim(r)) * (_transform.forward(J.d, r, g) if r else g)
    c[..., : level.start] = 0
    return _transform.inverse(J.d, J.k, c, r)


def effects(J: Johnson, f: ArrayLike, r: int) -> np.ndarray:
    """The α_T with P_r f = Σ_T α_T h_T that sum to zero over the supersets of any r − 1 items.

    These are the item effects at r = 1 and the pair effects at r = 2, in the units of f.

    >>> J = Johnson(4, 2)
    >>> effects(J, J.membership(J.subsets()) @ [1, 2, 3, 6], 1).round(12) + 0
    array([-2., -1.,  0.,  3.])
    """
    return effects_from_coefficients(J, _level(J, f, r), r)


def effects_from_coefficients(J: Johnson, c_r: ArrayLike, r: int) -> np.ndarray:
    """The effects α_T, from the dim V_r orthonormal coefficients of level r or a stack of such rows.

    Nothing of J(d, k) is listed: α = g √(N / (C(d, r) C(d − 2r, k − r))), where g is the table on
    J(d, r) whose top level has these coefficients.
    """
    within(level_slice(J, r).stop, limits.MAX_TABLE, "effects", "Use a lower level r.")
    c = vector("c_r", c_r, J.level_dim(r), f"basis function of level {r}", stack=True)
    return _spread(J, c, r) * sqrt(J.size / (comb(J.d, r) * comb(J.d - 2 * r, J.k - r)))


def _level(J: Johnson, f: ArrayLike, r: int) -> np.ndarray:
    level = level_slice(J, r)
    return _transform.forward(J.d, J.k, J._table(f), r)[..., level]


def _spread(J: Johnson, c_r: np.ndarray, r: int) -> np.ndarray:
    """The table on J(d, r) whose level r has the coefficients c_r, and whose lower levels vanish."""
    c = np.zeros((*c_r.shape[:-1], comb(J.d, r)))
    c[..., level_slice(J, r)] = c_r
    return _transform.inverse(J.d, r, c) if r else c
