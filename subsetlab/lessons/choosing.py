"""What a plan of subsets covers and predicts, and what popular items change. None of it is from the paper.

The truth has variance 1 throughout, so an error is also a share of that variance.
"""

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from subsetlab import design, harmonics, simulate
from subsetlab._numerics import Floats
from subsetlab.johnson import Johnson
from subsetlab.lessons.levels import coefficients
from subsetlab.theory import Risk, Setting

Subsets = NDArray[np.intp]

PUZZLE = Johnson(7, 3)
"""The domain on which the reader picks subsets by hand."""

FANO = tuple((first + step) % 7 for first in range(7) for step in (0, 1, 3))
"""The seven triples of the Fano plane, end to end. They hold every pair of seven items once."""

_MOST_PREDICTED = 150  # as many dots as a narrow plot keeps apart
_MOST_FEATURE_VALUES = 250_000  # N × p_D, which admits 3 items of 20 and keeps a slider quick
_STAND_IN = Johnson(12, 4)

# Streams of a seed, far from those of the truth's levels.
_NOISE = 2**29
_PREDICTED = 2**29 + 1


class Picked(NamedTuple):
    """The subsets of `PUZZLE` that a reader has picked."""

    subsets: Subsets
    begun: tuple[int, ...]
    """The items of a subset that is not yet complete."""
    counts: NDArray[np.intp]
    """As `pair_counts` gives them."""
    can_go_on: bool
    """Whether some subset holds only pairs that have not occurred."""
    by_chance: float
    """How many different pairs as many random subsets hold, on average."""


class PlanFit(NamedTuple):
    """The measurements of one plan on a made-up truth, and what the best fit predicts from them."""

    measured: Subsets
    measured_truth: Floats
    responses: Floats
    predicted: Subsets
    """All subsets, or a sample of them."""
    predicted_truth: Floats
    predictions: Floats
    loss: float
    """The mean squared error of this fit, over all N subsets."""
    risk: float
    """The mean of that error over truths and noise, for these subsets."""


class PopularDraws(NamedTuple):
    """What changes when some items are drawn more often. Each `Risk` is that of projection at n = 1."""

    J: Johnson
    stands_in: bool
    """Whether J takes the place of a domain that is too large to list."""
    coefficients: int
    chances: Floats
    """The probability of each subset, as a multiple of 1/N."""
    leverage: Floats
    uniform: Risk
    plain: Risk
    weighted: Risk


def items_and_pairs(J: Johnson, percent: float) -> tuple[float, ...]:
    """The profile of variance 1 that has this percentage in level 2, if the domain has a level 2.

    >>> items_and_pairs(Johnson(12, 4), 25), items_and_pairs(Johnson(12, 1), 25)
    ((0.75, 0.25), (1.0,))
    """
    if J.m == 1:
        return (1.0,)
    return (1 - percent / 100, percent / 100)


def pair_counts(J: Johnson, subsets: Subsets) -> NDArray[np.intp]:
    """A d × d table of how many subsets hold both of two items. Its diagonal counts each item alone."""
    X = J.membership(subsets).astype(float)
    return (X.T @ X).astype(np.intp)


def picked_by_hand(items: Sequence[int]) -> Picked:
    """Read items that were picked one after another as subsets of `PUZZLE`, and count their pairs."""
    J = PUZZLE
    n = len(items) // J.k
    subsets = np.array(items[: n * J.k], np.intp).reshape(n, J.k)
    counts = pair_counts(J, subsets)
    can_go_on = any(all(counts[pair] == 0 for pair in combinations(S, 2)) for S in J.subsets())
    pairs = J.d * (J.d - 1) / 2
    chance = J.k * (J.k - 1) / 2 / pairs  # that one random subset holds a given pair
    by_chance = pairs * (1 - (1 - chance) ** n)
    return Picked(subsets, tuple(items[n * J.k :]), counts, can_go_on, by_chance)


def _truth(J: Johnson, profile: Sequence[float], seed: int) -> Floats:
    """The coefficients of a seeded function with this profile."""
    return np.concatenate([coefficients(J, r, mass, seed) for r, mass in enumerate(profile, start=1)])


def plan_fit(J: Johnson, subsets: Subsets, profile: Sequence[float], sigma: float, seed: int) -> PlanFit:
    """Measure a seeded function at these subsets, and fit it as `HarmonicRidge` does with no intercept."""
    D = len(profile)
    dims = [J.level_dim(r) for r in range(1, D + 1)]
    tau = np.repeat(np.divide(profile, dims), dims)
    truth = _truth(J, profile, seed)
    x = harmonics.features(J, subsets, D)
    responses = x @ truth + sigma * simulate.stream(seed, _NOISE).standard_normal(len(x))
    covariance = (x * tau) @ x.T + sigma**2 * np.eye(len(x))
    fitted = tau * (np.linalg.solve(covariance, responses) @ x)

    if J.size <= _MOST_PREDICTED:
        predicted = J.subsets()
    else:
        predicted = J.sample(_MOST_PREDICTED, simulate.stream(seed, _PREDICTED))
    x_predicted = harmonics.features(J, predicted, D)
    return PlanFit(
        measured=subsets,
        measured_truth=x @ truth,
        responses=responses,
        predicted=predicted,
        predicted_truth=x_predicted @ truth,
        predictions=x_predicted @ fitted,
        loss=float(((fitted - truth) ** 2).sum()),
        risk=design.risk(J, subsets, profile, sigma),
    )


def popular_draws(
    J: Johnson, popularity: float, profile: Sequence[float], sigma: float, seed: int
) -> PopularDraws:
    """Leverage and risk when the items' weights fall evenly, in the logarithm, from `popularity` to 1."""
    D = len(profile)
    stands_in = J.size * J.model_dim(D) > _MOST_FEATURE_VALUES
    if stands_in:
        J = _STAND_IN
    weights = np.geomspace(popularity, 1, J.d)
    subsets = J.subsets()
    f = harmonics.features(J, subsets, D) @ _truth(J, profile, seed)
    setting = Setting(d=J.d, k=J.k, n=1, sigma=sigma)
    return PopularDraws(
        J=J,
        stands_in=stands_in,
        coefficients=J.model_dim(D),
        chances=1 / design.importance(J, subsets, weights),
        leverage=design.popular_leverage(J, D, weights),
        uniform=design.popular_risk(setting, f, D, np.ones(J.d)),
        plain=design.popular_risk(setting, f, D, weights),
        weighted=design.popular_risk(setting, f, D, weights, reweight=True),
    )
