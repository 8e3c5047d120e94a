"""One sample's Gram matrix and fits, and the chance that a sample is stable."""

from functools import lru_cache
from itertools import combinations, islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from subsetlab import harmonics, theory
from subsetlab._numerics import Floats
from subsetlab.johnson import Johnson
from subsetlab.lessons._sample import STAND_IN, Fit, draw_counts, observe
from subsetlab.theory import Setting
from subsetlab.trials._draws import _target_coefficients
from subsetlab.trials._gram import ROUNDING, estimates
from subsetlab.trials.stability import _all_features

# The largest model whose Gram matrix is decomposed at each step of a slider. The presets' models fit.
_MOST_SUBSETS = 3500
_MOST_COEFFICIENTS = 300

# Observations per coefficient past the point where the guarantee leaves zero, densest where it bends.
_STEPS_UP = (0, 1, 2, 3.5, 5, 7, 9, 12, 15, 19, 24, 30, 40, 55, 80)


class GramSample(NamedTuple):
    """One sample of subsets, with its Gram matrix. `features` has a row for every subset of J."""

    J: Johnson
    D: int
    stands_in: bool
    added: tuple[int, ...]
    counts: NDArray[np.intp]
    features: Floats
    gram: Floats
    eigenvalues: Floats
    eigenvectors: Floats

    @property
    def n(self) -> int:
        """The number of observations, with those added by hand."""
        return int(self.counts.sum())

    @property
    def worst_seen(self) -> Floats:
        """The table of the model's function with ‖g‖ = 1 whose mean square over the sample is least."""
        # Many may be equally bad, and machines differ in which comes first. All agree on a projection.
        worst = self.eigenvectors[:, self.eigenvalues <= self.eigenvalues[0] + ROUNDING]
        coefficients = worst @ (worst.T @ np.sqrt(np.arange(2, len(worst) + 2)))
        g = self.features @ coefficients / np.linalg.norm(coefficients)
        return g if g.max() >= -g.min() - ROUNDING else -g


@lru_cache(maxsize=2)
def gram_sample(J: Johnson, D: int, n: int, seed: int, added: tuple[int, ...] = ()) -> GramSample:
    """The sample of n draws, and of the subsets `added` by hand, for a model with D levels.

    A model that is too large to draw is replaced by a small one with as many draws for each coefficient,
    and the result says that it `stands_in`.
    """
    p = J.model_dim(D)
    stands_in = J.size > _MOST_SUBSETS or p > _MOST_COEFFICIENTS
    if stands_in:
        J = STAND_IN
        D = min(D, 2)
        n = max(2, round(n * J.model_dim(D) / p))
        added = tuple(position for position in added if position < J.size)
    counts = draw_counts(J, n, seed, added)
    features = _all_features(J, D)
    gram = (features.T * counts) @ features / counts.sum()
    eigenvalues, eigenvectors = np.linalg.eigh(gram)
    eigenvalues[eigenvalues <= ROUNDING] = 0
    return GramSample(J, D, stands_in, added, counts, features, gram, eigenvalues, eigenvectors)


def sample_fits(sample: GramSample, setting: Setting, seed: int) -> dict[str, Fit]:
    """The fits of "least squares" and "projection" to a function of the sample's levels, with energy B."""
    drawn = setting.replace(d=sample.J.d, k=sample.J.k)
    truth = sample.features @ _target_coefficients(drawn, sample.D, seed)
    observed = observe(truth, sample.counts, setting.sigma, seed)
    moments = sample.features.T @ (sample.counts * np.nan_to_num(observed)) / sample.n
    found = estimates(sample.eigenvalues, sample.eigenvectors, moments)
    return {
        name: Fit(sample.J, sample.counts, truth, observed, sample.features @ coefficients)
        for name, coefficients in (("least squares", found.ordinary), ("projection", found.projection))
    }


def first_feature(J: Johnson) -> tuple[NDArray[np.intp], Floats]:
    """A few subsets for each way to hold the items 0 and 1, and the first feature at each of them."""
    subsets = [
        (*held, *others)
        for held in ((0,), (0, 1), (), (1,))
        if len(held) <= J.k
        for others in islice(combinations(range(2, J.d), J.k - len(held)), 2)
    ]
    return np.array(subsets), harmonics.features(J, subsets, 1)[:, 0].round(9)


def unbiased_risk(setting: Setting, D: int) -> theory.Risk:
    """The exact risk of projection, for a function whose levels 1 to D spend equal shares of B."""
    return theory.projection_risk(setting, theory.boundary_profile(setting, [1] * D), D)


def guarantee_curve(p: int, first: float, last: float) -> tuple[list[float], Floats]:
    """Sizes from `first` to `last`, and Proposition 5.1's lower bound on the chance of stability at each."""
    start = theory.stable_sample_size(p, delta=0.999)  # where the guarantee has just left zero
    rising = [start + step * p for step in _STEPS_UP]
    sizes = sorted({first, *(size for size in rising if first < size < last), last})
    return sizes, np.array([1 - theory.gram_failure_bound(p, int(size)) for size in sizes])
