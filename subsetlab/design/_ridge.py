"""Ridge regression on the levels, by the same three routes as least squares in `_solve`.

Each minimises Σ_j w_j (y_j − c − x_D(S_j)·θ)² + λ Σ_ℓ θ_ℓ² / τ_ℓ over distinct subsets, with shares w that
sum to 1. The constant c is free if `centre` is set, and then wᵀy must be 0. Otherwise c is 0.
"""

from typing import NamedTuple

import numpy as np

from subsetlab import limits
from subsetlab._checks import within
from subsetlab.design import _evaluation
from subsetlab.design._evaluation import Evaluation
from subsetlab.design._prior import Prior
from subsetlab.design._solve import FEWEST_STEPS, RESIDUAL, Solution


class Ridge(NamedTuple):
    """One problem. A dual solution holds the α for which the estimate is Σ_j α_j Σ_r τ_r K_r(·, S_j)."""

    prior: Prior
    S: np.ndarray
    w: np.ndarray
    y: np.ndarray
    penalty: float  # λ = σ² / n
    centre: bool

    def solve(self) -> Solution:
        """Iterate for as long as a direct solution would take, then fall back on that."""
        J = self.prior.J
        D = self.prior.D
        n = len(self.S)
        p = J.model_dim(D)
        steps = _evaluation.affordable_steps(J, n, D, _evaluation.matrix_cost(J, n, D))
        solution = self.primal(steps) if steps > FEWEST_STEPS else None
        if solution is None:
            what = "matrix entries for ridge regression that iteration cannot solve"
            within(min(n, p) ** 2, limits.MAX_ARRAY, what, "Use a profile with fewer levels.")
            solution = self.primal() if p <= n else self.dual()
        assert solution is not None
        return solution

    def primal(self, steps: int | None = None) -> Solution | None:
        """Solve the p_D normal equations: directly, or by conjugate gradients if `steps` of them suffice."""
        from scipy.sparse.linalg import LinearOperator, cg

        X = Evaluation(self.prior.J, self.S, self.prior.D, keep=True)
        mean = X.adjoint(self.w) if self.centre else np.zeros(X.p)
        # With θ = scale·φ, the equations for φ have a diagonal near 1, and a level with τ = 0 drops out.
        tau = self.prior.variances()
        scale = np.sqrt(tau / (tau + self.penalty))
        ridge = self.penalty / (tau + self.penalty)
        right = scale * X.adjoint(self.w * self.y)

        def left(phi: np.ndarray) -> np.ndarray:
            theta = scale * phi
            return scale * (X.normal(self.w, theta) - mean * (mean @ theta)) + ridge * phi

        if steps is None:
            G = _evaluation.gram(self.prior.J, self.S, self.w, self.prior.D) - np.outer(mean, mean)
            phi = np.linalg.solve(G * np.outer(scale, scale) + np.diag(ridge), right)
        else:
            operator = LinearOperator((X.p, X.p), left, dtype=float)
            phi, unfinished = cg(operator, right, rtol=RESIDUAL, maxiter=steps)
            if unfinished:
                return None
        theta = scale * phi
        return Solution(-float(mean @ theta), theta)

    def dual(self) -> Solution:
        """Solve one equation for each subset, with the kernel of the prior."""
        K = self.prior.kernel()[self.prior.J.distance(self.S, self.S)]
        K[np.diag_indices_from(K)] += self.penalty / self.w
        for_y, for_one = np.linalg.solve(K, np.column_stack([self.y, np.ones(len(K))])).T
        constant = float(for_y.sum() / for_one.sum()) if self.centre else 0.0
        return Solution(constant, for_y - constant * for_one, is_dual=True)
