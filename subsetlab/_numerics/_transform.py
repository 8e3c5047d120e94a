"""The fast Johnson transform, as a plan of small orthogonal matrices that act in place.

Take the items in turn. Once i are done, the table is a collection of *runs*. A run belongs to a count
w of chosen items so far and to a top set of level q, and holds one value for each way to choose the
other k − w items. The next item rotates runs in pairs: with t = i − 2q + 1, a = √((w − q) / t) and
b = √((i + 1 − w − q) / t), the part IN of a run (w − 1, q) that holds the item and the part OUT of the
run (w, q) that lacks it become

    a·IN + b·OUT  at level q,        a·OUT − b·IN  at level q + 1, with the item added to the top set.

The rotations of several items multiply into one small matrix, the same for all runs of a pair (w, q).
Results go back where their inputs were, so a run that a step leaves alone costs nothing. Where each
run lies depends on (d, k) alone: that is the plan, which is made once and kept.
"""

from functools import lru_cache
from itertools import combinations
from math import comb, sqrt
from typing import NamedTuple

import numpy as np

_PATTERNS = 70
"""A step takes as many items as keeps its matrices within this size."""


class _Step(NamedTuple):
    level: int
    matrix: np.ndarray  # (patterns, patterns), orthogonal
    starts: np.ndarray  # (patterns, top sets): where each run begins
    length: int


def forward(d: int, k: int, f: np.ndarray, top: int | None = None) -> np.ndarray:
    """The coefficients of levels 0 to `top` of the tables along the last axis of f."""
    m = min(k, d - k)
    top = m if top is None else top
    x = f.reshape(-1, f.shape[-1]).T
    x = np.multiply(x if k == m else x[::-1], 1 / sqrt(len(x)), order="C")
    if m == 1:
        c = _helmert(x)[: comb(d, top)]
    else:
        steps, order = _plan(d, m)
        for step in steps:
            if step.level <= top:
                _rotate(x, step.matrix, step.starts, step.length)
        c = x.take(order[: comb(d, top)], axis=0)
    if k > m:
        flip_odd_levels(d, c, top)
    return c.T.reshape(*f.shape[:-1], len(c))


def inverse(d: int, k: int, c: np.ndarray, top: int | None = None) -> np.ndarray:
    """The tables whose levels 0 to `top` have the coefficients along the last axis of c."""
    m, N = min(k, d - k), comb(d, k)
    top = m if top is None else top
    given = c.reshape(-1, c.shape[-1]).T
    if k > m:
        given = flip_odd_levels(d, given.copy(), top)
    if m == 1:
        x = _inverse_helmert(np.pad(given, ((0, d - len(given)), (0, 0))))
    else:
        steps, order = _plan(d, m)
        x = np.zeros((N, given.shape[1]))
        _runs(x, 1)[order[: len(given)]] = _runs(np.ascontiguousarray(given), 1)
        for step in reversed(steps):
            if step.level <= top:
                _rotate(x, step.matrix.T, step.starts, step.length)
    x *= sqrt(N)
    return (x if k == m else x[::-1]).T.reshape(*c.shape[:-1], N)


def flip_odd_levels(d: int, c: np.ndarray, top: int) -> np.ndarray:
    """Taking complements multiplies level r by (−1)^r. In place, along the first axis."""
    for r in range(1, top + 1, 2):
        c[comb(d, r - 1) : comb(d, r)] *= -1
    return c


def _runs(x: np.ndarray, length: int) -> np.ndarray:
    """A view of x whose element i is the bytes of x[i : i + length], so that a run moves in one copy."""
    return np.ndarray(len(x) - length + 1, f"V{x[:length].nbytes}", x, strides=(x[0].nbytes,))


def _rotate(x: np.ndarray, matrix: np.ndarray, starts: np.ndarray, length: int) -> None:
    if x.size:
        runs = _runs(x, length)
        runs[starts] = (matrix @ runs[starts].view(float)).view(runs.dtype)


def _helmert(x: np.ndarray) -> np.ndarray:
    """On J(d, 1) the rotations form one chain: each item is compared with the sum of those before it."""
    i, sums = np.arange(1.0, len(x))[:, None], np.cumsum(x, axis=0)
    x[1:] = (sums[:-1] - i * x[1:]) / np.sqrt(i * (i + 1))
    x[0] = sums[-1] / sqrt(len(x))
    return x


