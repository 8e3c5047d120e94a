import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import approx_fprime
from scipy.stats import multivariate_normal

from subsetlab.estimators import _learning, _prior
from tests.estimators.processes import ALL, dense_covariance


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
