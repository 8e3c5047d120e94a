"""The one sample that a lesson draws subset by subset."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from subsetlab import simulate
from subsetlab._numerics import Floats
from subsetlab.johnson import Johnson

STAND_IN = Johnson(10, 4)
"""The domain that is drawn in place of one with too many subsets or coefficients."""

_NOISE_STREAM = 3  # of the seed, so that the noise is independent of the subsets drawn


class Fit(NamedTuple):
    """Tables over J: the draws of each subset, the truth, the mean response (NaN if missed) and a fit."""

    J: Johnson
    counts: NDArray[np.intp]
    truth: Floats
    observed: Floats
    fitted: Floats

    @property
    def loss(self) -> float:
        """The mean squared error of the fit, over all subsets."""
        return float(np.mean((self.fitted - self.truth) ** 2))


def draw_counts(J: Johnson, n: int, seed: int, added: Sequence[int] = ()) -> NDArray[np.intp]:
    """How often each subset occurs in n draws and those `added`. A larger n keeps the earlier draws."""
    drawn = (simulate.stream(seed, 0).random(n) * J.size).astype(np.intp)
    return np.bincount(drawn, minlength=J.size) + np.bincount(np.array(added, np.intp), minlength=J.size)


def observe(truth: Floats, counts: NDArray[np.intp], sigma: float, seed: int) -> Floats:
    """The mean of each subset's noisy responses, and NaN where there is none."""
    noise = simulate.stream(seed, _NOISE_STREAM).standard_normal(len(truth))
    means = truth + sigma * noise / np.sqrt(np.maximum(counts, 1))
    return np.where(counts > 0, means, np.nan)
