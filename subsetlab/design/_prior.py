"""A Gaussian prior with a given profile, and the exact risk that a sample leaves under it.

The coefficients of f are independent, of variance τ_r = μ_r / dim V_r on level r. None of this is from
the paper.
"""

from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike

from subsetlab import limits
from subsetlab._checks import positive, within
from subsetlab.design import _evaluation
from subsetlab.harmonics import _kernels
from subsetlab.johnson import Johnson
from subsetlab.theory._setting import checked_profile

LEAST_VARIANCE = 1e-10
"""σ² counts as at least this share of the variance of f. With less, rounding would rule the equations."""


class Prior:
    """The prior of a profile, in units in which f has variance 1. `total` is that variance, Σ μ_r."""

    def __init__(self, J: Johnson, profile: ArrayLike) -> None:
        mu = np.trim_zeros(checked_profile(J, profile), "b")
        if not len(mu):
            raise ValueError(f"profile must hold a number above 0, got profile={profile!r}.")
        self.J = J
        self.D = len(mu)
        self.total = float(mu.sum())
        # τ_0, ..., τ_D, as fractions, since that is how kernels are summed.
        shares = [0.0, *(mu / self.total)]
        self.tau = tuple(Fraction(share) / J.level_dim(r) for r, share in enumerate(shares))

    def noise(self, sigma: float) -> float:
        """σ², in the units of the prior."""
        sigma = positive("sigma", sigma, or_zero=True)
        variance = max(sigma * sigma / self.total, LEAST_VARIANCE)
        return min(variance, 1e300)  # The square may have overflowed.

    def kernel(self, power: int = 1) -> np.ndarray:
        """Σ_r τ_r^power K_r at each distance. At power 1 it is the covariance of f."""
        return _kernels.profile(self.J, tuple(tau**power for tau in self.tau))

    def variances(self) -> np.ndarray:
        """τ for each of the p_D coefficients."""
        dims = [self.J.level_dim(r) for r in range(1, self.D + 1)]
        return np.repeat(np.array(self.tau[1:], float), dims)

    def risk(self, S: np.ndarray, counts: np.ndarray, sigma: float) -> float:
        """The least mean risk, when each of the distinct subsets S is measured `counts` times."""
        p = self.J.model_dim(self.D)
        instead = "Use fewer levels or fewer subsets, or theory.learning_curve."
        within(min(p, len(S)) ** 2, limits.MAX_ARRAY, "matrix entries", instead)
        precisions = counts / self.noise(sigma)
        if p <= len(S):
            # The trace of the covariance of the coefficients given the data, (XᵀX / σ² + 1/τ)⁻¹.
            tau = self.variances()
            information = _evaluation.gram(self.J, S, precisions, self.D) * np.sqrt(np.outer(tau, tau))
            left = tau @ np.linalg.inv(information + np.eye(p)).diagonal()
        else:
            distances = self.J.distance(S, S)
            covariance = self.kernel()[distances] + np.diag(1 / precisions)
            left = 1 - np.trace(np.linalg.solve(covariance, self.kernel(2)[distances]))
        return self.total * max(float(left), 0.0)


def even_profile(J: Johnson, D: int) -> np.ndarray:
    """The default profile: a variance of 1, shared equally by those of levels 1 to D that exist."""
    levels = min(D, J.m)
    return np.full(levels, 1 / levels)


def risk(J: Johnson, subsets: ArrayLike, profile: ArrayLike, sigma: float) -> float:
    """The least mean risk that measuring these subsets allows. It is exact, and not from the paper.

    The mean is over the noise, and over functions whose coefficients are independent Gaussians with this
    profile. `HarmonicRidge` with no intercept reaches it. With τ_r = μ_r / dim V_r, and j the matrix of
    distances between the subsets,

        risk = Σ_r μ_r − trace((K[j] + σ² I)⁻¹ K₂[j]),    K = Σ_r τ_r K_r,    K₂ = Σ_r τ_r² K_r.

    Parameters
    ----------
    J : Johnson
        The domain.
    subsets : array_like of shape (n, k)
        One measurement a row. A subset may come more than once.
    profile : array_like
        μ_1, μ_2, ...: the mean square ‖P_r f‖² of each level from 1. Levels left out are 0.
    sigma : float
        The standard deviation of the noise. It counts as at least 1e-5 of that of f.

    Returns
    -------
    float
        The mean squared error over all N subsets. No subset is listed to find it.

    Examples
    --------
    Without noise, each of two measurements reveals one of the three dimensions of level 1.

    >>> import subsetlab as sl
    >>> round(sl.design.risk(sl.Johnson(4, 2), [[0, 1], [0, 2]], profile=[3], sigma=0), 6)
    1.0
    """
    cells = _evaluation.pool(J, J._rows(subsets))
    mu = checked_profile(J, profile)
    sigma = positive("sigma", sigma, or_zero=True)
    if not mu.any() or not len(cells.counts):
        return float(mu.sum())
    return Prior(J, mu).risk(cells.subsets, cells.counts, sigma)
