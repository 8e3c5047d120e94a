"""The error and the Gram spectrum of a plan, from dense matrices. No number here comes from the package."""

from functools import cache
from itertools import combinations

import numpy as np


@cache
def levels(d, k):
    """The position of each subset, and the projectors on levels 1 and 2, as far as they exist."""
    subsets = list(combinations(range(d), k))
    spans = []
    for r in range(min(2, k, d - k) + 1):
        holds = np.array([[set(T) <= set(S) for T in combinations(range(d), r)] for S in subsets], float)
        spans.append(holds @ np.linalg.pinv(holds))
    return {S: i for i, S in enumerate(subsets)}, np.diff(spans, axis=0)


def exact_error(d, k, plan, profile, sigma):
    """The mean posterior variance of a Gaussian process over all subsets."""
    position, projectors = levels(d, k)
    K = sum(mu * P / P[0, 0] for mu, P in zip(profile, projectors, strict=True))
    rows = [position[tuple(S)] for S in plan]
    explained = K[rows] * np.linalg.solve(K[np.ix_(rows, rows)] + sigma**2 * np.eye(len(rows)), K[rows])
    return sum(profile) - explained.sum(axis=0).mean()


def gram_extremes(d, k, plan):
    position, projectors = levels(d, k)
    values, vectors = np.linalg.eigh(projectors.sum(axis=0))
    x = vectors[[position[tuple(S)] for S in plan]][:, values > 0.5] * np.sqrt(len(position))
    return np.linalg.eigvalsh(x.T @ x / len(plan))[[0, -1]]
