"""How often the Gram matrix is stable, and the risk of least squares that follows (Sections 5.1 and 5.2)."""

import math

from subsetlab._checks import positive
from subsetlab.theory._ellipsoid import approximation_error, load, noise_cost
from subsetlab.theory._setting import Setting, float_sized

_C0 = 1.5 * math.log(1.5) - 0.5
"""The constant c₀ of Proposition 5.1."""


def gram_failure_bound(p: int, n: int) -> float:
    """Proposition 5.1: an upper bound on the probability that ‖Ĝ_D − I‖ > 1/2.

    Parameters
    ----------
    p : int
        The number of coefficients, p_D.
    n : int
        The number of observations.

    Returns
    -------
    float
        min(1, 2p exp(−c₀ n / p)), with c₀ = 1.5 log 1.5 − 0.5.

    Examples
    --------
    >>> import subsetlab as sl
    >>> round(sl.theory.gram_failure_bound(p=65, n=4724), 3)
    0.05
    """
    p = float_sized("p", p, 1)
    n = float_sized("n", n, 0)
    return min(1.0, 2 * p * math.exp(-_C0 * (n / p)))


def stable_sample_size(p: int, delta: float) -> int:
    """A sample size that makes the Gram matrix stable with probability 1 − δ, by Proposition 5.1.

    Parameters
    ----------
    p : int
        The number of coefficients, p_D.
    delta : float
        The probability of failure that is allowed, δ, above 0 and below 1.

    Returns
    -------
    int
        ⌈p log(2p / δ) / c₀⌉. This is sufficient, and fewer observations often do.

    Examples
    --------
    >>> import subsetlab as sl
    >>> sl.theory.stable_sample_size(65, delta=0.05)
    4724
    """
    p = float_sized("p", p, 1)
    if positive("delta", delta) >= 1:
        raise ValueError(f"delta must be a probability above 0 and below 1, got delta={delta!r}.")
    return math.ceil(p * (math.log(2 * p) - math.log(delta)) / _C0)


def least_squares_bound(setting: Setting, D: int) -> float:
    """Theorem 5.2: an upper bound on the risk of stable least squares, for every f in the ellipsoid.

    Parameters
    ----------
    setting : Setting
        The problem: d, k, n, s, B and σ.
    D : int
        The cutoff, from 0 to m.

    Returns
    -------
    float
        (1 + 4 p_D / n) b_D + 4 v_D + B · `gram_failure_bound`, where b_D is `approximation_error` and v_D is
        `noise_cost`. The theorem starts at D = 1. At D = 0 the estimate is zero, and the bound is B.

    Examples
    --------
    >>> import subsetlab as sl
    >>> round(sl.theory.least_squares_bound(sl.Setting(d=12, k=4, n=10_000), D=2), 3)
    0.417
    """
    b = approximation_error(setting, D)
    p = setting.domain.model_dim(D)
    omitted_levels = (1 + 4 * load(setting, D)) * b
    noise = 4 * noise_cost(setting, D)
    instability = setting.B * gram_failure_bound(p, setting.n) if p else 0.0
    return omitted_levels + noise + instability
