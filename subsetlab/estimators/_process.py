"""The Gaussian process behind HarmonicGP, in standard units: its covariance and its posterior.

With x the membership vector of a subset, z = x − (its mean over the data) and j the Johnson distance,

    Cov(f(x), f(x')) = CONSTANT + Σ_r v_r K_r(j) / dim V_r      the intercept and the levels
                     + Σ_i u_i z_i z'_i                          items that stand out
                     + w exp(b·z + b·z' − Σ_i l_i |x_i − x'_i|)  the relevance term

and a row of weight 1 has noise of variance σ² exp(2 b·z + c·z).
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import sparse
from scipy.linalg import cho_solve, lapack, solve_triangular

from subsetlab import harmonics
from subsetlab._numerics import _subsets
from subsetlab.estimators._measurements import Measurements
from subsetlab.johnson import Johnson

CONSTANT = 10.0
"""The prior variance of the intercept: wide, since y has variance 1."""

LEVELS = 8
"""Levels that get a variance of their own. The relevance term reaches all the higher ones."""

FLOOR = 1e-6
"""Added to the variance of each pooled response, so that noiseless data leave K positive definite."""


@lru_cache(maxsize=16)
def level_kernels(J: Johnson) -> np.ndarray:
    """K_r(j) / dim V_r, with a row for each level r from 1 to LEVELS and a column for each distance j."""
    levels = range(1, min(J.m, LEVELS) + 1)
    return np.array([harmonics.kernel(J, r) / float(J.level_dim(r)) for r in levels])


@dataclass(eq=False)
class Covariance:
    """The covariance of f and the variance of the noise, in the symbols of the formula above."""

    J: Johnson
    shares: np.ndarray  # the mean of x over the data
    v: np.ndarray
    u: np.ndarray
    w: float
    l: np.ndarray  # noqa: E741
    b: np.ndarray
    sigma2: float
    c: np.ndarray
    doubt: float = 0.0  # the posterior standard deviation of the log of the ratio of noise to signal

    def __setstate__(self, state: dict) -> None:
        """Open a pickle, also one in which no item stands out."""
        self.__dict__.update({"u": np.zeros(state["J"].d)} | state)

    def by_distance(self) -> np.ndarray:
        """The intercept and the levels, at each Johnson distance."""
        return CONSTANT + self.v @ level_kernels(self.J)

    def standouts(self, A: np.ndarray, B: np.ndarray) -> np.ndarray:
        """The term of the items that stand out, between rows of membership."""
        return ((A - self.shares) * self.u) @ (B - self.shares).T

    def relevance(self, A: np.ndarray, B: np.ndarray) -> np.ndarray:
        """The relevance term, between rows of membership. For bits, |x − x'| = x + x' − 2 x x'."""
        linear = self.b - self.l
        exponent = (A * (2 * self.l)) @ B.T
        exponent += (A @ linear - 2 * self.shares @ self.b)[:, None]
        exponent += B @ linear
        np.exp(exponent, out=exponent)
        exponent *= self.w
        return exponent

    def between(self, A: np.ndarray, B: np.ndarray) -> np.ndarray:
        """The covariance of f between rows of membership."""
        K = self.by_distance().take(distances(A, B))
        if self.u.any():
            K += self.standouts(A, B)
        if self.w:
            K += self.relevance(A, B)
        return K

    def variance(self, X: np.ndarray) -> np.ndarray:
        """The prior variance of f at each row of membership."""
        Z = X - self.shares
        return self.by_distance()[0] + Z**2 @ self.u + self.w * np.exp(2 * Z @ self.b)

    def noise(self, X: np.ndarray) -> np.ndarray:
        """The variance of the noise at each row of membership, for a weight of 1."""
        return self.sigma2 * np.exp((X - self.shares) @ (2 * self.b + self.c))


class Process:
    """The posterior of f and of the coefficients β of the linear terms, given the data and a covariance."""

    def __init__(self, data: Measurements, covariance: Covariance) -> None:
        self.data = data
        self.covariance = covariance
        self.X = _subsets.membership(data.J.d, data.subsets, float)
        self.noise = covariance.noise(self.X)
        K = covariance.between(self.X, self.X)
        K += data.shared_terms()
        self.factor = cholesky(K, self.noise / data.weights)
        self.alpha = cho_solve((self.factor, True), data.y, check_finite=False)
        # How α would move if the noise were greater by the doubt about it. Intervals allow for that.
        residuals = self.noise / data.weights * self.alpha
        self.drift = -covariance.doubt * cho_solve((self.factor, True), residuals, check_finite=False)

    def __setstate__(self, state: dict) -> None:
        """Open a pickle, also one whose intervals take the covariance as known."""
        self.__dict__.update({"drift": 0 * state["alpha"]} | state)

    def predict(
        self, S: np.ndarray, terms: sparse.csr_array | None = None, *, std: bool = True
    ) -> tuple[np.ndarray, np.ndarray]:
        """The mean and the standard deviation of f(S) + terms·β. The latter is left 0 unless `std`."""
        d = self.data.J.d
        mean = np.empty(len(S))
        spread = np.zeros(len(S))
        for rows in _subsets.blocks(len(S), max(len(self.X), d), 4 * _subsets.BLOCK):
            X = _subsets.membership(d, S[rows], float)
            cross = self.covariance.between(X, self.X)
            prior = self.covariance.variance(X)
            loadings = None if terms is None else terms[rows].toarray()
            mean[rows], spread[rows] = self.condition(cross, prior, loadings, std=std)
        return mean, spread

    def condition(
        self, cross: np.ndarray, prior: np.ndarray, loadings: np.ndarray | None = None, *, std: bool = True
    ) -> tuple[np.ndarray, np.ndarray]:
        """Mean and standard deviation of linear functions of f, each plus its row of loadings times β.

        `cross` holds the functions' covariances with f at the data, and `prior` their variances.
        """
        if loadings is not None and loadings.size:
            cross = cross + loadings @ self.data.terms.T
            prior = prior + (loadings**2).sum(axis=1)
        if not std:
            return cross @ self.alpha, np.zeros(len(cross))
        half = solve_triangular(self.factor, cross.T, lower=True, check_finite=False)
        explained = np.einsum("ij,ij->j", half, half)
        variance = np.maximum(prior - explained, 0) + (cross @ self.drift) ** 2
        return cross @ self.alpha, np.sqrt(variance)


def distances(A: np.ndarray, B: np.ndarray) -> np.ndarray:
    """The Johnson distances k − |S ∩ S'| between rows of membership."""
    return (A[0].sum() - A @ B.T).astype(np.intp)


def cholesky(K: np.ndarray, noise: np.ndarray) -> np.ndarray:
    """The lower factor of K + diag(noise), in the place of K."""
    rounding = 1e-12 * K.diagonal()
    K.flat[:: len(K) + 1] += noise + FLOOR + rounding
    factor, failed = lapack.dpotrf(K.T, lower=True, overwrite_a=True)
    if failed:
        raise np.linalg.LinAlgError("The covariance is not positive definite.")
    return factor


def inverse(factor: np.ndarray) -> np.ndarray:
    """The inverse of the matrix that has this lower Cholesky factor."""
    lower = lapack.dpotri(factor, lower=True)[0]
    whole = np.add(lower.T, lower, order="C")
    np.fill_diagonal(whole, lower.diagonal())
    return whole
