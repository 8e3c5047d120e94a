"""Projection and least squares from a Gram matrix, in NumPy alone.

The estimators need scikit-learn, which is too slow to import on a page. The tests fit both to the same
samples, and compare.
"""

from typing import NamedTuple

import numpy as np

from subsetlab._numerics import Floats

ROUNDING = 1e-9
"""An eigenvalue this close to zero, or to the edge of the stable band, counts as lying there."""


class Estimates(NamedTuple):
    """The coefficients that three estimators find in one sample."""

    projection: Floats
    stable: Floats
    ordinary: Floats


def in_band(eigenvalues: Floats) -> np.ndarray:
    """Which eigenvalues lie between 1/2 and 3/2. A sample is stable if they all do."""
    return np.abs(eigenvalues - 1) <= 0.5 + ROUNDING


def estimates(eigenvalues: Floats, eigenvectors: Floats, moments: Floats) -> Estimates:
    """The fits to a sample whose Gram matrix has this spectrum, and whose Xᵀy / n is `moments`.

    Projection is the moments themselves. Ordinary least squares divides them by the Gram matrix, and
    leaves at zero what the sample does not see. The rule of Theorem 5.2 does so only on a stable sample.
    `moments` may have a column for each of several responses.
    """
    seen = eigenvalues > ROUNDING
    directions = eigenvectors[:, seen]
    ordinary = (directions / eigenvalues[seen]) @ (directions.T @ moments)
    stable = ordinary if in_band(eigenvalues).all() else np.zeros_like(ordinary)
    return Estimates(moments, stable, ordinary)
