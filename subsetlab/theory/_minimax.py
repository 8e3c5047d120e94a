"""The paper's bounds on the minimax risk: the least worst-case risk that any estimator can have."""

import math
from collections.abc import Mapping

from subsetlab._checks import integer, positive
from subsetlab.theory._coverage import full_rank_deficiency
from subsetlab.theory._ellipsoid import axes, load, semi_axis
from subsetlab.theory._setting import Setting


def spectral_scale(setting: Setting) -> float:
    """The spectral scale of Theorem 4.4. It is a rate, and not a bound.

    The minimax risk is at least c times this, but the paper does not give the constant c.

    Parameters
    ----------
    setting : Setting
        The problem: d, k, n, s, B and σ.

    Returns
    -------
    float
        ℜ = max_D min(a_D, v_D).

    Examples
    --------
    >>> import subsetlab as sl
    >>> round(sl.theory.spectral_scale(sl.Setting(d=12, k=4, n=2500)), 4)
    0.0494
    """
    return max(min(a, setting.sigma**2 * (p / setting.n)) for a, p in axes(setting))


def deficiency_scale(setting: Setting, deficiencies: Mapping[int, float] | None = None) -> float:
    """Proposition 5.3: a lower bound on the minimax risk, from the directions that a sample misses.

    ρ_{m,n} is exact. Below m, ρ_{D,n} has no closed form and (1 − n / p_D)₊ stands in for it, which keeps
    the result a lower bound.

    Parameters
    ----------
    setting : Setting
        The problem: d, k, n, s, B and σ.
    deficiencies : mapping, optional
        Estimates of ρ_{D,n} to use instead, by cutoff D < m. The result is then an estimate too.

    Returns
    -------
    float
        𝔇 = max_D a_D ρ_{D,n}.

    Examples
    --------
    >>> import subsetlab as sl
    >>> round(sl.theory.deficiency_scale(sl.Setting(d=12, k=4, n=2500)), 4)
    0.0015
    """
    J = setting.domain
    levels = axes(setting)
    rho = [max(0, axis.p - setting.n) / axis.p for axis in levels]
    for D, estimate in (deficiencies or {}).items():
        if positive(f"deficiencies[{D}]", estimate, or_zero=True) > 1:
            raise ValueError(f"deficiencies must lie from 0 to 1, got deficiencies[{D}]={estimate!r}.")
        rho[integer("D", D, 1, J.m) - 1] = estimate
    rho[-1] = full_rank_deficiency(J.size, setting.n)
    return max(axis.a * share for axis, share in zip(levels, rho, strict=True))


def spectral_upper_bound(setting: Setting) -> float:
    """Theorem 4.4: an upper bound on the minimax risk, which is of the right order while B/σ² is bounded.

    Parameters
    ----------
    setting : Setting
        The problem: d, k, n, s, B and σ.

    Returns
    -------
    float
        2 (1 + B/σ²) ℜ, or at σ = 0 its limit 2 B p_m / n.

    Examples
    --------
    >>> import subsetlab as sl
    >>> round(sl.theory.spectral_upper_bound(sl.Setting(d=12, k=4, n=2500)), 3)
    0.494
    """
    variance = setting.sigma**2
    if variance == 0:
        return 2 * setting.B * load(setting, setting.domain.m)
    return 2 * (variance + setting.B) * (spectral_scale(setting) / variance)


def rank_aware_upper_bound(setting: Setting) -> float:
    """Theorem 5.5: an upper bound on the minimax risk at any B/σ².

    The theorem's constant C is 8 in its proof. That proof uses the deficiency scale only through its term
    D = m, which is computed exactly, so the bound holds as computed.

    Parameters
    ----------
    setting : Setting
        The problem: d, k, n, s, B and σ.

    Returns
    -------
    float
        8 γ_m^s (ℜ + 𝔇).

    Examples
    --------
    >>> import subsetlab as sl
    >>> round(sl.theory.rank_aware_upper_bound(sl.Setting(d=12, k=4, n=2500)), 2)
    1.22
    """
    smallest = semi_axis(setting, setting.domain.m) / setting.B  # γ_m^(−s), which may round to 0
    if smallest == 0:
        return math.inf
    return 8 * (spectral_scale(setting) + deficiency_scale(setting)) / smallest
