"""The plan of the fast transform on J(d, k): which runs each step rotates, and by which matrix.

`_transform` explains runs and rotations. A step takes several items at once. A *pattern* is one bit for
each of those items. As an input of the step it marks the items chosen, and as an output the items added
to the top set.
"""

from functools import lru_cache
from itertools import combinations
from math import ceil, comb
from typing import NamedTuple

import numpy as np

_PATTERNS = 70
"""A step takes as many items as keeps its matrices within this size. It affects only the speed."""

_SMALL = 2**17
"""A plan is two or three times the size of its table, so few are kept for tables longer than this."""


class Step(NamedTuple):
    """One orthogonal matrix, and the runs that it acts on."""

    level: int
    matrix: np.ndarray  # (patterns, patterns)
    starts: np.ndarray  # (patterns, top sets): where each run begins
    length: int  # of each run


class Plan(NamedTuple):
    """The steps of a transform, and the place where each coefficient ends up."""

    steps: list[Step]
    order: np.ndarray


class _Patterns(NamedTuple):
    bits: np.ndarray  # one pattern a row
    before: np.ndarray  # the ones before each bit
    ones: np.ndarray  # the ones in each row


def plan(d: int, k: int) -> Plan:
    """The plan for k ≤ d / 2, which is made on the first call."""
    kept = _small_plans if comb(d, k) <= _SMALL else _large_plans
    return kept(d, k)


def _make_plan(d: int, k: int) -> Plan:
    N = comb(d, k)
    # choose[n, a] = C(n, a), and dim[n, q] counts the top sets of level q among n items.
    choose = np.array([[comb(n, a) for a in range(k + 1)] for n in range(d + 1)])
    dim = np.maximum(np.diff(choose, prepend=0), 0)
    # ends[w][q][j] is where the run of the j-th top set stops. The runs with w = k are the coefficients.
    order = np.empty(N, np.intp)
    ends = [[np.empty(dim[d - k + w, q], np.intp) for q in range(w + 1)] for w in range(k)]
    ends.append(np.split(order, choose[d, :k]))
    ends[0][0][0] = N
    steps = []
    for items in np.array_split(np.arange(d), ceil(d / _width(d, k))):
        i = int(items[0])  # items done before this step
        done = i + len(items)  # and after it
        bits, before, ones = _patterns(len(items), k)
        for w in range(min(k, done), max(0, k - (d - done)) - 1, -1):
            for q in range(min(w - 1, i // 2, done - w) + 1):
                inputs = np.flatnonzero((q <= w - ones) & (w - ones <= i - q))
                is_top_set = (2 * (q + before + bits) <= items + 1).all(axis=1)
                outputs = np.flatnonzero(is_top_set & (q + ones <= min(w, done - w)))
                counts = (w - ones[inputs])[:, None] + before[inputs]
                levels = q + before[outputs]
                # Find the inputs inside the runs of the step before.
                later = (bits[inputs] * choose[d - 1 - items, k - counts]).sum(axis=1)
                stops = np.array([ends[v][q][: dim[i, q]] for v in counts[:, 0]])
                stops -= later[:, None]
                # Each output takes the place of one input.
                offsets = (bits[outputs] * dim[items, levels + bits[outputs]]).sum(axis=1)
                for level, offset, row in zip(q + ones[outputs], offsets, stops, strict=True):
                    ends[w][level][offset : offset + len(row)] = row
                if len(inputs) > 1:
                    length = comb(d - done, k - w)
                    stops -= length
                    matrix = _matrix(items, counts, bits[inputs], levels, bits[outputs])
                    steps.append(Step(q, matrix, stops, length))
    order -= 1
    return Plan(steps, order)


_small_plans = lru_cache(maxsize=16)(_make_plan)
_large_plans = lru_cache(maxsize=2)(_make_plan)


def _width(d: int, k: int) -> int:
    """The most items that one step may take."""
    width = 1
    while width < d and sum(comb(width + 1, a) for a in range(k + 1)) <= _PATTERNS:
        width += 1
    return width


@lru_cache(maxsize=64)
def _patterns(width: int, k: int) -> _Patterns:
    """The rows of `width` bits with at most k ones."""
    sets = (T for a in range(min(width, k) + 1) for T in combinations(range(width), a))
    bits = np.array([[t in T for t in range(width)] for T in sets], np.intp)
    return _Patterns(bits, bits.cumsum(axis=1) - bits, bits.sum(axis=1))


def _matrix(
    items: np.ndarray, counts: np.ndarray, chosen: np.ndarray, levels: np.ndarray, raised: np.ndarray
) -> np.ndarray:
    """The weight of each input in each output: a product of one a, b or −b for each item."""
    # The three axes are the item, the count w and the output.
    i = items[:, None, None]
    w = np.arange(counts.max() + 2)[:, None]
    q = levels.T[:, None, :]
    up = raised.T[:, None, :]
    t = i - 2 * q + 1
    a = np.sqrt(np.maximum(w - q, 0) / t)
    b = np.sqrt(np.maximum(i + 1 - w - q, 0) / t)
    factors = np.array([np.where(up, a, b), np.where(up, -b, a)])  # of OUT, and of IN
    each_item = np.arange(len(items))[:, None]
    return factors[chosen.T, each_item, (counts + chosen).T].prod(axis=0).T
