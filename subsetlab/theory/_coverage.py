"""What n uniform draws leave unseen, and the risk of completion that follows (Sections 5.3 and 5.4).

M_n is the number of subsets that are never drawn.

The paper's sums cancel or overflow in floating point. The forms here have the same values, and do not.
"""

import math

import numpy as np

from subsetlab.theory._setting import Setting, float_sized

_MANY_UNSEEN = 15
"""If more subsets than this are missed on average, the chance of missing none is below exp(−15)."""

_EXCLUSION_TERMS = 100
"""Otherwise term j of inclusion–exclusion is below 15^j / j!, which is negligible by this one."""

_SMALL_MEAN = 50
"""Up to this mean number of draws of a subset, n / N, the sum for η is taken term by term."""

_MOST_DRAWS = 160
"""A binomial count whose mean is at most 50 has a negligible mass above this."""

_SERIES_TERMS = 40
"""At a larger mean, term j of the series for 1/c is about (j − 1)! / mean^j: negligible by this one."""


def expected_unseen(N: int, n: int) -> float:
    """The expected number of subsets that n draws miss (Section 5.3).

    Parameters
    ----------
    N : int
        The number of subsets.
    n : int
        The number of observations.

    Returns
    -------
    float
        E[M_n] = N (1 − 1/N)^n.

    Examples
    --------
    >>> import subsetlab as sl
    >>> round(sl.theory.expected_unseen(495, 495), 1)
    181.9
    """
    N = float_sized("N", N, 2)
    n = float_sized("n", n, 0)
    return N * math.exp(n * math.log1p(-1 / N))


def full_rank_deficiency(N: int, n: int) -> float:
    """The expected share of the centred functions that n draws leave unidentified (Proposition 5.3).

    Parameters
    ----------
    N : int
        The number of subsets.
    n : int
        The number of observations.

    Returns
    -------
    float
        ρ_{m,n} = E[(M_n − 1)₊] / (N − 1) = (E[M_n] − 1 + P(M_n = 0)) / (N − 1), to a relative 1e-7.

    Examples
    --------
    >>> import subsetlab as sl
    >>> round(sl.theory.full_rank_deficiency(495, 495), 3)
    0.366
    """
    unseen = expected_unseen(N, n)
    if n < N or unseen > _MANY_UNSEEN:
        # P(M_n = 0) is zero if n < N, and negligible beside E[M_n] − 1 if many are missed.
        return min(1.0, (unseen - 1) / (N - 1))
    # P(M_n = 0) = Σ_j (−1)^j C(N, j) (1 − j/N)^n, whose terms j = 0 and 1 cancel E[M_n] − 1.
    j = np.arange(1.0, min(N, _EXCLUSION_TERMS))
    log_binomial = np.cumsum(np.log((float(N) - j + 1) / j))
    terms = (-1) ** j * np.exp(log_binomial + float(n) * np.log1p(-j / float(N)))
    return math.fsum(terms[1:]) / (N - 1)


def rank_deficiency_bound(p: int, n: int) -> float:
    """Proposition 5.3: a lower bound on the unidentified share ρ_{D,n}, since n rows have rank at most n.

    Parameters
    ----------
    p : int
        The number of coefficients, p_D.
    n : int
        The number of observations.

    Returns
    -------
    float
        (1 − n / p)₊.

    Examples
    --------
    >>> import subsetlab as sl
    >>> sl.theory.rank_deficiency_bound(p=65, n=13)
    0.8
    """
    p = float_sized("p", p, 1)
    n = float_sized("n", n, 0)
    return max(0, p - n) / p


def inverse_count(N: int, n: int) -> float:
    """The mean of 1/c, where c counts the draws of one subset and c = 0 gives 0 (Section 5.4).

    Parameters
    ----------
    N : int
        The number of subsets.
    n : int
        The number of observations.

    Returns
    -------
    float
        η_{n,N} = Σ_{c≥1} P(Bin(n, 1/N) = c) / c. By Proposition 5.4 it is at most min(1, 2N / (n + 1)).

    Examples
    --------
    >>> import subsetlab as sl
    >>> round(sl.theory.inverse_count(2, 2), 3)
    0.625
    """
    N = float_sized("N", N, 2)
    n = float_sized("n", n, 0)
    if n <= _SMALL_MEAN * N:
        c = np.arange(1.0, min(n, _MOST_DRAWS) + 1)
        never = expected_unseen(N, n) / N  # P(0)
        ratios = (float(n) - c + 1) / c / float(N - 1)  # P(c) / P(c − 1)
        mass = never * np.cumprod(ratios)
        return float(np.sum(mass / c))
    # 1/c = Σ_j (j − 1)! / ((c + 1)···(c + j)), and each term has a closed mean once no cell is empty.
    j = np.arange(1.0, _SERIES_TERMS + 1)
    terms = np.cumprod(j * float(N) / (float(n) + j)) / j  # (j − 1)! N^j / ((n + 1)···(n + j))
    return float(np.sum(terms))


def completion_bound(setting: Setting) -> float:
    """Proposition 5.4: an upper bound on the risk of centred completion, for every f in the ellipsoid.

    Parameters
    ----------
    setting : Setting
        The problem: d, k, n, s, B and σ.

    Returns
    -------
    float
        B ρ_{m,n} + 2 σ² η_{n,N}, where ρ is `full_rank_deficiency` and η is `inverse_count`.

    Examples
    --------
    >>> import subsetlab as sl
    >>> round(sl.theory.completion_bound(sl.Setting(d=12, k=4, n=495, sigma=0)), 3)
    0.366
    """
    N = setting.domain.size
    coverage = setting.B * full_rank_deficiency(N, setting.n)
    noise = 2 * setting.sigma**2 * inverse_count(N, setting.n)
    return coverage + noise
