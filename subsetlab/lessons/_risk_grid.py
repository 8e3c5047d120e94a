"""`theory.minimax_risk` on a whole grid of n and σ at once, to a few percent.

One call of it solves an equation, and a map needs thousands. Here both sides of that equation are tabulated.
In the symbols of `theory._learning`, let u = v / σ². Then q and h = n u E[1 / (1 + (1 + c') u)] depend on
u, n and N alone. The risk is σ² u q, the precision is t = h / risk, and the risk must also equal ε(t).
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from subsetlab import theory
from subsetlab._numerics import Floats
from subsetlab.johnson import Johnson
from subsetlab.theory import Setting
from subsetlab.theory._learning import _binomial, direct_risk, level_dims
from subsetlab.theory._pinsker import water_filling

_LEAST_VARIANCE = 1e-12  # σ² / B that stands in for no noise; the sliders go down to 1e-9

# These span every solution from that variance to the sliders' largest, 1e4, with n up to a million.
_U = np.geomspace(1e-9, 1e13, 133)
_T = np.geomspace(1e-5, 1e19, 241)


class _Draws(NamedTuple):
    """log(u q) and log h, with a row for each n and a column for each of `_U`."""

    log_uq: Floats
    log_h: Floats


class _Limits(NamedTuple):
    """For each n, a lower bound, and the two terms of the upper bounds of completion and of projection."""

    lower: Floats
    noiseless: Floats
    per_variance: Floats


def risk_grid(setting: Setting, sizes: tuple[int, ...], sigmas: ArrayLike) -> Floats:
    """The approximate minimax risk for each σ (rows) and n (columns), within the ranges of the sliders."""
    J = setting.domain
    draws = _draws(J.size, sizes)
    variances = np.maximum(np.square(sigmas) / setting.B, _LEAST_VARIANCE)
    log_risk = np.log(variances)[:, None, None] + draws.log_uq
    gap = log_risk - np.interp(draws.log_h - log_risk, np.log(_T), _log_direct_risk(J, setting.s))

    # The gap rises with u, so it crosses zero between its last negative entry and the next.
    after = np.clip(np.count_nonzero(gap < 0, axis=2), 1, len(_U) - 1)
    ends = np.stack([after - 1, after], axis=2)
    gap_before, gap_after = np.moveaxis(np.take_along_axis(gap, ends, axis=2), 2, 0)
    risk_before, risk_after = np.moveaxis(np.take_along_axis(log_risk, ends, axis=2), 2, 0)
    part = -gap_before / (gap_after - gap_before)
    risk = setting.B * np.exp(risk_before + part * (risk_after - risk_before))

    limits = _limits(setting.replace(n=2, sigma=1), sizes)
    upper = limits.noiseless + np.square(sigmas)[:, None, None] * limits.per_variance
    return np.clip(risk, limits.lower, upper.min(axis=2))


@lru_cache(maxsize=2)
def _limits(setting: Setting, sizes: tuple[int, ...]) -> _Limits:
    """The proven bounds that the approximation can pass. `setting` has σ = 1, and its n is not used."""
    J = setting.domain
    lower = []
    noiseless = []
    per_variance = []
    for n in sizes:
        column = setting.replace(n=n)
        projection = theory.worst_projection_risk(column, J.m)
        lower.append(theory.deficiency_scale(column))
        noiseless.append([setting.B * theory.full_rank_deficiency(J.size, n), projection.design])
        per_variance.append([2 * theory.inverse_count(J.size, n), projection.noise])
    return _Limits(np.array(lower), np.array(noiseless), np.array(per_variance))


@lru_cache(maxsize=2)
def _draws(N: int, sizes: tuple[int, ...]) -> _Draws:
    uq = []
    h = []
    for n in sizes:
        every = _binomial(n, N)
        others = _binomial(n - 1, N)
        uq.append(_U * (every.probabilities @ (1 / (1 + np.outer(every.values, _U)))))
        h.append(n * _U * (others.probabilities @ (1 / (1 + np.outer(1 + others.values, _U)))))
    return _Draws(np.log(uq), np.log(h))


@lru_cache(maxsize=2)
def _log_direct_risk(J: Johnson, s: float) -> Floats:
    """log ε(t) of the least favourable profile with a budget of 1, at each of `_T`."""
    profile = water_filling(J, s)
    dims = level_dims(J)
    return np.log([direct_risk(profile(t), dims, t) for t in _T])
