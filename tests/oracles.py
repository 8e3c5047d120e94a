"""Slow, plain forms of what the package computes. They share no code with it."""

from fractions import Fraction
from functools import cache
from itertools import combinations
from math import comb, prod, sqrt

import numpy as np
import pytest

from subsetlab import Johnson

SMALL = [Johnson(*pair) for pair in [(2, 1), (5, 1), (5, 4), (4, 2), (7, 3), (8, 4), (9, 6), (13, 2)]]
on_small_domains = pytest.mark.parametrize("J", SMALL, ids=str)


def subsets(d, k):
    return list(combinations(range(d), k))


def membership(d, rows):
    return np.array([[item in S for item in range(d)] for S in map(set, rows)], int).reshape(-1, d)


def distances(J, a=None, b=None):
    a, b = (subsets(J.d, J.k) if rows is None else rows for rows in (a, b))
    return J.k - membership(J.d, a) @ membership(J.d, b).T


def inclusion(J, r):
    """Row T is the table of h_T(S) = 1{T ⊆ S}."""
    return (membership(J.d, subsets(J.d, r)) @ membership(J.d, subsets(J.d, J.k)).T == r).astype(float)


def laplacian(J):
    adjacent = distances(J) == 1
    return (np.diag(adjacent.sum(axis=1)) - adjacent) / J.d


@cache
def projector(J, r):
    """P_r as the paper defines it: onto the span of the h_T with |T| = r, less the span for r − 1."""
    spans = [np.linalg.qr(inclusion(J, size).T)[0] for size in range(r + 1)]
    return spans[r] @ spans[r].T - (spans[r - 1] @ spans[r - 1].T if r else 0)


@cache
def basis(J, D):
    """Some (N, p_D) orthonormal basis of levels 1 to D, from the eigenvectors of the Laplacian."""
    return sqrt(J.size) * np.linalg.eigh(laplacian(J))[1][:, 1 : comb(J.d, D)]


def positions(J, rows):
    listed = {S: i for i, S in enumerate(subsets(J.d, J.k))}
    return np.array([listed[tuple(sorted(S))] for S in np.asarray(rows).tolist()], int)


def relabelled(d, k, table, permutation):
    """The table of S ↦ f(π S)."""
    listed = {S: i for i, S in enumerate(subsets(d, k))}
    return table[[listed[tuple(sorted(permutation[i] for i in S))] for S in listed]]


def features(J, S, D):
    """The basis at one subset, one factor at a time. Top sets count items from 1."""
    d, k, values = J.d, J.k, []

    def factor(i, b):
        t, inside = b - 2 * (i - 1), sum(item + 1 < b for item in S)
        u = -(b - 1 - inside - (i - 1)) if b - 1 in S else inside - (i - 1)
        return u * sqrt((d - 2 * i + 2) * (d - 2 * i + 1) / ((k - i + 1) * (d - k - i + 1) * t * (t - 1)))

    for r in range(1, D + 1):
        tops = (top for top in combinations(range(1, d + 1), r) if all(np.array(top) >= 2 * np.r_[1 : r + 1]))
        for top in sorted(tops, key=lambda top: top[::-1]):
            values.append(prod(factor(i, b) for i, b in enumerate(top, 1)))
    return values


def transform(J, f):
    """One item at a time. state[w, q] has a row for each way to finish, and a column for each top set."""
    d, k = J.d, J.k
    state = {(0, 0): np.reshape(f, (-1, 1))}
    for i in range(d):
        parts = {}
        for w in range(max(0, k - (d - i - 1)), min(k, i + 1) + 1):
            rows = comb(d - i - 1, k - w)
            for q in range(w + 1):
                IN = state[w - 1, q][:rows] if (w - 1, q) in state else None
                OUT = state[w, q][-rows:] if (w, q) in state else None
                if IN is not None and OUT is not None:
                    a, b = sqrt((w - q) / (i - 2 * q + 1)), sqrt((i + 1 - w - q) / (i - 2 * q + 1))
                    parts.setdefault((w, q), []).insert(0, a * IN + b * OUT)
                    parts[w, q + 1] = [a * OUT - b * IN]
                elif IN is not None or OUT is not None:
                    parts.setdefault((w, q), []).insert(0, OUT if IN is None else IN)
        state = {key: np.hstack(columns) for key, columns in parts.items()}
    return np.hstack([state[k, q] for q in range(J.m + 1)]).ravel() / sqrt(J.size)


def kernel(J, r, j):
    """K_r(j) as an exact fraction, from its alternating sum."""
    d, k = J.d, J.k
    terms = (
        Fraction((-1) ** i * comb(r, i) * comb(d + 1 - r, i) * comb(j, i), comb(k, i) * comb(d - k, i))
        for i in range(r + 1)
    )
    return (comb(d, r) - (comb(d, r - 1) if r else 0)) * sum(terms)


def least_squares(x, y, centre):
    """The constant and the shortest θ that minimise ‖y − c − x θ‖, by a singular value decomposition."""
    mu, mean = (x.mean(axis=0), y.mean()) if centre else (np.zeros(x.shape[1]), 0.0)
    U, values, Vt = np.linalg.svd(x - mu, full_matrices=False)
    seen = values > 1e-8
    theta = ((y - mean) @ U[:, seen] / values[seen]) @ Vt[seen]
    return mean - mu @ theta, theta


def prior_variances(J, profile):
    """τ for each column of `basis(J, J.m)`."""
    dims = [comb(J.d, r) - comb(J.d, r - 1) for r in range(1, J.m + 1)]
    return np.repeat(np.pad(profile, (0, J.m - len(profile))) / dims, dims)


def ridge_weights(J, rows, profile, sigma):
    """The matrix from the responses at these positions to the coefficients of the posterior mean."""
    x = basis(J, J.m)[rows]
    tau = prior_variances(J, profile)
    return (tau * x).T @ np.linalg.inv((tau * x) @ x.T + sigma**2 * np.eye(len(x)))


def popular_law(J, weights):
    """P(S) for each subset, in proportion to the product of the weights of its items."""
    products = np.array([prod(weights[i] for i in S) for S in subsets(J.d, J.k)])
    return products / products.sum()
