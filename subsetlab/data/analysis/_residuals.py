"""What a fit leaves over, row by row, and tests of whether something else explains it.

With y the rows' responses and P the inverse of their covariance under the fit, a further column z has the
score zᵀP y. If the fit is right, that is normal with mean 0 and variance zᵀP z. A row that is off, a strong
pair, a forgotten block and an order that matters are all such columns.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse, stats

from subsetlab.data.analysis._fit import Fit
from subsetlab.data.analysis._rows import incidence

ABSORBED = 0.03
"""A direction of which the fit leaves less than this share is a function of the items, and is not tested."""

LEAST_SHARE = 1e-9
TINY = 1e-300
"""Floors that keep a quotient or a logarithm finite: for the share that a fit leaves, and for any number."""


class Explained(NamedTuple):
    """What some columns would explain."""

    share: float  # of the unexplained variation
    rank: int  # their degrees of freedom


class Residuals:
    """The residuals of the rows of a fit, in standard units."""

    def __init__(self, fit: Fit) -> None:
        rows = fit.rows
        data = fit.data
        self.fit = fit
        weights = rows.weights / rows.weights.mean()
        y = (rows.y - rows.terms @ fit.bulk - data.centre) / (data.scale or 1)
        fitted, cell_leverage = fit.model.fitted()
        leverage = cell_leverage[rows.cell] * weights / data.weights[rows.cell]
        self.precision = weights / fit.model.noise_at(data.subsets)[rows.cell]
        self.scores = self.precision * (y - fitted[rows.cell])  # P y
        self.variances = self.precision * np.maximum(1 - leverage, LEAST_SHARE)  # the diagonal of P
        self.total = max(float(self.scores @ y), TINY)  # yᵀP y
        self.freedom = max(float((1 - leverage).sum()), 1)

    def standardised(self) -> np.ndarray:
        """How many standard deviations each row lies from what the other rows predict for it."""
        return self.scores / np.sqrt(self.variances)

    def information(self, Z: sparse.csr_array) -> np.ndarray:
        """ZᵀP Z."""
        rows = self.fit.rows
        weighted = sparse.diags_array(self.precision) @ Z
        by_cell = incidence(rows.cell[:, None], rows.cells).T @ weighted
        return (Z.T @ weighted).toarray() - self.fit.model.variance_of_sums(by_cell)

    def explained(self, Z: sparse.csr_array) -> Explained:
        """What the columns of Z would explain together."""
        sizes = np.sqrt(np.maximum(self.precision @ Z.power(2), TINY))
        left, directions = np.linalg.eigh(self.information(Z) / np.outer(sizes, sizes))
        tested = left > ABSORBED
        scores = (self.scores @ Z / sizes) @ directions[:, tested]
        share = (scores**2 / left[tested]).sum() / self.total
        return Explained(min(float(share), 1 - LEAST_SHARE), int(tested.sum()))

    def log_p(self, more: Explained, given: Explained) -> float:
        """The log p-value of the F test that `more` explains no more than `given`, which it includes."""
        added = more.rank - given.rank
        left = len(self.scores) - 1 - self.fit.data.terms.shape[1] - more.rank
        if added < 1 or left < 1:
            return 0.0
        ratio = (more.share - given.share) / added / ((1 - more.share) / left)
        return float(np.log(max(stats.f.sf(ratio, added, left), TINY)))


def pair_sums(X: sparse.csr_array, values: np.ndarray) -> sparse.csr_array:
    """Above the diagonal, the sum of `values` over the rows of X that hold each pair of items."""
    return sparse.csr_array(sparse.triu(X.T @ (sparse.diags_array(values) @ X), 1))
