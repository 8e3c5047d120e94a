import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import approx_fprime
from scipy.stats import multivariate_normal

from subsetlab import Johnson, harmonics
from subsetlab.estimators import _learning, _prior, _process
from subsetlab.estimators._measurements import pooled

J = Johnson(9, 3)
ALL = J.membership(J.subsets())


def dense_covariance(C):
    """The covariance of the whole table, from features and the formula as written."""
    basis, Z = harmonics.features(J, J.subsets(), 3), ALL - C.shares
    dims = [J.level_dim(r) for r in (1, 2, 3)]
    relevance = C.w * np.outer(np.exp(Z @ C.b), np.exp(Z @ C.b)) * np.exp(-((ALL[:, None] != ALL) @ C.l))
    return _process.CONSTANT + basis * np.repeat(C.v / dims, dims) @ basis.T + Z * C.u @ Z.T + relevance


@pytest.fixture
def weighted(monkeypatch):
    monkeypatch.setattr(_process, "FLOOR", 0.0)
    rng = np.random.default_rng(0)
    rows, y, w = rng.integers(J.size, size=60), rng.normal(size=60), rng.uniform(0.3, 3, 60)
    data = pooled(J, J.subsets()[rows], y, w)
    return data, rows, (y - data.centre) / data.scale, w / w.mean()


def test_pooled_posterior_is_that_of_the_separate_rows(weighted):
    data, rows, y, w = weighted
    prior = _prior.Prior(data, _prior.EVERYTHING)
    C = prior.covariance(np.random.default_rng(1).normal(size=prior.size))
    K = dense_covariance(C)
    gain = K[:, rows] @ np.linalg.inv(K[np.ix_(rows, rows)] + np.diag(C.noise(ALL[rows]) / w))
    mean, std = _process.Process(data, C).predict(J.subsets())
    assert_allclose(mean, gain @ y, atol=1e-8)
    assert_allclose(std**2, np.diag(K - gain @ K[rows]), atol=1e-8)


@pytest.mark.parametrize("hypothesis", _prior.FOR_CLAIMS)
def test_objective_is_the_likelihood_of_the_separate_rows_with_its_gradient(weighted, hypothesis):
    data, rows, y, w = weighted
    posterior = _learning.Posterior(data, hypothesis)
    prior = posterior.prior
    step = np.random.default_rng(1).normal(size=prior.size) / 2

    def direct(theta):
        C = prior.covariance(theta)
        K = dense_covariance(C)[np.ix_(rows, rows)] + np.diag(C.noise(ALL[rows]) / w)
        return prior.penalty(theta)[0] - multivariate_normal(cov=K).logpdf(y)

    change = posterior.misfit(step)[0] - posterior.misfit(-step)[0]
    assert change == pytest.approx(direct(step) - direct(-step))
    slope = approx_fprime(step, lambda theta: posterior.misfit(theta)[0], 1e-6)
    assert_allclose(posterior.misfit(step)[1], slope, atol=1e-4)


def test_doubt_adds_the_square_of_the_move_of_the_mean_with_the_noise(weighted):
    data = weighted[0]
    C = _learning.learn(data, _prior.FOR_CLAIMS).covariance
    doubt, (mean, std) = C.doubt, _process.Process(data, C).predict(J.subsets())
    C.doubt = 0.0
    known = _process.Process(data, C).predict(J.subsets())[1]
    C.sigma2 *= np.exp(1e-5)
    move = (_process.Process(data, C).predict(J.subsets())[0] - mean) / 1e-5
    assert doubt > 0
    assert_allclose(std**2 - known**2, (doubt * move) ** 2, atol=1e-7)
