"""What the tests of the Gaussian process share."""

import numpy as np

from subsetlab import Johnson, harmonics
from subsetlab.estimators import _process

J = Johnson(9, 3)
ALL = J.membership(J.subsets())


def dense_covariance(C):
    """The covariance of the whole table, from features and the formula as written."""
    basis, Z = harmonics.features(J, J.subsets(), 3), ALL - C.shares
    dims = [J.level_dim(r) for r in (1, 2, 3)]
    relevance = C.w * np.outer(np.exp(Z @ C.b), np.exp(Z @ C.b)) * np.exp(-((ALL[:, None] != ALL) @ C.l))
    return _process.CONSTANT + basis * np.repeat(C.v / dims, dims) @ basis.T + Z * C.u @ Z.T + relevance


def answer(model, X=ALL):
    return np.array(model.predict(X, return_std=True))
