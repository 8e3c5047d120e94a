"""The paper's bounds on the minimax risk: the least worst-case risk that any estimator can have."""

import math
from collections.abc import Mapping

from subsetlab._checks import integer, positive
from subsetlab.theory._coverage import full_rank_deficiency
from subsetlab.theory._ellipsoid import axes, load, semi_axis
from subsetlab.theory._setting import Setting

_C = 8
"""The constant C of Theorem 5.5. The statement leaves it open, and the proof ends with this value."""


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
        ℜ = max_D min(a_D, v_D) over D = 1, ..., m, where a_D is `semi_axis` and v_D is `noise_cost`.

    Examples
    --------
    >>> import subsetlab as sl
    >>> round(sl.theory.spectral_scale(sl.Setting(d=12, k=4, n=2500)), 4)
    0.0494
    """
    levels = axes(setting)
    a = [axis.a for axis in levels]
    v = [setting.sigma**2 * (axis.p / setting.n) for axis in levels]
    return max(min(a_D, v_D) for a_D, v_D in zip(a, v, strict=True))


def deficiency_scale(setting: Setting, deficiencies: Mapping[int, float] | None = None) -> float:
    """Proposition 5.3: a lower bound on the minimax risk, from the directions that a sample misses.

    Section 5.5 calls it the design-deficiency scale. It needs the share ρ_{D,n} of levels 1 to D that a
    sample leaves unidentified. At D = m that is `full_rank_deficiency`. Below m it has no closed form, and
    `rank_deficiency_bound` stands in for it, which keeps the result a lower bound.

    Parameters
    ----------
    setting : Setting
        The problem: d, k, n, s, B and σ.
    deficiencies : mapping, optional
        Estimates of ρ_{D,n} to use instead, by cutoff D < m. The result is then an estimate too.

    Returns
    -------
    float
        𝔇 = max_D a_D ρ_{D,n} over D = 1, ..., m, where a_D is `semi_axis`.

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
        share = positive(f"deficiencies[{D}]", estimate, or_zero=True)
        if share > 1:
            raise ValueError(f"deficiencies must lie from 0 to 1, got deficiencies[{D}]={estimate!r}.")
        cutoff = integer("D", D, 1, J.m)
        rho[cutoff - 1] = estimate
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
        2 (1 + B/σ²) ℜ, where ℜ is `spectral_scale`. At σ = 0 it is the limit of that, 2 B p_m / n.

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
        8 γ_m^s (ℜ + 𝔇), where ℜ is `spectral_scale` and 𝔇 is `deficiency_scale`.

    Examples
    --------
    >>> import subsetlab as sl
    >>> round(sl.theory.rank_aware_upper_bound(sl.Setting(d=12, k=4, n=2500)), 2)
    1.22
    """
    smallest = semi_axis(setting, setting.domain.m) / setting.B  # γ_m^(−s), which may round to 0
    if smallest == 0:
        return math.inf
    return _C * (spectral_scale(setting) + deficiency_scale(setting)) / smallest
