"""The fast Johnson transform, as a plan of small orthogonal matrices that act in place.

Take the items in turn. Once i are done, the table is a collection of *runs*. A run belongs to a count
w of chosen items so far and to a top set of level q, and holds one value for each way to choose the
other k − w items. The next item rotates runs in pairs: with t = i − 2q + 1, a = √((w − q) / t) and
b = √((i + 1 − w − q) / t), the part IN of a run (w − 1, q) that holds the item and the part OUT of the
run (w, q) that lacks it become

    a·IN + b·OUT  at level q,        a·OUT − b·IN  at level q + 1, with the item added to the top set.

The rotations of several items multiply into one small matrix, the same for all runs of a pair (w, q).
Results go back where their inputs were, so a run that a step leaves alone costs nothing. Where each
run lies depends on (d, k) alone: that is the plan, which `_plan` makes once and keeps.
"""

from math import comb, sqrt

import numpy as np

from subsetlab._numerics._plan import plan


def forward(d: int, k: int, f: np.ndarray, top: int | None = None) -> np.ndarray:
    """The coefficients of levels 0 to `top` of the tables along the last axis of f."""
    m = min(k, d - k)
    top = m if top is None else top
    x = f.reshape(-1, f.shape[-1]).T
    if k > m:
        x = x[::-1]  # the same function, of the complements
    x = np.multiply(x, 1 / sqrt(len(x)), order="C")
    if m == 1:
        c = _helmert(x)[: comb(d, top)]
    else:
        steps, order = plan(d, m)
        for step in steps:
            if step.level <= top:
                _rotate(x, step.matrix, step.starts, step.length)
        c = x.take(order[: comb(d, top)], axis=0)
    if k > m:
        flip_odd_levels(d, c, top)
    return c.T.reshape(*f.shape[:-1], len(c))


def inverse(d: int, k: int, c: np.ndarray, top: int | None = None) -> np.ndarray:
    """The tables whose levels 0 to `top` have the coefficients along the last axis of c."""
    m = min(k, d - k)
    N = comb(d, k)
    top = m if top is None else top
    given = c.reshape(-1, c.shape[-1]).T
    if k > m:
        given = flip_odd_levels(d, given.copy(), top)
    if m == 1:
        x = _inverse_helmert(np.pad(given, ((0, d - len(given)), (0, 0))))
    else:
        steps, order = plan(d, m)
        x = np.zeros((N, given.shape[1]))
        _runs(x, 1)[order[: len(given)]] = _runs(np.ascontiguousarray(given), 1)
        for step in reversed(steps):
            if step.level <= top:
                _rotate(x, step.matrix.T, step.starts, step.length)
    x *= sqrt(N)
    if k > m:
        x = x[::-1]
    return x.T.reshape(*c.shape[:-1], N)


def flip_odd_levels(d: int, c: np.ndarray, top: int) -> np.ndarray:
    """Taking complements multiplies level r by (−1)^r. In place, along the first axis."""
    for r in range(1, top + 1, 2):
        c[comb(d, r - 1) : comb(d, r)] *= -1
    return c


def _runs(x: np.ndarray, length: int) -> np.ndarray:
    """A view of x whose element i is the bytes of x[i : i + length], so that a run moves in one copy."""
    return np.ndarray(len(x) - length + 1, f"V{x[:length].nbytes}", x, strides=(x[0].nbytes,))


def _rotate(x: np.ndarray, matrix: np.ndarray, starts: np.ndarray, length: int) -> None:
    """Replace the runs that begin at `starts` by their combinations in `matrix`."""
    if x.size:
        runs = _runs(x, length)
        runs[starts] = (matrix @ runs[starts].view(float)).view(runs.dtype)


def _helmert(x: np.ndarray) -> np.ndarray:
    """On J(d, 1) the rotations form one chain: each item is compared with the sum of those before it."""
    i = np.arange(1.0, len(x))[:, None]
    sums = np.cumsum(x, axis=0)
    x[1:] = (sums[:-1] - i * x[1:]) / np.sqrt(i * (i + 1))
    x[0] = sums[-1] / sqrt(len(x))
    return x


def _inverse_helmert(c: np.ndarray) -> np.ndarray:
    """Undo `_helmert`. It overwrites c."""
    i = np.arange(1.0, len(c))[:, None]
    c[1:] /= np.sqrt(i * (i + 1))
    x = np.full(c.shape, c[0] / sqrt(len(c)))
    x[:-1] += np.cumsum(c[:0:-1], axis=0)[::-1]
    x[1:] -= i * c[1:]
    return x
