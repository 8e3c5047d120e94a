"""The Gram matrix of a sample: its eigenvalues, its stability, and leverage (Section 5.1 of the paper)."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from subsetlab import limits
from subsetlab._checks import integer, within
from subsetlab._numerics import _subsets
from subsetlab.design import _evaluation
from subsetlab.design._evaluation import Cells, Evaluation
from subsetlab.harmonics import features
from subsetlab.johnson import Johnson

_RADIUS = 0.5 + 1e-9
"""The stable band is closed. Small designs land exactly on its edge, where rounding must not decide."""

_SAFELY_INSIDE = 0.4
"""A rough ‖Ĝ_D − I‖ below this is farther from the edge of the band than `_ROUGH` lets it err."""

_ROUGH = 1e-2
"""The relative tolerance of Lanczos iteration for a first look at whether a design is stable."""

_FINE = 1e-5
"""Its tolerance for an eigenvalue that is reported."""

_VECTORS = 40
"""Lanczos iteration restarts after this many steps."""


class _Extremes(NamedTuple):
    smallest: float
    largest: float

    @property
    def spread(self) -> float:
        """‖Ĝ_D − I‖."""
        return max(1 - self.smallest, self.largest - 1)


def gram(J: Johnson, subsets: ArrayLike, D: int) -> np.ndarray:
    """The empirical Gram matrix Ĝ_D = X_Dᵀ X_D / n. Over uniform samples, its mean is the identity.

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
    ndarray of shape (p_D, p_D)
        The matrix, in the basis of `harmonics.features`.

    Examples
    --------
    >>> import subsetlab as sl
    >>> sl.design.gram(sl.Johnson(3, 1), [[0], [1]], D=1).diagonal().round(12)
    array([1.5, 0.5])
    """
    cells = checked_cells(J, subsets)
    return _evaluation.gram(J, cells.subsets, cells.shares, D)


def gram_eigenvalues(J: Johnson, subsets: ArrayLike, D: int) -> np.ndarray:
    """All eigenvalues of the Gram matrix Ĝ_D.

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
    ndarray of shape (p_D,)
        The eigenvalues, ascending. Those of directions that the sample misses are exactly 0.

    Examples
    --------
    >>> import subsetlab as sl
    >>> sl.design.gram_eigenvalues(sl.Johnson(3, 1), [[0]], D=1).round(12)
    array([0., 2.])
    """
    p = J.model_dim(D)
    within(p, limits.MAX_TABLE, "eigenvalues", "Use design.gram_extremes or design.rank.")
    cells = checked_cells(J, subsets)
    values = positive_eigenvalues(J, cells.subsets, cells.shares, D)
    return np.concatenate([np.zeros(p - len(values)), values])


def gram_extremes(J: Johnson, subsets: ArrayLike, D: int) -> tuple[float, float]:
    """The smallest and the largest eigenvalue of the Gram matrix Ĝ_D.

    Large cases use Lanczos iteration, and an eigenvalue λ is then accurate to about 1e-5 (1 + λ).

    Parameters
    ----------
    J : Johnson
        The domain.
    subsets : array_like of shape (n, k)
        One subset a row, as its items in any order.
    D : int
        The cutoff, from 1 to m.

    Returns
    -------
    smallest, largest : float

    Examples
    --------
    >>> import subsetlab as sl
    >>> smallest, largest = sl.design.gram_extremes(sl.Johnson(3, 1), [[0], [1]], D=1)
    >>> round(smallest, 9), round(largest, 9)
    (0.5, 1.5)
    """
    extremes = _extremes(J, checked_cells(J, subsets), integer("D", D, 1, J.m))
    return extremes.smallest, extremes.largest


def is_stable(J: Johnson, subsets: ArrayLike, D: int) -> bool:
    """Whether the Gram event ‖Ĝ_D − I‖ ≤ 1/2 of Proposition 5.1 holds.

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
    bool
        True if all eigenvalues of Ĝ_D lie from 1/2 to 3/2.

    Examples
    --------
    >>> import subsetlab as sl
    >>> J = sl.Johnson(6, 2)
    >>> sl.design.is_stable(J, J.subsets(), 2), sl.design.is_stable(J, J.subsets()[1:], 2)
    (True, False)
    """
    return cells_are_stable(J, checked_cells(J, subsets), D)


def leverage(J: Johnson, subsets: ArrayLike, D: int) -> np.ndarray:
    """The leverage ℓ_D(S) = ‖x_D(S)‖² of each subset, summed from its features.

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
    ndarray of shape (n,)
        The leverages. By symmetry each is p_D, as Section 5.1 shows.

    Examples
    --------
    >>> import subsetlab as sl
    >>> sl.design.leverage(sl.Johnson(12, 4), [[0, 1, 2, 3], [2, 5, 7, 11]], D=2).round(9)
    array([65., 65.])
    """
    S = J._rows(subsets)
    p = J.model_dim(D)
    within(p, limits.MAX_TABLE, "features", "The leverage is J.model_dim(D) at every subset.")
    result = np.empty(len(S))
    for rows in _subsets.blocks(len(S), p, 16 * _subsets.BLOCK):
        result[rows] = (features(J, S[rows], D) ** 2).sum(axis=1)
    return result


def checked_cells(J: Johnson, subsets: ArrayLike) -> Cells:
    """Check that there is a sample, and pool its repeated subsets."""
    S = J._rows(subsets)
    if not len(S):
        raise ValueError("subsets must hold at least one subset, got none.")
    return _evaluation.pool(J, S)


def positive_eigenvalues(J: Johnson, S: np.ndarray, shares: np.ndarray, D: int) -> np.ndarray:
    """The eigenvalues of Ĝ_D that are not zero, from the smaller of two matrices that have them."""
    p = J.model_dim(D)
    instead = "Use a lower D, or fewer distinct subsets."
    within(min(p, len(S)) ** 2, limits.MAX_ARRAY, "Gram entries", instead)
    smaller = _evaluation.gram if p <= len(S) else _evaluation.dual_gram
    values = np.linalg.eigvalsh(smaller(J, S, shares, D))
    return values[values > _evaluation.negligible(p)]


def cells_are_stable(J: Johnson, cells: Cells, D: int) -> bool:
    """`is_stable`, for a sample that is already pooled."""
    p = J.model_dim(D)
    # One subset alone gives an eigenvalue of at least p times its share.
    if p > len(cells.counts) or p * cells.shares.max() > 1 + _RADIUS:
        return False
    if p == 0:
        return True
    # Rough extremes settle most cases. They err inwards only, so one outside the band is proof.
    rough = _lanczos(J, cells, D, _ROUGH)
    if rough is not None and not _SAFELY_INSIDE < rough.spread <= _RADIUS:
        return rough.spread < _RADIUS
    return _extremes(J, cells, D).spread <= _RADIUS


def _extremes(J: Johnson, cells: Cells, D: int) -> _Extremes:
    by_iteration = _lanczos(J, cells, D, _FINE)
    if by_iteration is not None:
        return by_iteration
    values = positive_eigenvalues(J, cells.subsets, cells.shares, D)
    smallest = float(values[0]) if len(values) == J.model_dim(D) else 0.0
    return _Extremes(smallest, float(values[-1]))


def _lanczos(J: Johnson, cells: Cells, D: int, tol: float) -> _Extremes | None:
    """The extremes by iteration, or None if that takes longer than finding every eigenvalue.

    They are those of Ĝ_D + I, less 1. The shift keeps a relative tolerance meaningful near zero.
    """
    n = len(cells.counts)
    p = J.model_dim(D)
    eigenvalues_cost = min(n, p) ** 3 / 10  # in the rough nanoseconds of `_evaluation`
    direct_cost = _evaluation.matrix_cost(J, n, D) + eigenvalues_cost
    steps = _evaluation.affordable_steps(J, n, D, direct_cost)
    digits = -math.log10(tol)  # Each takes about one restart.
    if p <= _VECTORS or steps < _VECTORS * digits:
        return None
    from scipy.sparse.linalg import ArpackNoConvergence, LinearOperator, eigsh

    X = Evaluation(J, cells.subsets, D, keep=True)
    shares = cells.shares
    shifted = LinearOperator((p, p), lambda v: v + X.normal(shares, v), dtype=float)
    singular = n < p  # Then only the largest eigenvalue has to be found.
    wanted = {"k": 1, "which": "LA"} if singular else {"k": 2, "which": "BE"}
    start = np.random.default_rng(0).standard_normal(p)
    try:
        values = eigsh(shifted, **wanted, v0=start, ncv=_VECTORS, tol=tol, maxiter=steps // _VECTORS)[0] - 1
    except ArpackNoConvergence:
        return None
    smallest = 0.0 if singular else max(float(values.min()), 0.0)
    return _Extremes(smallest, float(values.max()))
