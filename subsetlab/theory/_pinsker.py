"""The minimax risk as a number, from the profile that is hardest to learn. It is not from the paper."""

from collections.abc import Callable

import numpy as np

from subsetlab._numerics import Floats
from subsetlab.johnson import Johnson
from subsetlab.theory._coverage import completion_bound
from subsetlab.theory._learning import direct_risk, learning_curve, level_dims, precision
from subsetlab.theory._minimax import deficiency_scale
from subsetlab.theory._projection import worst_projection_risk
from subsetlab.theory._setting import Setting
from subsetlab.theory._stability import least_squares_bound


def least_favourable_profile(setting: Setting) -> Floats:
    """The profile of energy B whose `learning_curve` is highest at n. It is not from the paper.

    It is Pinsker's water-filling, at the precision t that the sample is worth:

        μ_r = dim V_r · (λ / γ_r^{s/2} − 1)₊ / t,    with λ such that Σ_r γ_r^s μ_r = B.

    Parameters
    ----------
    setting : Setting
        The problem: d, k, n, s, B and σ.

    Returns
    -------
    ndarray of shape (m,)
        μ_1, ..., μ_m. Given this profile, `HarmonicRidge` is close to minimax.

    Examples
    --------
    With few observations, the hardest smooth function lies on the lowest levels.

    >>> import subsetlab as sl
    >>> sl.theory.least_favourable_profile(sl.Setting(d=12, k=4, n=40, s=6)) > 0
    array([ True,  True, False, False])
    """
    J = setting.domain
    dims = level_dims(J)
    profile = water_filling(J, setting.s)
    variance = setting.sigma**2 / setting.B
    t = precision(J.size, setting.n, variance, lambda t: direct_risk(profile(t), dims, t))
    return setting.B * profile(t)


def water_filling(J: Johnson, s: float) -> Callable[[float], Floats]:
    """The least favourable profile for a budget of 1, as a function of the precision t.

    Picture each level as a step, whose floor is at the height γ_r^{s/2}. The budget is water, which rises
    to the height λ. A level gets variance in proportion to its depth, and a dry level gets none.
    """
    dims = level_dims(J)
    gammas = np.array([J.gamma(r) for r in range(1, J.m + 1)])
    # At a large s the high levels overflow, but the water never reaches them.
    with np.errstate(over="ignore", invalid="ignore"):
        floors = gammas ** (s / 2)
        widths = np.cumsum(dims * floors)
        # The budget, times t, that it takes to raise λ to the floor of each level.
        volumes = np.concatenate([[0.0], np.cumsum(widths[:-1] * np.diff(floors))])

    def profile(t: float) -> Floats:
        """λ itself is not formed, since it can round to the floor of the top level."""
        wet = np.count_nonzero(volumes <= t)
        top = wet - 1
        depths = floors[top] - floors[:wet] + (t - volumes[top]) / widths[top]
        mu = np.zeros(J.m)
        mu[:wet] = dims[:wet] * depths / floors[:wet] / t
        return mu

    return profile


def minimax_risk(setting: Setting) -> float:
    """The minimax risk, with no unknown constant. It is an approximation, and not from the paper.

    It is the `learning_curve` of the `least_favourable_profile`, which approximates the least worst-case
    risk of a linear estimator. Where that would leave the proven bounds, the nearer bound is returned.
    `simulate.minimax_bracket` bounds the true value from both sides.

    Parameters
    ----------
    setting : Setting
        The problem: d, k, n, s, B and σ.

    Returns
    -------
    float
        The risk. It is at least `deficiency_scale`, and at most every upper bound in `theory`.

    Examples
    --------
    >>> import subsetlab as sl
    >>> round(sl.theory.minimax_risk(sl.Setting(d=12, k=4, n=2500)), 4)
    0.0539
    """
    hardest = least_favourable_profile(setting)
    risk = learning_curve(setting.domain, hardest, setting.sigma, setting.n)
    low, high = proven_bounds(setting)
    return min(max(risk, low), high)


def proven_bounds(setting: Setting) -> tuple[float, float]:
    """The best lower and upper bounds on the minimax risk that have a closed form."""
    cutoffs = range(setting.domain.m + 1)
    projection = min(worst_projection_risk(setting, D).total for D in cutoffs)
    least_squares = min(least_squares_bound(setting, D) for D in cutoffs)
    return deficiency_scale(setting), min(projection, least_squares, completion_bound(setting))
