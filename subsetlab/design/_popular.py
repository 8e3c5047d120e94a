"""What changes when some items are popular, so that P(S) ∝ Π_{i∈S} w_i. None of this is from the paper.

`J.sample(n, rng, weights=w)` draws from that law.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from subsetlab import harmonics
from subsetlab._checks import flag
from subsetlab._numerics._popular import log_sums, log_weights
from subsetlab.johnson import Johnson
from subsetlab.theory import Risk, Setting


def importance(J: Johnson, subsets: ArrayLike, weights: ArrayLike) -> np.ndarray:
    """The factor u(S) = 1 / (N P(S)) that undoes the popularity of a subset. It is not from the paper.

    Projection is unbiased again if each response is multiplied by it.

    Parameters
    ----------
    J : Johnson
        The domain.
    subsets : array_like of shape (n, k)
        One subset a row, as its items in any order.
    weights : array_like of shape (d,)
        The weight w_i of each item, above 0, so that P(S) ∝ Π_{i∈S} w_i.

    Returns
    -------
    ndarray of shape (n,)
        u at each subset. It is 1 everywhere if the weights are equal.

    Examples
    --------
    >>> import subsetlab as sl
    >>> sl.design.importance(sl.Johnson(2, 1), [[0], [1]], weights=[1, 4]).round(9)
    array([2.5  , 0.625])
    """
    log_w = log_weights(J.d, J.k, weights)
    return np.exp(_log_mean_product(J, log_w) - log_w[J._rows(subsets)].sum(axis=1))


def mean_importance(J: Johnson, weights: ArrayLike) -> float:
    """The mean of `importance` over all N subsets, with none listed. It is not from the paper.

    It is the factor by which reweighting multiplies the noise term σ² p_D / n of projection.

    Parameters
    ----------
    J : Johnson
        The domain.
    weights : array_like of shape (d,)
        The weight of each item, above 0.

    Returns
    -------
    float
        e_k(w) e_k(1/w) / N², with e_k the elementary symmetric polynomial. It is at least 1.

    Examples
    --------
    >>> import subsetlab as sl
    >>> round(sl.design.mean_importance(sl.Johnson(2, 1), weights=[1, 4]), 9)
    1.5625
    """
    log_w = log_weights(J.d, J.k, weights)
    return float(np.exp(_log_mean_product(J, log_w) + _log_mean_product(J, -log_w)))


def popular_leverage(J: Johnson, D: int, weights: ArrayLike) -> np.ndarray:
    """The leverage of every subset when some items are popular. It is exact, and not from the paper.

    Parameters
    ----------
    J : Johnson
        The domain.
    D : int
        The cutoff, from 0 to m.
    weights : array_like of shape (d,)
        The weight of each item, above 0.

    Returns
    -------
    ndarray of shape (N,)
        The table of x_D(S)ᵀ G⁻¹ x_D(S), where G is the mean of x_D x_Dᵀ under the law of the weights. Its
        mean under that law is still p_D, but rare subsets have more.

    Examples
    --------
    >>> import subsetlab as sl
    >>> sl.design.popular_leverage(sl.Johnson(3, 1), D=1, weights=[1, 1, 4]).round(2)
    array([3.33, 3.33, 1.33])
    """
    S = J.subsets()
    x = harmonics.features(J, S, D)
    probabilities = 1 / (J.size * importance(J, S, weights))
    # Forming G would lose the rare subsets to rounding. QR keeps them, if the likeliest rows come first.
    order = np.argsort(-probabilities)
    Q, _ = np.linalg.qr(np.sqrt(probabilities[order, None]) * x[order])
    leverage = np.empty(J.size)
    leverage[order] = (Q**2).sum(axis=1) / probabilities[order]
    return leverage


def popular_risk(setting: Setting, f: ArrayLike, D: int, weights: ArrayLike, reweight: bool = False) -> Risk:
    """The exact risk of projection with no intercept, when some items are popular. It is not from the paper.

    Let each response be multiplied by h, which is u with `reweight` and 1 without. On average, projection
    then finds g, the levels 1 to D of h f / u. With means taken over all N subsets,

        risk = ‖g − f‖² + (p_D · mean(h² (f² + σ²) / u) − ‖g‖²) / n.

    Parameters
    ----------
    setting : Setting
        Gives d, k, n and σ.
    f : array_like of shape (N,)
        The table of the function.
    D : int
        The cutoff, from 0 to m.
    weights : array_like of shape (d,)
        The weight of each item, above 0.
    reweight : bool, default False
        Whether each response is multiplied by its `importance` u.

    Returns
    -------
    Risk
        The parts of the risk. Without `reweight`, some `bias` stays even when every level is fitted.

    Examples
    --------
    >>> import subsetlab as sl
    >>> setting = sl.Setting(d=3, k=1, n=100)
    >>> round(sl.design.popular_risk(setting, [1, 0, -1], 1, weights=[1, 1, 4]).bias, 3)
    0.167
    >>> round(sl.design.popular_risk(setting, [1, 0, -1], 1, weights=[1, 1, 4], reweight=True).bias, 3)
    0.0
    """
    J = setting.domain
    f = J._table(f, stack=False)
    p = J.model_dim(D)
    u = importance(J, J.subsets(), weights)
    h = u if flag("reweight", reweight) else np.ones(J.size)
    g = harmonics.apply_filter(J, h / u * f, [1 <= r <= D for r in range(J.m + 1)])
    bias = np.mean((g - f) ** 2)
    noise = p * setting.sigma**2 * np.mean(h**2 / u) / setting.n
    design = (p * np.mean(h**2 / u * f**2) - np.mean(g**2)) / setting.n
    return Risk(float(bias), float(noise), float(design))


def _log_mean_product(J: Johnson, log_w: np.ndarray) -> float:
    """log(e_k(w) / N), the logarithm of the mean of Π_{i∈S} w_i over all subsets."""
    return log_sums(log_w, J.k)[J.k, 0] - math.log(J.size)
