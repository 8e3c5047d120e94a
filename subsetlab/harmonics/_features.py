"""The orthonormal basis at any subset, as a product, with no table."""

from math import comb, sqrt

import numpy as np
from numpy.typing import ArrayLike

from subsetlab import limits
from subsetlab._checks import within
from subsetlab._numerics import _subsets
from subsetlab.johnson import Johnson


def features(J: Johnson, subsets: ArrayLike, D: int) -> np.ndarray:
    """The feature vector x_D(S) of each subset: the values there of the basis of levels 1 to D.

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
    ndarray of shape (n, p_D)
        One row a subset. Every row has squared norm p_D: the constant leverage of Section 5.1.

    Notes
    -----
    The paper allows any orthonormal basis. This one is that of Filmus (2016). With items counted from 1,
    a basis function of level r has a *top set* b_1 < ... < b_r with b_i ≥ 2i. Its value at S is the
    product over i of

        u_i √((d − 2i + 2)(d − 2i + 1) / ((k − i + 1)(d − k − i + 1) t (t − 1))),    t = b_i − 2(i − 1).

    If b_i ∉ S, u_i is the number of items below b_i in S, less i − 1. If b_i ∈ S, −u_i is the number of
    items below b_i outside S, less i − 1.

    Examples
    --------
    >>> import subsetlab as sl
    >>> x = sl.harmonics.features(sl.Johnson(12, 4), [[0, 3, 5, 9]], D=2)
    >>> x.shape, round(float((x**2).sum()), 9)
    ((1, 65), 65.0)
    """
    S = J._rows(subsets)
    p = J.model_dim(D)
    instead = "Use a lower D, or harmonics.kernel: the estimators need no feature matrix."
    within(p, limits.MAX_TABLE, "features", instead)
    within(len(S) * p, limits.MAX_ARRAY, "feature values", instead)
    x = np.empty((p + 1, len(S)))  # one basis function a row, beginning with the constant
    x[0] = 1
    if D > 0:
        for block in _subsets.blocks(len(S), J.d):
            _fill(J, S[block], D, x[:, block])
    return x[1:].T


def _fill(J: Johnson, S: np.ndarray, D: int, x: np.ndarray) -> None:
    """Write levels 1 to D into x. Each basis function is one of the level below, times one more factor."""
    d = J.d
    inside = np.ascontiguousarray(_subsets.membership(d, S).T)  # one item a row
    below = inside.cumsum(axis=0, dtype=float) - inside  # how many smaller items each subset holds
    x[1:d] = _last_factors(J, inside, below, 1)
    for r in range(2, D + 1):
        lower = x[comb(d, r - 2) :]
        start = comb(d, r - 1)
        for b, factor in enumerate(_last_factors(J, inside, below, r), start=2 * r):
            # The top sets that end in b extend the first top sets of the level below.
            size = comb(b - 1, r - 1) - comb(b - 1, r - 2)
            np.multiply(lower[:size], factor, out=x[start : start + size])
            start += size


def _last_factors(J: Johnson, inside: np.ndarray, below: np.ndarray, r: int) -> np.ndarray:
    """The factor i = r of the product, with one row for each b_r from 2r to d."""
    d = J.d
    k = J.k
    t = np.arange(2.0, d - 2 * r + 3)[:, None]
    scale = sqrt((d - 2 * r + 2) * (d - 2 * r + 1) / ((k - r + 1) * (d - k - r + 1)))
    # Of the b_r − 1 items below b_r, those outside S number b_r − 1 − below. So one line gives both cases.
    u = below[2 * r - 1 :] - (r - 1) - (t - 1) * inside[2 * r - 1 :]
    u *= scale / np.sqrt(t * (t - 1))
    return u
