"""The least risk that n uniform subsets allow, approximately. None of this is from the paper.

Suppose that the coefficients of f are independent Gaussians, of variance τ_r = μ_r / dim V_r on level r.
If each were observed directly with precision t, the best estimator would have the risk

    ε(t) = Σ_r μ_r / (1 + t τ_r).

The cavity method finds the t that a uniform sample is worth. Let v be the uncertainty about f at one
subset, given the data at all the others. That subset is drawn c ~ Binomial(n, 1/N) times, which leaves
the share q of v. With c' ~ Binomial(n − 1, 1/N),

    q = E[σ² / (σ² + c v)],    t = n E[1 / (σ² + (1 + c') v)] / q,

and v is the solution of v q = ε(t). Inside this file, variances are in units of the largest possible risk.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from subsetlab._checks import positive
from subsetlab._numerics import Floats
from subsetlab.johnson import Johnson
from subsetlab.theory._setting import LARGEST_COUNT, checked_profile, float_sized

_LEAST_VARIANCE = 1e-30
"""Stands in for σ² = 0, where the equations would divide by zero."""

_TINY = 1e-300
"""Precisions stay between this and its inverse, inside the range of floats."""

_LARGE_MEAN = 1000
"""Above this mean count, two points of the right mean and variance give q and t to a relative 1e-6."""

_TOLERANCE = 1e-13
"""The relative gap between v q and ε(t) at which the equation counts as solved."""

_DIGITS = 9
"""`sample_size` stops once it knows so many leading digits of its answer."""


class _Counts(NamedTuple):
    """The law of the number of times that one subset is drawn."""

    values: Floats
    probabilities: Floats


def learning_curve(J: Johnson, profile: ArrayLike, sigma: float, n: ArrayLike) -> Any:
    """The least mean risk that n uniform subsets allow. It is an approximation, and not from the paper.

    The mean is over samples, and over functions whose coefficients are independent Gaussians with this
    profile. `HarmonicRidge` is the estimator that reaches it, and `design.risk` is its exact value for
    one sample. The approximation is too low where the noise is tiny and n is only just enough.

    Parameters
    ----------
    J : Johnson
        The domain.
    profile : array_like
        μ_1, μ_2, ...: the mean square ‖P_r f‖² of each level from 1. Levels left out are 0.
    sigma : float
        The standard deviation of the noise, σ.
    n : int or array_like of int
        The number of observations, or several such numbers.

    Returns
    -------
    float or ndarray
        The risk at each n. It falls from Σ μ_r at n = 0.

    Examples
    --------
    >>> import subsetlab as sl
    >>> sl.theory.learning_curve(sl.Johnson(12, 4), [0.2, 0.8], sigma=0.5, n=[0, 160, 640]).round(2)
    array([1.  , 0.14, 0.03])
    """
    curve = _curve(J, profile, sigma)
    sizes = np.array(n, object)
    values = [curve(float_sized("n", size, 0)) for size in sizes.flat]
    risks = np.array(values).reshape(sizes.shape)
    return risks if risks.ndim else float(risks)


def sample_size(J: Johnson, profile: ArrayLike, sigma: float, risk: float) -> int:
    """How many uniform subsets bring `learning_curve` down to a wanted risk. It is not from the paper.

    Parameters
    ----------
    J : Johnson
        The domain.
    profile : array_like
        μ_1, μ_2, ...: the mean square ‖P_r f‖² of each level from 1. Levels left out are 0.
    sigma : float
        The standard deviation of the noise, σ.
    risk : float
        The mean squared error that is wanted, above 0.

    Returns
    -------
    int
        The least such n, to nine digits. It is 0 if the estimate zero is already good enough.

    Examples
    --------
    >>> import subsetlab as sl
    >>> sl.theory.sample_size(sl.Johnson(12, 4), [0.2, 0.8], sigma=0.5, risk=0.05)
    372
    """
    curve = _curve(J, profile, sigma)
    risk = positive("risk", risk)
    if curve(0) <= risk:
        return 0
    # The answer may have hundreds of digits. So n is squared until it is enough, and then bisected in log n.
    too_few = 0
    enough = 1
    while curve(enough) > risk:
        if enough == LARGEST_COUNT:
            raise ValueError(f"risk must be reachable with at most 1e300 observations, got risk={risk!r}.")
        too_few = enough
        enough = min(2 * enough**2, LARGEST_COUNT)
    while enough - too_few > 1 + enough // 10**_DIGITS:
        middle = max(too_few + 1, math.isqrt(too_few * enough))
        if curve(middle) <= risk:
            enough = middle
        else:
            too_few = middle
    return enough


def _curve(J: Johnson, profile: ArrayLike, sigma: float) -> Callable[[int], float]:
    """Check the arguments, and return the risk as a function of n."""
    mu = checked_profile(J, profile)
    sigma = positive("sigma", sigma, or_zero=True)
    dims = level_dims(J)
    total = float(mu.sum())
    if total == 0:
        return lambda n: 0.0
    shares = mu / total

    def error(t: float) -> float:
        return direct_risk(shares, dims, t)

    def curve(n: int) -> float:
        if n == 0:
            return total
        t = precision(J.size, n, sigma * sigma / total, error)
        return total * error(t)

    return curve


def level_dims(J: Johnson) -> Floats:
    """dim V_r for r = 1, ..., m."""
    float_sized("N", J.size, 2)
    return np.array([float(J.level_dim(r)) for r in range(1, J.m + 1)])


def direct_risk(mu: Floats, dims: Floats, t: float) -> float:
    """ε(t), the least risk when each coefficient is observed with precision t."""
    return float((mu / (1 + t * mu / dims)).sum())


def precision(N: int, n: int, variance: float, error: Callable[[float], float]) -> float:
    """The t that n draws with this variance of noise are worth. `error(t)` is ε(t), and is at most 1."""
    variance = max(variance, _LEAST_VARIANCE)
    all_draws = _binomial(n, N)
    other_draws = _binomial(n - 1, N)

    def share_left(v: float) -> float:
        """q, in the equations at the top of this file."""
        return float(all_draws.probabilities @ (1 / (1 + all_draws.values * (v / variance))))

    def worth(v: float, q: float) -> float:
        """t, in the same equations."""
        one_draw = float(other_draws.probabilities @ (1 / (variance + (1 + other_draws.values) * v)))
        t = n * one_draw / max(q, _TINY)
        return min(max(t, _TINY), 1 / _TINY)

    def gap(log_v: float) -> float:
        """log(v q / ε(t)), which is zero at the solution."""
        v = math.exp(log_v)
        q = share_left(v)
        t = worth(v, q)
        return math.log(max(v * q, _TINY) / max(error(t), _TINY))

    # No sample is worth more than t = n / σ², which bounds v from below. It is at most the variance of f.
    least = max(error(worth(0, 1)), _TINY)
    v = math.exp(_root(gap, math.log(least), 0.0))
    return worth(v, share_left(v))


def _binomial(n: int, N: int) -> _Counts:
    """Binomial(n, 1/N), without the counts more than ten standard deviations above its mean."""
    mean = n / N
    deviation = math.sqrt(mean * (1 - 1 / N))
    if mean > _LARGE_MEAN:
        return _Counts(np.array([mean - deviation, mean + deviation]), np.array([0.5, 0.5]))
    largest = min(n, math.ceil(mean + 10 * deviation) + 10)  # Ten more, for the long tail of a small mean.
    c = np.arange(largest + 1.0)
    ratios = (float(n) - c[:-1]) / c[1:] / float(N - 1)  # P(c + 1) / P(c)
    logs = np.concatenate([[0.0], np.cumsum(np.log(ratios))])
    weights = np.exp(logs - logs.max())
    return _Counts(c, weights / weights.sum())


def _root(function: Callable[[float], float], low: float, high: float) -> float:
    """Where a rising function crosses zero, by the Illinois method. SciPy is too slow to import on a page."""
    at_low = function(low)
    at_high = function(high)
    if at_low >= 0:
        return low
    if at_high <= 0:
        return high
    previous = 0.0
    while True:
        x = (low * at_high - high * at_low) / (at_high - at_low)
        value = function(x)
        if abs(value) < _TOLERANCE or not low < x < high:
            return x
        # An end that stays put twice counts for half, so that the next point moves towards it.
        damping = 0.5 if value * previous > 0 else 1.0
        previous = value
        if value < 0:
            low = x
            at_low = value
            at_high *= damping
        else:
            high = x
            at_high = value
            at_low *= damping
