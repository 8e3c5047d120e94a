"""Arrays of subsets, one ascending row each: checking, ranking, drawing and comparing them."""

import math
from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from subsetlab import limits
from subsetlab._checks import within

BLOCK = 2**18
"""Entries worked on at a time: few enough to stay in the processor's cache."""

_FLOYD = 16
"""Floyd's algorithm makes about k² comparisons a subset, and is used while that is at most so many times d.

The value decides which random numbers a seed turns into subsets, so changing it changes seeded results.
"""

_DENSE_OVERLAP = 64
"""Overlaps come from a matrix product while d is at most so many times k. Either way gives the same."""


def blocks(n: int, width: int, entries: int = BLOCK) -> Iterator[slice]:
    """Cut n rows of `width` entries into slices of about `entries`."""
    step = max(1, entries // max(1, width))
    return (slice(start, min(start + step, n)) for start in range(0, n, step))


def checked(d: int, k: int, subsets: ArrayLike, name: str = "subsets") -> np.ndarray:
    """Return `subsets` as (n, k) ascending rows. A single subset counts as one row."""
    wanted = f"{name} must be rows of {k} distinct integers from 0 to {d - 1}"
    try:
        S = np.asarray(subsets)
    except ValueError:
        raise ValueError(f"{wanted}, got rows of unequal length.") from None
    if S.shape in ((0,), (0, k)):
        return np.empty((0, k), np.intp)
    if S.ndim not in (1, 2) or S.shape[-1] != k or S.dtype.kind not in "iu":
        raise ValueError(f"{wanted}, got an array of {S.dtype} with shape {S.shape}.")
    S = S.reshape(-1, k).astype(np.intp, copy=False)
    if not ascending(S):
        S = np.sort(S, axis=1)
    elif S[:, 0].min() >= 0 and S[:, -1].max() < d:
        return S
    bad = (S[:, 0] < 0) | (S[:, -1] >= d) | (S[:, 1:] == S[:, :-1]).any(axis=1)
    if bad.any():
        raise ValueError(f"{wanted}, got {S[bad.argmax()].tolist()} in row {bad.argmax()}.")
    return S


def ascending(S: np.ndarray) -> bool:
    """Whether every row strictly increases."""
    flat = S.ravel()
    rises = flat[1:] > flat[:-1]
    k = S.shape[1]
    rises[k - 1 :: k] = True  # The step from one row to the next need not rise.
    return bool(rises.all())


@lru_cache(maxsize=16)
def followers(d: int, k: int) -> np.ndarray:
    """Entry [i, s − i] is C(d − 1 − s, k − i): the later subsets that first differ at S_i = s.

    So S has position N − 1 − Σ_i followers[i, S_i − i]. Past int64, entries are Python ints.
    """
    N = math.comb(d, k)
    words = k * (d - k + 1) * (N.bit_length() // 64 + 1)
    within(words, limits.MAX_TABLE, "words of binomial coefficients", "Work with the subsets themselves.")
    rows = [np.arange(d - k + 1).astype(np.int64 if N < 2**63 else object)]
    for _ in range(k - 1):
        rows.append(np.cumsum(rows[-1]))
    return np.array(rows)[::-1, ::-1].copy()


def rank(d: int, k: int, S: np.ndarray) -> np.ndarray:
    """The position of each row in combinations order."""
    table = followers(d, k)
    positions = np.full(len(S), math.comb(d, k) - 1, table.dtype)
    for i, row in enumerate(table):
        positions -= row[S[:, i] - i]
    return positions


def unrank(d: int, k: int, positions: np.ndarray) -> np.ndarray:
    """The subsets at these positions: the inverse of `rank`, one item at a time."""
    table = followers(d, k)
    later = math.comb(d, k) - 1 - positions.astype(table.dtype)
    S = np.empty((len(later), k), np.intp)
    for i, row in enumerate(table[:, ::-1]):
        found = np.searchsorted(row, later, side="right") - 1
        later -= row[found]
        S[:, i] = d - k + i - found
    return S


def keys(d: int, k: int, S: np.ndarray) -> np.ndarray:
    """One sortable value a row, equal for equal subsets: its position, or its bytes if N is huge."""
    if math.comb(d, k) < 2**63 and k * (d - k) <= BLOCK:
        return rank(d, k, S)
    compact = np.ascontiguousarray(S, np.min_scalar_type(d))
    return compact.view(f"V{k * compact.itemsize}").ravel()


def draw(d: int, k: int, n: int, rng: np.random.Generator) -> np.ndarray:
    """n uniform subsets: by Floyd's algorithm if k is small, else as the k lowest of d random keys."""
    S = np.empty((n, k), np.intp)
    few = k * k <= _FLOYD * d
    for rows in blocks(n, k if few else d):
        size = rows.stop - rows.start
        if few:
            items = rng.integers(np.arange(d - k + 1, d + 1)[:, None], size=(k, size))
            for i in range(1, k):
                taken = (items[:i] == items[i]).any(axis=0)
                items[i, taken] = d - k + i
            S[rows] = items.T
        else:
            S[rows] = rng.random((size, d)).argpartition(k - 1, axis=1)[:, :k]
    S.sort(axis=1)
    return S


def membership(d: int, S: np.ndarray, dtype: type = bool) -> np.ndarray:
    """The (n, d) matrix with a one for each item of each row."""
    X: np.ndarray = np.zeros((len(S), d), dtype)
    X[np.arange(len(S))[:, None], S] = 1
    return X


def complements(d: int, S: np.ndarray) -> np.ndarray:
    """The (n, d − k) items that each row leaves out."""
    left_out = np.flatnonzero(~membership(d, S)) % d
    return left_out.reshape(len(S), d - S.shape[1])


def distances(d: int, A: np.ndarray, B: np.ndarray) -> Iterator[tuple[slice, np.ndarray]]:
    """Johnson distances k − |S ∩ S'| from blocks of the rows of A to all rows of B."""
    k = A.shape[1]
    dense = d <= _DENSE_OVERLAP * k and d * len(B) <= limits.MAX_TABLE
    if dense:
        right = membership(d, B, np.float32).T
    for rows in blocks(len(A), max(len(B), d), max(BLOCK, 64 * len(B))):
        if dense:
            shared = membership(d, A[rows], np.float32) @ right
        else:
            left = membership(d, A[rows])
            shared = np.zeros((len(left), len(B)), np.min_scalar_type(k))
            for items in B.T:
                shared += left[:, items]
        # The product is quicker on many rows, and what follows it on few.
        for part in blocks(len(shared), len(B), BLOCK // 4):
            rows_of_A = slice(rows.start + part.start, rows.start + part.stop)
            yield rows_of_A, (k - shared[part]).astype(np.intp)


def subset_ranks(d: int, S: np.ndarray, r: int) -> np.ndarray:
    """The (n, C(k, r)) positions, in a table on J(d, r), of the r-subsets of each row."""
    n, k = S.shape
    if r in (0, d):
        return np.zeros((n, 1), np.int32)
    table = followers(d, r).astype(np.int32)
    items = np.ascontiguousarray(S.T)
    # Built from the last item back. The tails that may follow place a are the last C(k − 1 − a, ·) rows.
    ranks = np.full((1, n), math.comb(d, r) - 1, np.int32)
    for i in reversed(range(r)):
        terms = table[i].take(items[i : k - r + i + 1] - i)
        tails = ranks
        ranks = np.empty((math.comb(k - i, r - i), n), np.int32)
        row = 0
        for a, term in enumerate(terms, i):
            size = math.comb(k - 1 - a, r - 1 - i)
            np.subtract(tails[-size:], term, out=ranks[row : row + size])
            row += size
    return ranks.T
