"""What a sample reveals of the levels 1 to D: Gram matrix, leverage, rank and coverage.

`subsets` is an (n, k) array of items, and X_D is the matrix whose rows are their features x_D(S_j).
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from subsetlab import limits
from subsetlab._checks import Seed, generator, integer, within
from subsetlab._numerics import _subsets, _transform
from subsetlab.design import _evaluation, _solve
from subsetlab.design._evaluation import Cells, Evaluation
from subsetlab.harmonics import features
from subsetlab.johnson import Johnson

__all__ = [
    "gram",
    "gram_eigenvalues",
    "gram_extremes",
    "invisible_function",
    "is_stable",
    "leverage",
    "rank",
    "unseen",
    "unseen_count",
]

_RADIUS = 0.5 + 1e-9
"""The stable band is closed. Small designs land exactly on its edge, where rounding must not decide."""

_VECTORS = 40
"""Lanczos iteration restarts after this many steps."""


def gram(J: Johnson, subsets: ArrayLike, D: int) -> np.ndarray:
    """The (p_D, p_D) empirical Gram matrix Ĝ_D = X_Dᵀ X_D / n. Its expectation is the identity."""
    cells = _cells(J, subsets)
    return _evaluation.gram(J, cells.subsets, cells.shares, D)


def gram_eigenvalues(J: Johnson, subsets: ArrayLike, D: int) -> np.ndarray:
    """All p_D eigenvalues of Ĝ_D, ascending. Those of directions that the sample misses are exactly 0."""
    p = J.model_dim(D)
    within(p, limits.MAX_TABLE, "eigenvalues", "Use design.gram_extremes or design.rank.")
    cells = _cells(J, subsets)
    values = _positive_eigenvalues(J, cells.subsets, cells.shares, D)
    return np.concatenate([np.zeros(p - len(values)), values])


def gram_extremes(J: Johnson, subsets: ArrayLike, D: int) -> tuple[float, float]:
    """The smallest and the largest eigenvalue of Ĝ_D, for D ≥ 1. Large cases use Lanczos iteration."""
    return _extremes(J, _cells(J, subsets), integer("D", D, 1, J.m))


def is_stable(J: Johnson, subsets: ArrayLike, D: int) -> bool:
    """Whether the Gram event ‖Ĝ_D − I‖ ≤ 1/2 holds: all eigenvalues lie in [1/2, 3/2].

    >>> J = Johnson(6, 2)
    >>> is_stable(J, J.subsets(), 2), is_stable(J, J.subsets()[1:], 2)
    (True, False)
    """
    return _is_stable(J, _cells(J, subsets), D)


def leverage(J: Johnson, subsets: ArrayLike, D: int) -> np.ndarray:
    """ℓ_D(S) = ‖x_D(S)‖² at each subset, summed from its features. By symmetry it is always p_D."""
    S, p = J._rows(subsets), J.model_dim(D)
    within(p, limits.MAX_TABLE, "features", "The leverage is J.model_dim(D) at every subset.")
    result = np.empty(len(S))
    for rows in _subsets.blocks(len(S), p, 16 * _subsets.BLOCK):
        result[rows] = (features(J, S[rows], D) ** 2).sum(axis=1)
    return result


def rank(J: Johnson, subsets: ArrayLike, D: int) -> int:
    """The rank of X_D: how many of the p_D dimensions of W_D the sample identifies."""
    S, p = _evaluation.pool(J, J._rows(subsets)).subsets, J.model_dim(D)
    if p == J.size - 1 or not len(S):
        return min(len(S), p)
    return len(_positive_eigenvalues(J, S, np.full(len(S), 1 / len(S)), D))


def unseen(J: Johnson, subsets: ArrayLike) -> np.ndarray:
    """The subsets that the sample misses, in table order."""
    instead = "Count them with design.unseen_count."
    within(J.size, limits.MAX_TABLE, f"values, one for each subset of {J}", instead)
    within(unseen_count(J, subsets) * J.k, limits.MAX_ARRAY, "entries for the unseen subsets", instead)
    missed = np.ones(J.size, bool)
    missed[J.index(subsets)] = False
    return J.subset(np.flatnonzero(missed))


def unseen_count(J: Johnson, subsets: ArrayLike) -> int:
    """M_n, the exact number of subsets that the sample misses."""
    return J.size - len(_evaluation.pool(J, J._rows(subsets)).counts)


def invisible_function(J: Johnson, subsets: ArrayLike, D: int, rng: Seed = None) -> np.ndarray:
    """A random table g in W_D with ‖g‖ = 1 that vanishes on the sample, or zeros if there is none.

    No estimator can tell f from f + g, even without noise.
    """
    J._listable()
    S, p = _cells(J, subsets).subsets, J.model_dim(D)
    g, rng = np.zeros(J.size), generator(rng)
    if rank(J, S, D) == p:
        return g
    if J.m == D:
        missed = np.ones(J.size, bool)
        missed[J.index(S)] = False
        values = rng.standard_normal(J.size - len(S))
        g[missed] = values - values.mean()
    else:
        # What is left of a random function, once all that the sample sees of it is taken away.
        X, theta = Evaluation(J, S, D, keep=True), rng.standard_normal(p)
        seen = _solve.least_squares(J, S, np.full(len(S), 1 / len(S)), X.apply(theta), D, centre=False)
        theta -= X.adjoint(seen.values) if seen.is_dual else seen.values
        g = _transform.inverse(J.d, J.k, np.r_[0, theta], D)
    return g / np.sqrt(np.mean(g**2))


def _cells(J: Johnson, subsets: ArrayLike) -> Cells:
    S = J._rows(subsets)
    if not len(S):
        raise ValueError("subsets must hold at least one subset, got none.")
    return _evaluation.pool(J, S)


def _positive_eigenvalues(J: Johnson, S: np.ndarray, shares: np.ndarray, D: int) -> np.ndarray:
    p = J.model_dim(D)
    instead = "Use a lower D, or fewer distinct subsets."
    within(min(p, len(S)) ** 2, limits.MAX_ARRAY, "Gram entries", instead)
    smaller = _evaluation.gram if p <= len(S) else _evaluation.dual_gram
    values = np.linalg.eigvalsh(smaller(J, S, shares, D))
    return values[values > _evaluation.negligible(p)]


def _is_stable(J: Johnson, cells: Cells, D: int) -> bool:
    p = J.model_dim(D)
    # One subset alone gives an eigenvalue of at least p times its share.
    if p > len(cells.counts) or p * cells.shares.max() > 1 + _RADIUS:
        return False
    if p == 0:
        return True
    # Rough extremes settle most cases. They err inwards only, so one outside the band is proof.
    rough = _lanczos(J, cells, D, tol=1e-2)
    if rough is not None and not 0.4 < (spread := _spread(rough)) <= _RADIUS:
        return spread < _RADIUS
    return _spread(_extremes(J, cells, D)) <= _RADIUS


def _spread(extremes: tuple[float, float]) -> float:
    """‖Ĝ_D − I‖."""
    return max(1 - extremes[0], extremes[1] - 1)


def _extremes(J: Johnson, cells: Cells, D: int) -> tuple[float, float]:
    if found := _lanczos(J, cells, D, tol=1e-5):
        return found
    values = _positive_eigenvalues(J, cells.subsets, cells.shares, D)
    return float(values[0]) if len(values) == J.model_dim(D) else 0.0, float(values[-1])


def _lanczos(J: Johnson, cells: Cells, D: int, tol: float) -> tuple[float, float] | None:
    """The extremes by iteration, or None if that takes longer than finding every eigenvalue.

    They are those of Ĝ_D + I, less 1. The shift keeps a relative tolerance meaningful near zero.
    """
    n, p = len(cells.counts), J.model_dim(D)
    steps = _evaluation.affordable_steps(J, n, D, _evaluation.matrix_cost(J, n, D) + min(n, p) ** 3 / 10)
    # Each digit takes about one restart.
    if p <= _VECTORS or steps < _VECTORS * -math.log10(tol):
        return None
    from scipy.sparse.linalg import ArpackNoConvergence, LinearOperator, eigsh

    X, w = Evaluation(J, cells.subsets, D, keep=True), cells.shares
    shifted = LinearOperator((p, p), lambda v: v + X.normal(w, v), dtype=float)
    wanted = {"k": 1, "which": "LA"} if n < p else {"k": 2, "which": "BE"}
    start = np.random.default_rng(0).standard_normal(p)
    try:
        values = eigsh(shifted, **wanted, v0=start, ncv=_VECTORS, tol=tol, maxiter=steps // _VECTORS)[0] - 1
    except ArpackNoConvergence:
        return None
    return 0.0 if n < p else max(float(values.min()), 0.0), float(values.max())
