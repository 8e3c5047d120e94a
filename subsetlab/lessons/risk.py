"""The exact risk of projection, as the lessons read it.

The true function always has `theory.boundary_profile`: it spends an equal share of the budget on each level.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from subsetlab import frame, theory
from subsetlab._numerics import Floats
from subsetlab.theory import Risk, Setting
from subsetlab.trials.risk import Sample


class Turn(NamedTuple):
    """The cutoff D is the best from n observations on, until the next turn."""

    D: int
    n: int


class Coefficient(NamedTuple):
    """One feature at each observation of a sample, with its true and its estimated coefficient."""

    feature: Floats
    ends: Floats
    """The two values that the feature takes: without the item, and with it."""
    true: float
    estimate: float


def cutoff_risk(setting: Setting, D: int) -> Risk:
    """The exact risk of projection with the cutoff D, by source."""
    return theory.projection_risk(setting, theory.boundary_profile(setting), D)


def variance(setting: Setting, D: int) -> float:
    """The part of that risk which changes from sample to sample: noise and design together."""
    risk = cutoff_risk(setting, D)
    return risk.noise + risk.design


def best_cutoff(setting: Setting) -> int:
    """The cutoff with the least exact risk of projection, for a function with `theory.boundary_profile`.

    Parameters
    ----------
    setting : Setting

    Returns
    -------
    int
        From 0, which fits nothing, to m.

    Examples
    --------
    >>> [best_cutoff(Setting(d=12, k=4, n=n)) for n in (10, 100, 1000, 10_000)]
    [0, 1, 2, 4]
    """
    J = setting.domain
    profile = theory.boundary_profile(setting)
    # With more than n + 1 coefficients, design variance alone exceeds the risk of D = 0.
    cutoffs = [D for D in range(J.m + 1) if J.model_dim(D) <= setting.n + 1]
    return min(cutoffs, key=lambda D: theory.projection_risk(setting, profile, D).total)


def learning_curve(setting: Setting, D: int, sizes: Sequence[float]) -> Floats:
    """The risk at each sample size. Bias does not depend on n, and both variances fall as 1 / n."""
    single = cutoff_risk(setting.replace(n=1), D)
    return single.bias + (single.noise + single.design) / np.array(sizes, float)


def turns(setting: Setting) -> list[Turn]:
    """The best cutoffs as n grows from 1. A cutoff that is not listed is the best at no n.

    A larger cutoff overtakes a smaller once the variance that it adds is below the bias that it removes.
    """
    m = setting.domain.m
    profile = theory.boundary_profile(setting)
    single = setting.replace(n=1)
    risks = [theory.projection_risk(single, profile, D) for D in range(m + 1)]
    variances = np.array([risk.noise + risk.design for risk in risks])

    found = [Turn(0, 1)]
    while m > found[-1].D:
        D = found[-1].D
        added = variances[D + 1 :] - variances[D]
        removed = np.cumsum(profile[D:])
        crossings = added / removed
        turn = Turn(D + 1 + int(crossings.argmin()), math.floor(crossings.min()) + 1)
        if turn.n <= found[-1].n:  # D was the best only between two whole numbers
            found.pop()
        found.append(turn)
    return found


def shrinkage(setting: Setting, D: int) -> float:
    """The slope of the average fit against the truth: the share of ‖f‖² in levels 1 to D."""
    profile = theory.boundary_profile(setting)
    return float(profile[:D].sum() / profile.sum())


def item_coefficient(sample: Sample, item: int) -> Coefficient:
    """The feature that tells whether a subset holds `item`, and what projection makes of it.

    The feature has mean 0 and mean square 1. Its coefficient is the mean of value × feature: over all
    subsets for the true one, and over the observations for the estimate.
    """
    J = sample.setting.domain
    feature = frame.atom(J, [item])
    at_observations = feature[sample.drawn]
    true = np.mean(sample.truth * feature)
    estimate = np.mean(sample.observed * at_observations)
    return Coefficient(at_observations, frame.polynomial(J, 1), float(true), float(estimate))
