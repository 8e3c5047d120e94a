"""The evaluation matrix X_D of a sample, whose rows are the features x_D(S_j), used without building it.

Every function in W_D is Σ_T g(T)·1{T ⊆ S} for a table g on J(d, D), and its coefficients are those of g,
rescaled level by level. So X_D is a sparse matrix with C(k, D) ones a row, times a transform on J(d, D).

Costs here are rough nanoseconds. Their constants only choose between routes that give the same answer.
"""

from collections.abc import Iterator
from functools import reduce
from math import comb, sqrt
from operator import iadd
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from subsetlab import limits
from subsetlab._checks import within
from subsetlab._numerics import _subsets, _transform
from subsetlab.harmonics import _kernels, features
from subsetlab.johnson import Johnson

if TYPE_CHECKING:
    from scipy.sparse import csc_array, csr_array

DENSE = 2**18
"""X_D is simply built if it has at most this many entries."""

KEPT = 100_000_000
"""The sparse matrix is kept between products if it has at most this many entries, of 4 bytes each."""

MAX_STEPS = 20_000
"""Iteration gives up after this many products with the Gram matrix."""

_FEWEST_ROWS = 1024
"""A block of `gram` has at least so many rows, since each block costs a pass over the whole matrix."""


class Cells(NamedTuple):
    """A sample with its repeated subsets pooled."""

    subsets: np.ndarray
    counts: np.ndarray  # the observations of each subset, or their total weight
    cell: np.ndarray  # for each observation, its row in `subsets`

    @property
    def shares(self) -> np.ndarray:
        """Each subset's share of the sample. They sum to 1."""
        return self.counts / self.counts.sum()

    def sums(self, y: np.ndarray) -> np.ndarray:
        """The sum of y over the observations of each subset."""
        return np.bincount(self.cell, y)


def pool(J: Johnson, S: np.ndarray) -> Cells:
    """The distinct rows of S, in the order of their keys."""
    keys = _subsets.keys(J.d, J.k, S)
    if keys.dtype.kind == "i" and J.size <= 8 * len(S):
        # On a domain not much larger than the sample, counting is quicker than sorting.
        positions = keys.astype(np.intp, copy=False)  # In a browser, indices have 32 bits.
        cell = np.cumsum(np.bincount(positions) > 0)[positions] - 1
    else:
        cell = np.unique(keys, return_inverse=True)[1]
    counts = np.bincount(cell)
    example = np.empty(len(counts), np.intp)
    example[cell] = np.arange(len(S))
    return Cells(S.take(example, axis=0), counts, cell)


class _Block(NamedTuple):
    rows: slice
    matrix: "csr_array"
    transpose: "csc_array"  # on the same arrays


class Evaluation:
    """Products with X_D and its transpose. Pass `keep` if there will be many."""

    def __init__(self, J: Johnson, S: np.ndarray, D: int, *, keep: bool = False) -> None:
        self.J = J
        self.S = S
        self.D = D
        self.p = J.model_dim(D)
        within(self.p, limits.MAX_TABLE, "coefficients", "Use a lower cutoff.")
        self.dense = features(J, S, D) if len(S) * self.p <= DENSE else None
        self.kept: list[_Block] = []
        if self.dense is None:
            self.scale = _level_scales(J, D)
            if keep and len(S) * comb(J.m, D) <= KEPT:
                self.kept = list(self._blocks())

    def apply(self, theta: np.ndarray) -> np.ndarray:
        """X_D θ: the values on the sample of the function with coefficients θ."""
        if self.dense is not None:
            return self.dense @ theta
        g = self._table(theta)
        return np.concatenate([block.matrix @ g for block in self.kept or self._blocks()])

    def adjoint(self, y: np.ndarray) -> np.ndarray:
        """X_Dᵀ y."""
        if self.dense is not None:
            return y @ self.dense
        blocks = self.kept or self._blocks()
        return self._coefficients(block.transpose @ y[block.rows] for block in blocks)

    def normal(self, w: np.ndarray, theta: np.ndarray) -> np.ndarray:
        """X_Dᵀ diag(w) X_D θ. Each block is used twice while it is in the cache."""
        if self.dense is not None:
            return self.adjoint(w * self.apply(theta))
        g = self._table(theta)
        blocks = self.kept or self._blocks()
        return self._coefficients(transpose @ (w[rows] * (matrix @ g)) for rows, matrix, transpose in blocks)

    def _table(self, theta: np.ndarray) -> np.ndarray:
        """The table g on J(d, D) of the function with coefficients θ."""
        return _transform.inverse(self.J.d, self.D, np.r_[0, self.scale * theta / (self.p + 1)])

    def _coefficients(self, tables: Iterator[np.ndarray]) -> np.ndarray:
        """The transpose of `_table`, applied to the sum of the tables."""
        total = reduce(iadd, tables)
        return self.scale * _transform.forward(self.J.d, self.D, total)[1:]

    def _blocks(self) -> Iterator[_Block]:
        """The matrix of 1{T ⊆ S_j}, some rows at a time. For k > d / 2, S_j is replaced by its complement."""
        from scipy.sparse import csr_array

        J = self.J
        width = comb(J.m, self.D)
        ones = None  # All blocks share one array of values.
        for rows in _subsets.blocks(len(self.S), width, max(_subsets.BLOCK, 2 * self.p)):
            S = self.S[rows] if J.k == J.m else _subsets.complements(J.d, self.S[rows])
            columns = _subsets.subset_ranks(J.d, S, self.D).ravel()
            ones = np.ones(columns.size) if ones is None else ones[: columns.size]
            starts = np.arange(0, columns.size + 1, width, dtype=np.int32)
            matrix = csr_array((ones, columns, starts), shape=(len(S), self.p + 1))
            yield _Block(rows, matrix, matrix.T)