def _inverse_helmert(c: np.ndarray) -> np.ndarray:
    i = np.arange(1.0, len(c))[:, None]
    c[1:] /= np.sqrt(i * (i + 1))
    x = np.full(c.shape, c[0] / sqrt(len(c)))
    x[:-1] += np.cumsum(c[:0:-1], axis=0)[::-1]
    x[1:] -= i * c[1:]
    return x


def _plan(d: int, k: int) -> tuple[list[_Step], np.ndarray]:
    return (_small_plans if comb(d, k) <= 2**17 else _large_plans)(d, k)


def _make_plan(d: int, k: int) -> tuple[list[_Step], np.ndarray]:
    """The steps for k ≤ d / 2, and the place where each coefficient ends up."""
    N, width = comb(d, k), 1
    while width < d and sum(comb(width + 1, a) for a in range(k + 1)) <= _PATTERNS:
        width += 1
    # choose[n, a] = C(n, a), and dim[n, q] counts the top sets of level q among n items.
    choose = np.array([[comb(n, a) for a in range(k + 1)] for n in range(d + 1)])
    dim = np.maximum(np.diff(choose, prepend=0), 0)
    # ends[w][q][j] is where the run of the j-th top set stops.
    order = np.empty(N, np.intp)
    ends = [[np.empty(dim[d - k + w, q], np.intp) for q in range(w + 1)] for w in range(k)]
    ends.append(np.split(order, choose[d, :k]))
    ends[0][0][0] = N
    steps, i = [], 0
    for j in map(len, np.array_split(np.arange(d), -(-d // width))):
        bits, before, ones = _patterns(j, k)
        items = i + np.arange(j)
        for w in range(min(k, i + j), max(0, k - (d - i - j)) - 1, -1):
            for q in range(min(w - 1, i // 2, i + j - w) + 1):
                # A pattern is read as the items chosen (an input), or as those added to the top set.
                inputs = np.flatnonzero((q <= w - ones) & (w - ones <= i - q))
                ballot = (2 * (q + before + bits) <= items + 1).all(axis=1)
                outputs = np.flatnonzero(ballot & (q + ones <= min(w, i + j - w)))
                counts = (w - ones[inputs])[:, None] + before[inputs]
                levels = q + before[outputs]
                later = (bits[inputs] * choose[d - 1 - items, k - counts]).sum(axis=1)
                stops = np.array([ends[v][q][: dim[i, q]] for v in counts[:, 0]])
                stops -= later[:, None]
                offsets = (bits[outputs] * dim[items, levels + bits[outputs]]).sum(axis=1)
                for level, offset, row in zip(q + ones[outputs], offsets, stops, strict=True):
                    ends[w][level][offset : offset + len(row)] = row
                if len(inputs) > 1:
                    length = comb(d - i - j, k - w)
                    stops -= length
                    matrix = _matrix(items, counts, bits[inputs], levels, bits[outputs])
                    steps.append(_Step(q, matrix, stops, length))
        i += j
    order -= 1
    return steps, order


_small_plans, _large_plans = lru_cache(maxsize=16)(_make_plan), lru_cache(maxsize=2)(_make_plan)


@lru_cache(maxsize=64)
def _patterns(j: int, k: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The rows of j bits with at most k ones, the ones before each bit, and the ones in each row."""
    sets = (T for a in range(min(j, k) + 1) for T in combinations(range(j), a))
    bits = np.array([[t in T for t in range(j)] for T in sets], np.intp)
    return bits, bits.cumsum(axis=1) - bits, bits.sum(axis=1)


def _matrix(
    items: np.ndarray, counts: np.ndarray, chosen: np.ndarray, levels: np.ndarray, raised: np.ndarray
) -> np.ndarray:
    """The weight of each input in each output: a product of one a, b or −b for each item."""
    i, q, up = items[:, None, None], levels.T[:, None, :], raised.T[:, None, :]
    w = np.arange(counts.max() + 2)[:, None]
    a, b = (np.sqrt(np.maximum(top, 0) / (i - 2 * q + 1)) for top in (w - q, i + 1 - w - q))
    factors = np.array([np.where(up, a, b), np.where(up, -b, a)])
    return factors[chosen.T, np.arange(len(items))[:, None], (counts + chosen).T].prod(axis=0).T
