"""The paper's closed forms: exact risks, upper bounds and minimax scales.

Risk is the expected squared L² error, for a centred function in the ellipsoid Σ_r γ_r^s ‖P_r f‖² ≤ B.
Nothing here lists a subset, so a call takes microseconds whatever N is.
"""

import math
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from subsetlab._checks import integer, positive
from subsetlab.johnson import Johnson
from subsetlab.theory._occupancy import expected_unseen, float_sized, full_rank_deficiency, inverse_count
from subsetlab.theory._setting import Setting, by_level

__all__ = [
    "Risk",
    "Setting",
    "approximation_error",
    "boundary_profile",
    "completion_bound",
    "deficiency_scale",
    "expected_unseen",
    "full_rank_deficiency",
    "gram_failure_bound",
    "inverse_count",
    "least_squares_bound",
    "noise_cost",
    "oracle_cutoff",
    "projection_bound",
    "projection_risk",
    "rank_aware_upper_bound",
    "rank_deficiency_bound",
    "semi_axis",
    "spectral_scale",
    "spectral_upper_bound",
    "stable_sample_size",
    "worst_projection_risk",
]

_C0 = 1.5 * math.log(1.5) - 0.5


class Risk(NamedTuple):
    """A risk by source: the levels left out, the noise, and the luck of which subsets were drawn."""

    bias: float
    noise: float
    design: float

    @property
    def total(self) -> float:
        return self.bias + self.noise + self.design


def _load(setting: Setting, D: int) -> float:
    """Coefficients per observation: p_D / n."""
    return setting.domain.model_dim(D) / setting.n


@lru_cache(maxsize=32)
def _levels(J: Johnson) -> list[tuple[float, int]]:
    return [(J.gamma(D), J.model_dim(D)) for D in range(1, J.m + 1)]


def _axes(setting: Setting) -> list[tuple[float, int]]:
    """(a_D, p_D) for D = 1..m."""
    return [(setting.B * gamma**-setting.s, p) for gamma, p in _levels(setting.domain)]


def semi_axis(setting: Setting, D: int) -> float:
    """Largest squared norm that the ellipsoid allows on level D ≥ 1: a_D = B / γ_D^s."""
    J = setting.domain
    return setting.B * J.gamma(integer("D", D, 1, J.m)) ** -setting.s


def approximation_error(setting: Setting, D: int) -> float:
    """Largest squared bias of stopping at level D: b_D = B / γ_{D+1}^s, and 0 at D = m.

    >>> round(approximation_error(Setting(d=12, k=4, n=320, B=11), D=1), 9)
    6.0
    """
    m = setting.domain.m
    return 0.0 if integer("D", D, 0, m) == m else semi_axis(setting, D + 1)


def noise_cost(setting: Setting, D: int) -> float:
    """What noise costs when levels 1 to D are fitted: v_D = σ² p_D / n."""
    return setting.sigma**2 * _load(setting, D)


def boundary_profile(setting: Setting, shares: ArrayLike | None = None) -> NDArray[np.float64]:
    """The values ‖P_r f‖², r = 1..m, of a function whose level r spends `shares[r - 1]` of the budget B.

    Shares are equal by default. They are scaled to sum to one, so the energy is exactly B.

    >>> boundary_profile(Setting(d=12, k=4, n=320, B=22), shares=[1, 1]).round(9).tolist()
    [11.0, 6.0, 0.0, 0.0]
    """
    m = setting.domain.m
    weights = np.ones(m) if shares is None else by_level("shares", shares, m)
    if not weights.any():
        raise ValueError(f"shares must hold a number above 0, got shares={shares!r}.")
    return weights / weights.sum() * [a for a, _ in _axes(setting)]


def projection_risk(setting: Setting, profile: ArrayLike, D: int) -> Risk:
    """Exact risk of projection with no intercept, for any centred f with ‖P_r f‖² = μ_r = `profile[r - 1]`.

    Σ_{r>D} μ_r + σ² p_D / n + (p_D ‖f‖² − Σ_{r≤D} μ_r) / n. The profile takes the place of s and B.

    >>> round(projection_risk(Setting(d=12, k=4, n=320), [0.2, 0.8], D=2).total, 4)
    0.2508
    """
    noise = noise_cost(setting, D)
    mu = by_level("profile", profile, setting.domain.m).tolist()
    kept, bias, p = math.fsum(mu[:D]), math.fsum(mu[D:]), setting.domain.model_dim(D)
    return Risk(bias, noise, (p - 1) / setting.n * kept + p / setting.n * bias)


def worst_projection_risk(setting: Setting, D: int) -> Risk:
    """Exact risk of projection for the worst f in the ellipsoid, which lies on level 1 or on level D + 1.

    σ² p_D / n + max(B (p_D − 1) / n, b_D (1 + p_D / n)).
    """
    b, noise, p = approximation_error(setting, D), noise_cost(setting, D), setting.domain.model_dim(D)
    on_first, on_next = setting.B * ((p - 1) / setting.n), b * (p / setting.n)
    return Risk(0.0, noise, on_first) if on_first > b + on_next else Risk(b, noise, on_next)