def _level_scales(J: Johnson, D: int) -> np.ndarray:
    """The factor between each coefficient on J(d, D) and the same coefficient on J, from level 1 on."""
    d = J.d
    m = J.m
    sign = 1 if J.k == m else -1  # Taking complements multiplies level r by (−1)^r.
    levels = range(D + 1)
    squares = [J.size * comb(d, D) / (comb(m - r, D - r) * comb(d - D - r, m - D)) for r in levels]
    scales = [sign**r * sqrt(squares[r]) for r in levels]
    return np.repeat(scales, [J.level_dim(r) for r in levels])[1:]


def gram(J: Johnson, S: np.ndarray, shares: np.ndarray, D: int) -> np.ndarray:
    """Σ_j shares[j]·x_D(S_j) x_D(S_j)ᵀ, a block of rows at a time."""
    p = J.model_dim(D)
    within(p * p, limits.MAX_ARRAY, "Gram entries", "Use a lower D, or design.gram_extremes.")
    G = np.zeros((p, p))
    for rows in _subsets.blocks(len(S), p, max(_subsets.BLOCK, _FEWEST_ROWS * p)):
        x = features(J, S[rows], D)
        x *= np.sqrt(shares[rows, None])
        G += x.T @ x
    return G


def dual_gram(J: Johnson, S: np.ndarray, shares: np.ndarray, D: int) -> np.ndarray:
    """The matrix √shares[i] · x_D(S_i)·x_D(S_j) · √shares[j]. It has the nonzero eigenvalues of `gram`."""
    K = _kernels.matrix(J, S, D)
    roots = np.sqrt(shares)
    K *= roots
    K *= roots[:, None]
    return K


def negligible(p: int) -> float:
    """An eigenvalue of a Gram matrix, whose trace is p, counts as zero below this: 90 roundings of p."""
    return 2e-14 * p


def product_cost(J: Johnson, n: int, D: int) -> float:
    """The cost of one product with X_D on n rows."""
    p = J.model_dim(D)
    if p > limits.MAX_TABLE:
        return np.inf
    if n * p <= DENSE:
        return n * p
    sparse_product = 2 * n * comb(J.m, D)
    transform = 50 * p + 2e5
    return sparse_product + transform


def kernel_cost(J: Johnson, pairs: int) -> float:
    """The cost of looking up a kernel for so many pairs of subsets."""
    lookup = 4
    distance = min(J.d / 30, 2 * J.k)
    return pairs * (lookup + distance)


def matrix_cost(J: Johnson, n: int, D: int) -> float:
    """The cost of building and factoring the smaller of `gram` and `dual_gram`."""
    p = J.model_dim(D)
    if min(n, p) ** 2 > limits.MAX_ARRAY:
        return np.inf
    building = n * p * (3 + p / 30) if p <= n else kernel_cost(J, n * n)
    factoring = min(n, p) ** 3 / 60
    return building + factoring


def affordable_steps(J: Johnson, n: int, D: int, direct_cost: float) -> int:
    """How many products with the Gram matrix cost as much as a direct method, up to MAX_STEPS."""
    overhead = 5e4
    step = 2 * product_cost(J, n, D) + overhead
    return int(min(direct_cost / step, MAX_STEPS)) if step < np.inf else 0
