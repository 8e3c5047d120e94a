"""What n uniform draws do to N cells. The paper's sums cancel or overflow in floats; these forms do not."""

import math

import numpy as np

from subsetlab._checks import integer

LARGEST_COUNT = 10**300
"""Counts enter the formulas as floats, which end near 1.8e308."""


def float_sized(name: str, value: object, low: int) -> int:
    """Return `value` as an int, if it is a whole number of at least `low` that a float can hold."""
    number = integer(name, value, low)
    if number > LARGEST_COUNT:
        raise ValueError(f"{name} must be at most 1e300, got {name}≈1e{math.log10(number):.0f}.")
    return number


def expected_unseen(N: int, n: int) -> float:
    """Expected number of subsets that n draws miss: E[M_n] = N (1 − 1/N)^n.

    >>> round(expected_unseen(495, 495), 1)
    181.9
    """
    N, n = float_sized("N", N, 2), float_sized("n", n, 0)
    return N * math.exp(n * math.log1p(-1 / N))


def full_rank_deficiency(N: int, n: int) -> float:
    """Expected share of the centred functions that n draws leave unidentified.

    ρ_{m,n} = E[(M_n − 1)₊] / (N − 1) = (E[M_n] − 1 + P(M_n = 0)) / (N − 1), to a relative 1e-7.

    >>> round(full_rank_deficiency(495, 495), 3)
    0.366
    """
    unseen = expected_unseen(N, n)
    if n < N or unseen > 15:  # P(M_n = 0) is zero, or below exp(−15).
        return min(1.0, (unseen - 1) / (N - 1))
    # The terms j = 0 and 1 of inclusion–exclusion cancel E[M_n] − 1, and term j is below 15^j / j!.
    j = np.arange(1.0, min(N, 100))
    log_binomial = np.cumsum(np.log((float(N) - j + 1) / j))
    terms = (-1) ** j * np.exp(log_binomial + float(n) * np.log1p(-j / float(N)))
    return math.fsum(terms[1:]) / (N - 1)


def inverse_count(N: int, n: int) -> float:
    """Expected reciprocal count of one cell, an empty one giving 0: η_{n,N} = Σ_c P(Bin(n, 1/N) = c) / c.

    >>> round(inverse_count(2, 2), 3)
    0.625
    """
    N, n = float_sized("N", N, 2), float_sized("n", n, 0)
    if n <= 50 * N:  # The mean count is at most 50, so counts above 160 have no mass.
        c = np.arange(1.0, min(n, 160) + 1)
        mass = expected_unseen(N, n) / N * np.cumprod((float(n) - c + 1) / c / float(N - 1))
        return float(np.sum(mass / c))
    # 1/c = Σ_j (j − 1)! / ((c + 1)···(c + j)), and each term has a closed mean once no cell is empty.
    j = np.arange(1.0, 41)
    return float(np.sum(np.cumprod(j * float(N) / (float(n) + j)) / j))