def projection_bound(setting: Setting, D: int) -> float:
    """Upper bound on the risk of projection: (σ² + B) p_D / n + b_D."""
    return (setting.sigma**2 + setting.B) * _load(setting, D) + approximation_error(setting, D)


def oracle_cutoff(setting: Setting) -> int:
    """The smallest D that minimises v_D + b_D."""
    cutoffs = range(setting.domain.m + 1)
    return min(cutoffs, key=lambda D: noise_cost(setting, D) + approximation_error(setting, D))


def gram_failure_bound(p: int, n: int) -> float:
    """Upper bound on P(‖Ĝ − I‖ > 1/2): min(1, 2p exp(−c₀ n / p)), with c₀ = 1.5 log 1.5 − 0.5."""
    p, n = float_sized("p", p, 1), float_sized("n", n, 0)
    return min(1.0, 2 * p * math.exp(-_C0 * (n / p)))


def stable_sample_size(p: int, delta: float) -> int:
    """A sample size at which ‖Ĝ − I‖ ≤ 1/2 with probability at least 1 − δ: ⌈p log(2p / δ) / c₀⌉.

    >>> stable_sample_size(65, delta=0.05)
    4724
    """
    p = float_sized("p", p, 1)
    if positive("delta", delta) >= 1:
        raise ValueError(f"delta must be a probability above 0 and below 1, got delta={delta!r}.")
    return math.ceil(p * (math.log(2 * p) - math.log(delta)) / _C0)


def least_squares_bound(setting: Setting, D: int) -> float:
    """Upper bound on the risk of stable least squares: (1 + 4 p_D / n) b_D + 4 v_D + B P(unstable).

    At D = 0 the estimate is zero, and the bound is B.
    """
    b, p = approximation_error(setting, D), setting.domain.model_dim(D)
    unstable = gram_failure_bound(p, setting.n) if p else 0.0
    return (1 + 4 * _load(setting, D)) * b + 4 * noise_cost(setting, D) + setting.B * unstable


def completion_bound(setting: Setting) -> float:
    """Upper bound on the risk of centred completion: B ρ_{m,n} + 2 σ² η_{n,N}."""
    N, n = setting.domain.size, setting.n
    return setting.B * full_rank_deficiency(N, n) + 2 * setting.sigma**2 * inverse_count(N, n)


def rank_deficiency_bound(p: int, n: int) -> float:
    """Lower bound on ρ_{D,n}, since n rows have rank at most n: (1 − n / p)₊."""
    p, n = float_sized("p", p, 1), float_sized("n", n, 0)
    return max(0, p - n) / p


def spectral_scale(setting: Setting) -> float:
    """max_D min(a_D, v_D). A rate, not a bound: the minimax risk is above an unknown multiple of it."""
    return max(min(a, setting.sigma**2 * (p / setting.n)) for a, p in _axes(setting))


def deficiency_scale(setting: Setting, deficiencies: Mapping[int, float] | None = None) -> float:
    """max_D a_D ρ_{D,n}: a lower bound on the minimax risk, with constant 1.

    ρ_{m,n} is exact. Below m, ρ_{D,n} has no closed form and (1 − n / p_D)₊ stands in, which keeps the
    result a lower bound. `deficiencies` maps cutoffs to estimates of ρ_{D,n} to use instead; the result
    is then an estimate too.
    """
    J, n, axes = setting.domain, setting.n, _axes(setting)
    rho = [max(0, p - n) / p for _, p in axes]
    for D, estimate in (deficiencies or {}).items():
        if positive(f"deficiencies[{D}]", estimate, or_zero=True) > 1:
            raise ValueError(f"deficiencies must lie from 0 to 1, got deficiencies[{D}]={estimate!r}.")
        rho[integer("D", D, 1, J.m) - 1] = estimate
    rho[-1] = full_rank_deficiency(J.size, n)
    return max(a * share for (a, _), share in zip(axes, rho, strict=True))


def spectral_upper_bound(setting: Setting) -> float:
    """Upper bound on the minimax risk: 2 (1 + B/σ²) × spectral scale, or at σ = 0 its limit 2 B p_m / n."""
    variance = setting.sigma**2
    if variance == 0:
        return 2 * setting.B * _load(setting, setting.domain.m)
    return 2 * (variance + setting.B) * (spectral_scale(setting) / variance)


def rank_aware_upper_bound(setting: Setting) -> float:
    """Upper bound on the minimax risk at any B/σ²: 8 γ_m^s (spectral scale + deficiency scale).

    The proof uses the deficiency scale only through its term D = m, which is computed exactly.
    """
    smallest = semi_axis(setting, setting.domain.m) / setting.B
    return 8 * (spectral_scale(setting) + deficiency_scale(setting)) / smallest if smallest else math.inf
