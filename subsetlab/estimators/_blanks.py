"""Subsets of several sizes as subsets of one size, by adding blank items."""

from typing import NamedTuple

import numpy as np

from subsetlab.johnson import Johnson


class Padding(NamedTuple):
    """Subsets of `smallest` to `largest` of d items. One that is b short takes the first b blanks.

    The blanks are the items d, d + 1, ... If there is only one size, there are none, and nothing changes.
    """

    d: int
    smallest: int
    largest: int

    @property
    def domain(self) -> Johnson:
        """The Johnson graph on which the padded subsets lie."""
        return Johnson(self.d + self.largest - self.smallest, self.largest)

    def blanks(self, size: int | np.ndarray) -> np.ndarray:
        """Which blanks a subset of this size takes. For an array of sizes, there is a row for each."""
        short = self.largest - np.asarray(size)
        return np.arange(self.largest - self.smallest) < short[..., None]

    def from_membership(self, X: np.ndarray) -> np.ndarray:
        """The padded subsets of rows of booleans."""
        padded = np.hstack([X, self.blanks(X.sum(axis=1))])
        return (np.flatnonzero(padded) % padded.shape[1]).reshape(len(X), self.largest)

    def from_subsets(self, S: np.ndarray) -> np.ndarray:
        """The padded subsets of rows of items, which are all of one size."""
        blanks = self.d + np.arange(self.largest - S.shape[1])
        return np.hstack([S, np.tile(blanks, (len(S), 1))])
