"""A table as the models see it: padded subsets, responses on the scale of the fit, and linear terms."""

from dataclasses import dataclass, replace
from itertools import compress
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from subsetlab._checks import row_weights, vector
from subsetlab.data.analysis._scale import on_scale
from subsetlab.data.reading import Table
from subsetlab.estimators.internals import Padding, pool, read_subsets

MOST_TERMS = 2_000
"""Offsets of blocks, in all. Their intervals need a dense matrix of this size."""


@dataclass(frozen=True, eq=False)
class Rows:
    """Rows of a table, sorted by their contents, so that the order of the file changes no bit of a result.

    A cell is the rows that share a subset, blocks and covariates, and so differ by noise alone.
    """

    padding: Padding
    subsets: np.ndarray  # padded with blanks, if sizes are mixed
    y: np.ndarray  # on the scale of the fit
    weights: np.ndarray
    terms: sparse.csr_array  # an indicator for each value of a block, then each covariate in standard units
    subset_number: np.ndarray  # the same for rows with the same subset
    cell: np.ndarray  # ascending from 0, with no gaps
    position: np.ndarray  # in the table
    known_noise: bool = False  # whether a row's variance is exactly 1 / weight

    def __len__(self) -> int:
        return len(self.y)

    def __getitem__(self, chosen: np.ndarray) -> "Rows":
        by_row = ("subsets", "y", "weights", "terms", "subset_number", "position")
        cell = np.unique(self.cell[chosen], return_inverse=True)[1]
        return replace(self, cell=cell, **{name: getattr(self, name)[chosen] for name in by_row})

    @property
    def cells(self) -> int:
        return int(self.cell[-1]) + 1

    def firsts(self) -> np.ndarray:
        """The first row of each cell."""
        return np.flatnonzero(np.diff(self.cell, prepend=-1))

    def distinct(self) -> np.ndarray:
        """The first row of each subset."""
        return np.flatnonzero(np.diff(self.subset_number, prepend=-1))

    def sizes(self) -> np.ndarray:
        """The number of items in each row, without the blanks."""
        return (self.subsets < self.padding.d).sum(axis=1)

    def membership(self) -> sparse.csr_array:
        """A 1 for each item of each row, without the blanks."""
        return incidence(self.subsets, self.padding.domain.d)[:, : self.padding.d]

    def at_most(self, cells: int) -> "Rows":
        """The rows of a fixed random choice of so many cells."""
        rank = np.random.default_rng(0).permutation(self.cells)
        return self[rank[self.cell] < cells]


class Adjustments(NamedTuple):
    """What the coefficients β of the linear terms mean."""

    labels: list[tuple[str, str | None]]  # the column, and the value of a block or None for a slope
    contrasts: np.ndarray  # times β: each offset from the average of its column, and each slope a unit
    reference: np.ndarray  # the terms at which subsets are compared: the average block and covariate

    def among(self, rows: Rows) -> "Adjustments":
        """Without the blocks that none of these rows is in, as when all of theirs were copies or outliers."""
        columns = np.array([column for column, _ in self.labels])
        gone = (self.reference > 0) & (rows.terms.sum(axis=0) == 0)
        contrasts = self.contrasts.copy()
        reference = self.reference.copy()
        for column in np.unique(columns[gone]):
            own = columns == column
            reference[own] = ~gone[own] / (~gone[own]).sum()
            contrasts[np.ix_(own, own)] = np.eye(own.sum()) - reference[own]
        return Adjustments(list(compress(self.labels, ~gone)), contrasts[~gone], reference)


def read_rows(table: Table) -> tuple[Rows, Adjustments]:
    """The table's rows, and the meaning of their linear terms."""
    X = table.X.to_numpy()
    if not len(X):
        raise ValueError("The table has no rows.")
    if (X[0] == X).all():
        raise ValueError("Every row holds the same subset, so there is nothing to compare. Two are needed.")
    if table.k > 1 and X.sum(axis=0).max() == 1:
        raise ValueError(
            "No item occurs in more than one row, so no item can be told from its partners or from noise. "
            "Measure the same items in several combinations."
        )
    y = on_scale(table, vector("y", table.y, len(X), "row of X"))
    weights = np.ones(len(X)) if table.weights is None else row_weights(table.weights, len(X))
    padding, subsets = _padded(table)
    subset_number = pool(padding.domain, subsets).cell

    blocks = [pd.factorize(column, sort=True)[0] for _, column in table.blocks.items()]
    settings = np.vstack([subset_number, *blocks, *table.covariates.to_numpy(float).T])
    order = np.lexsort([weights, y, *settings[::-1]])
    order = order[weights[order] > 0]
    starts_cell = np.diff(settings[:, order], prepend=-1).any(axis=0)
    terms, adjustments = _linear_terms(table.blocks.iloc[order], table.covariates.iloc[order])
    cell = np.cumsum(starts_cell) - 1
    rows = Rows(padding, subsets[order], y[order], weights[order], terms, subset_number[order], cell, order)
    return rows, adjustments


def incidence(sets: np.ndarray, columns: int) -> sparse.csr_array:
    """A sparse matrix with a 1 in each row at each column that the same row of `sets` names."""
    n, size = sets.shape
    return sparse.csr_array((np.ones(n * size), sets.ravel(), size * np.arange(n + 1)), shape=(n, columns))


def _padded(table: Table) -> tuple[Padding, np.ndarray]:
    X = table.X.to_numpy()
    d = X.shape[1]
    if not table.all_sizes:
        return Padding(d, table.k, table.k), read_subsets(X)
    if not 0 < table.k < d:
        raise ValueError(f"There is only one subset of {table.k} of {d} items. Choose another size with --k.")
    sizes = X.sum(axis=1)
    padding = Padding(d, min(int(sizes.min()), table.k), max(int(sizes.max()), table.k))
    return padding, padding.from_membership(X != 0)


def _linear_terms(blocks: pd.DataFrame, covariates: pd.DataFrame) -> tuple[sparse.csr_array, Adjustments]:
    n = len(blocks)
    columns = [sparse.csr_array((n, 0))]
    contrasts = [np.empty((0, 0))]
    labels: list[tuple[str, str | None]] = []
    reference: list[float] = []
    for name, column in blocks.items():
        codes, values = pd.factorize(column, sort=True)
        count = len(values)
        if count > n - 2 or len(labels) + count > MOST_TERMS:
            raise ValueError(
                f"The block {name!r} has {count:,} values in {n:,} rows. Rows must share a block for its "
                f"offset to be learnt, and at most {MOST_TERMS:,} offsets are fitted. If it holds a "
                "quantity, use --covariate."
            )
        columns.append(incidence(codes[:, None], count))
        contrasts.append(np.eye(count) - 1 / count)
        labels += [(str(name), str(value)) for value in values]
        reference += [1 / count] * count
    for name, column in covariates.items():
        numbers = column.to_numpy(float)
        if not np.ptp(numbers):
            raise ValueError(f"The covariate {name!r} is the same in every row used, so it has no slope.")
        spread = np.ptp(numbers) * np.std(numbers / np.ptp(numbers))
        columns.append(sparse.csr_array((numbers - numbers.mean())[:, None] / spread))
        contrasts.append(np.array([[1 / spread]]))
        labels.append((str(name), None))
        reference.append(0.0)
    terms = sparse.csr_array(sparse.hstack(columns))
    return terms, Adjustments(labels, sparse.block_diag(contrasts).toarray(), np.array(reference))
