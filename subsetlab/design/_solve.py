"""Minimum-norm least squares in W_D, by three routes that give the same answer.

Each minimises Σ_j w_j (y_j − c − x_D(S_j)·θ)² over distinct subsets, with shares w that sum to 1, and
takes the smallest ‖θ‖ among the minimisers. The constant c is free if `centre` is set, and otherwise 0.
"""

from typing import NamedTuple

import numpy as np

from subsetlab import limits
from subsetlab._checks import within
from subsetlab.design import _evaluation
from subsetlab.design._evaluation import Evaluation
from subsetlab.johnson import Johnson

FEWEST_STEPS = 20
"""Iteration takes some tens of steps at best, so it is not tried if only this many are affordable."""

RESIDUAL = 1e-10
"""Conjugate gradients stop once the residual is this share of the right-hand side."""

_ROUNDING = 1e-14
"""They also stop below this residual. Responses are scaled to at most 1, so it is mere rounding."""

_MARGIN = 100
"""Cholesky is trusted if the smallest eigenvalue seems so many times larger than a negligible one."""


class Solution(NamedTuple):
    """The constant, and either θ or the weights α with θ = Σ_j α_j x_D(S_j)."""

    constant: float
    values: np.ndarray
    is_dual: bool = False


def least_squares(J: Johnson, S: np.ndarray, w: np.ndarray, y: np.ndarray, D: int, centre: bool) -> Solution:
    """Iterate for as long as a direct solution would take, then fall back on that."""
    n = len(S)
    p = J.model_dim(D)
    mean = float(w @ y) if centre else 0.0
    scale = float(np.abs(y - mean).max())
    if p == 0 or scale == 0:
        return Solution(mean, np.zeros(n), is_dual=True)
    problem = (J, S, w, (y - mean) / scale, D, centre)
    steps = _evaluation.affordable_steps(J, n, D, _evaluation.matrix_cost(J, n, D))
    solution = iterative(*problem, steps) if steps > FEWEST_STEPS else None
    if solution is None:
        what = "matrix entries for least squares that iteration cannot solve"
        within(min(n, p) ** 2, limits.MAX_ARRAY, what, "Use a lower cutoff, or HarmonicProjection.")
        solution = primal(*problem) if p <= n else dual(*problem)
    return Solution(mean + scale * solution.constant, scale * solution.values, solution.is_dual)


def primal(J: Johnson, S: np.ndarray, w: np.ndarray, y: np.ndarray, D: int, centre: bool) -> Solution:
    """Solve the p_D normal equations. Like the other routes, it expects wᵀy = 0 if `centre` is set."""
    X = Evaluation(J, S, D, keep=True)
    G = _evaluation.gram(J, S, w, D)
    mu = X.adjoint(w) if centre else np.zeros(X.p)  # the mean of the features
    G -= np.outer(mu, mu)
    theta = _pseudo_solve(G, X.adjoint(w * y), X.p)
    return Solution(-float(mu @ theta), theta)


def dual(J: Johnson, S: np.ndarray, w: np.ndarray, y: np.ndarray, D: int, centre: bool) -> Solution:
    """Solve one equation for each subset, with the kernel of W_D."""
    K = _evaluation.dual_gram(J, S, w, D)
    p = J.model_dim(D)
    s = np.sqrt(w)  # the constant function, as K sees it
    Ks = K @ s if centre else np.zeros(len(s))
    if centre:
        # Project s out on both sides, then give it a typical eigenvalue so that K can be invertible.
        shift = np.outer(Ks - (s @ Ks + p / len(s)) / 2 * s, s)
        K -= shift
        K -= shift.T
    beta = _pseudo_solve(K, s * y, p)
    return Solution(-float(Ks @ beta), s * beta, is_dual=True)


def iterative(
    J: Johnson, S: np.ndarray, w: np.ndarray, y: np.ndarray, D: int, centre: bool, steps: int
) -> Solution | None:
    """Conjugate gradients on the normal equations, or None if `steps` are too few.

    From zero, every iterate lies in the span of the features, so the limit has minimum norm.
    """
    from scipy.sparse.linalg import LinearOperator, cg

    X = Evaluation(J, S, D, keep=True)
    mu = X.adjoint(w) if centre else np.zeros(X.p)
    G = LinearOperator((X.p, X.p), lambda v: X.normal(w, v) - mu * (mu @ v), dtype=float)
    theta, unfinished = cg(G, X.adjoint(w * y), rtol=RESIDUAL, atol=_ROUNDING, maxiter=steps)
    return None if unfinished else Solution(-float(mu @ theta), theta)


def _pseudo_solve(G: np.ndarray, b: np.ndarray, p: int) -> np.ndarray:
    """G⁺ b: by Cholesky if G is safely invertible, else from its eigenvectors."""
    from scipy.linalg import lapack

    factor, failed = lapack.dpotrf(G.T)
    # Given a norm of 1, dpocon estimates 1 / ‖G⁻¹‖₁, which is at most the smallest eigenvalue.
    if not failed and lapack.dpocon(factor, 1.0)[0] > _MARGIN * _evaluation.negligible(p):
        return lapack.dpotrs(factor, b)[0]
    values, vectors = np.linalg.eigh(G)
    first = np.searchsorted(values, _evaluation.negligible(p))
    seen = vectors[:, first:]
    return seen @ (b @ seen / values[first:])
