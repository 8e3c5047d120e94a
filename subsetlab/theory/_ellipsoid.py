"""The ellipsoid of smooth functions, and what it costs to fit or to ignore each of its levels (Section 4)."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from subsetlab._checks import integer
from subsetlab.johnson import Johnson
from subsetlab.theory._setting import Setting, by_level


class Axis(NamedTuple):
    """The two numbers of a cutoff D that the minimax bounds compare."""

    a: float  # a_D, the squared semi-axis of level D
    p: int  # p_D, the dimension of levels 1 to D


def axes(setting: Setting) -> list[Axis]:
    """a_D and p_D for D = 1, ..., m."""
    return [Axis(setting.B * gamma**-setting.s, p) for gamma, p in _gammas_and_dims(setting.domain)]


@lru_cache(maxsize=32)
def _gammas_and_dims(J: Johnson) -> list[tuple[float, int]]:
    return [(J.gamma(D), J.model_dim(D)) for D in range(1, J.m + 1)]


def load(setting: Setting, D: int) -> float:
    """Coefficients per observation: p_D / n."""
    return setting.domain.model_dim(D) / setting.n


def semi_axis(setting: Setting, D: int) -> float:
    """The largest squared norm that the ellipsoid allows on level D (Section 4.3).

    Parameters
    ----------
    setting : Setting
        The problem: d, k, n, s, B and σ.
    D : int
        The level, from 1 to m.

    Returns
    -------
    float
        a_D = B / γ_D^s.

    Examples
    --------
    >>> import subsetlab as sl
    >>> round(sl.theory.semi_axis(sl.Setting(d=12, k=4, n=320, B=11), D=2), 9)
    6.0
    """
    J = setting.domain
    D = integer("D", D, 1, J.m)
    return setting.B * J.gamma(D) ** -setting.s


def approximation_error(setting: Setting, D: int) -> float:
    """The largest squared bias of stopping at level D (Section 4.2).

    Parameters
    ----------
    setting : Setting
        The problem: d, k, n, s, B and σ.
    D : int
        The cutoff, from 0 to m.

    Returns
    -------
    float
        b_D = B / γ_{D+1}^s, and 0 at D = m.

    Examples
    --------
    >>> import subsetlab as sl
    >>> round(sl.theory.approximation_error(sl.Setting(d=12, k=4, n=320, B=11), D=1), 9)
    6.0
    """
    m = setting.domain.m
    D = integer("D", D, 0, m)
    return 0.0 if m == D else semi_axis(setting, D + 1)


def noise_cost(setting: Setting, D: int) -> float:
    """What noise costs when levels 1 to D are fitted (Section 4.3).

    Parameters
    ----------
    setting : Setting
        The problem: d, k, n, s, B and σ.
    D : int
        The cutoff, from 0 to m.

    Returns
    -------
    float
        v_D = σ² p_D / n.

    Examples
    --------
    >>> import subsetlab as sl
    >>> sl.theory.noise_cost(sl.Setting(d=12, k=4, n=130, sigma=1), D=2)
    0.5
    """
    return setting.sigma**2 * load(setting, D)


def oracle_cutoff(setting: Setting) -> int:
    """The cutoff that best trades noise against bias, for one who knows s, B and σ (Section 4.3).

    It ignores the variance that the random design adds, so projection can do better at a lower cutoff.

    Parameters
    ----------
    setting : Setting
        The problem: d, k, n, s, B and σ.

    Returns
    -------
    int
        The smallest D that minimises v_D + b_D, which is `noise_cost` plus `approximation_error`.

    Examples
    --------
    >>> import subsetlab as sl
    >>> sl.theory.oracle_cutoff(sl.Setting(d=100, k=50, n=100_000, s=2))
    2
    """
    cutoffs = range(setting.domain.m + 1)
    return min(cutoffs, key=lambda D: noise_cost(setting, D) + approximation_error(setting, D))


def boundary_profile(setting: Setting, shares: ArrayLike | None = None) -> NDArray[np.float64]:
    """The profile of a function on the boundary of the ellipsoid, whose energy is exactly B.

    Parameters
    ----------
    setting : Setting
        The problem: d, k, n, s, B and σ.
    shares : array_like, optional
        How much of B each level from 1 spends. They are scaled to sum to one, and are equal by default.

    Returns
    -------
    ndarray of shape (m,)
        μ_r = ‖P_r f‖² = share_r · B / γ_r^s, for r = 1, ..., m.

    Examples
    --------
    >>> import subsetlab as sl
    >>> sl.theory.boundary_profile(sl.Setting(d=12, k=4, n=320, B=22), shares=[1, 1]).round(9).tolist()
    [11.0, 6.0, 0.0, 0.0]
    """
    m = setting.domain.m
    weights = np.ones(m) if shares is None else by_level("shares", shares, m)
    if not weights.any():
        raise ValueError(f"shares must hold a number above 0, got shares={shares!r}.")
    semi_axes = np.array([axis.a for axis in axes(setting)])
    return weights / weights.sum() * semi_axes
