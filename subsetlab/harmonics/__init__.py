"""The levels V_0, ..., V_m of functions on subsets: transform, projection, features and kernels.

Norms are those of the uniform law, ‖f‖² = mean(f²). The orthonormal basis is that of Filmus (2016).
Every function of a table also takes a stack of tables, along the last axis.
"""

from math import comb, sqrt

import numpy as np
from numpy.typing import ArrayLike

from subsetlab import limits
from subsetlab._checks import integer, positive, vector, within
from subsetlab._numerics import _subsets, _transform
from subsetlab.harmonics import _kernels
from subsetlab.johnson import Johnson

__all__ = [
    "apply_filter",
    "energy",
    "features",
    "inverse_transform",
    "kernel",
    "level_slice",
    "project",
    "spectrum",
    "transform",
]


def transform(J: Johnson, f: ArrayLike) -> np.ndarray:
    """The N coefficients ⟨f, e_ℓ⟩ of a table, level 0 first, in O(dN) operations.

    >>> transform(Johnson(2, 1), [5, 1]).round(12)
    array([3., 2.])
    """
    return _transform.forward(J.d, J.k, J._table(f))


def inverse_transform(J: Johnson, c: ArrayLike) -> np.ndarray:
    """The table of Σ c_ℓ e_ℓ."""
    return _transform.inverse(J.d, J.k, J._table(c, "c"))


def level_slice(J: Johnson, r: int) -> slice:
    """Where level r sits among the coefficients: from C(d, r − 1) up to C(d, r)."""
    dim = J.level_dim(r)
    return slice(comb(J.d, r) - dim, comb(J.d, r))


def project(J: Johnson, f: ArrayLike, r: int) -> np.ndarray:
    """The table of P_r f, the part of f that is an interaction of order exactly r."""
    return apply_filter(J, f, np.arange(J.m + 1) == integer("r", r, 0, J.m))


def apply_filter(J: Johnson, f: ArrayLike, gains: ArrayLike) -> np.ndarray:
    """The table of Σ_r gains[r]·P_r f."""
    f, gains = J._table(f), vector("gains", gains, J.m + 1, f"level of {J}")
    top = int(max(np.flatnonzero(gains), default=0))
    c = _transform.forward(J.d, J.k, f, top)
    for r in range(top + 1):
        c[..., level_slice(J, r)] *= gains[r]
    return _transform.inverse(J.d, J.k, c, top)


def spectrum(J: Johnson, f: ArrayLike) -> np.ndarray:
    """‖P_r f‖² for r = 0, ..., m. They sum to ‖f‖²."""
    squares = transform(J, f) ** 2
    return np.add.reduceat(squares, [level_slice(J, r).start for r in range(J.m + 1)], axis=-1)


def energy(J: Johnson, f: ArrayLike, s: float) -> float:
    """The Johnson–Sobolev energy ⟨f, L_J^s f⟩ = Σ_r γ_r^s ‖P_r f‖², of one table."""
    weights = np.array([J.gamma(r) for r in range(J.m + 1)]) ** positive("s", s)
    return float(spectrum(J, J._table(f, stack=False)) @ weights)


def features(J: Johnson, subsets: ArrayLike, D: int) -> np.ndarray:
    """The (n, p_D) values x_D(S) of the basis of levels 1 to D. Every row has squared norm p_D.

    With items counted from 1, a basis function has a top set b_1 < ... < b_r with b_i ≥ 2i. Its value
    is the product over i of u_i √((d − 2i + 2)(d − 2i + 1) / ((k − i + 1)(d − k − i + 1) t (t − 1))),
    where t = b_i − 2(i − 1). If b_i ∉ S, u_i is the number of items below b_i in S, less i − 1.
    If b_i ∈ S, −u_i is the number of items below b_i outside S, less i − 1.
    """
    S, p, d, k = J._rows(subsets), J.model_dim(D), J.d, J.k
    instead = "Use a lower D, or harmonics.kernel: the estimators need no feature matrix."
    within(p, limits.MAX_TABLE, "features", instead)
    within(len(S) * p, limits.MAX_ARRAY, "feature values", instead)
    x = np.empty((p + 1, len(S)))
    x[0] = 1
    for rows in _subsets.blocks(len(S) if D else 0, d):
        inside = np.ascontiguousarray(_subsets.membership(d, S[rows]).T)
        below = inside.cumsum(axis=0, dtype=float) - inside
        for r in range(1, D + 1):
            t = np.arange(2.0, d - 2 * r + 3)[:, None]
            u = below[2 * r - 1 :] - (r - 1) - (t - 1) * inside[2 * r - 1 :]
            u *= sqrt((d - 2 * r + 2) * (d - 2 * r + 1) / ((k - r + 1) * (d - k - r + 1))) / np.sqrt(
                t * (t - 1)
            )
            if r == 1:
                x[1:d, rows] = u
                continue
            # The top sets that end in b extend the first top sets of the level below.
            lower, start = x[comb(d, r - 2) :, rows], comb(d, r - 1)
            for b, factor in enumerate(u, 2 * r):
                size = comb(b - 1, r - 1) - comb(b - 1, r - 2)
                np.multiply(lower[:size], factor, out=x[start : start + size, rows])
                start += size
    return x[1:].T


def kernel(J: Johnson, r: int) -> np.ndarray:
    """K_r(j) for each distance j = 0, ..., m, so that P_r f(S) is the mean over S' of K_r(j)·f(S').

    K_r(j) = dim V_r · Σ_i (−1)^i C(r, i) C(d + 1 − r, i) C(j, i) / (C(k, i) C(d − k, i)), correctly rounded.

    >>> kernel(Johnson(4, 2), 1)
    array([ 3.,  0., -3.])
    """
    return _kernels.profile(J, (0,) * integer("r", r, 0, J.m) + (1,)).copy()
