"""The posterior of the Gaussian process, against its dense formula."""

import numpy as np
from numpy.testing import assert_allclose

from subsetlab.estimators import _learning, _prior, _process
from tests.estimators.processes import ALL, J, dense_covariance


def test_pooled_posterior_is_that_of_the_separate_rows(weighted):
    data, rows, y, w = weighted
    prior = _prior.Prior(data, _prior.EVERYTHING)
    C = prior.covariance(np.random.default_rng(1).normal(size=prior.size))
    K = dense_covariance(C)
    gain = K[:, rows] @ np.linalg.inv(K[np.ix_(rows, rows)] + np.diag(C.noise(ALL[rows]) / w))
    mean, std = _process.Process(data, C).predict(J.subsets())
    assert_allclose(mean, gain @ y, atol=1e-8)
    assert_allclose(std**2, np.diag(K - gain @ K[rows]), atol=1e-8)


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
