"""What the tests of this folder share."""

import numpy as np
import pytest

import subsetlab as sl
from tests import oracles


def simplest(kind):
    """The estimator with its defaults, but with a cutoff that suits every domain."""
    return kind(cutoff=1) if "cutoff" in kind().get_params() else kind()


KINDS = [getattr(sl.estimators, name) for name in sl.estimators.__all__ if name != "SubsetRegressor"]
ESTIMATORS = [simplest(kind) for kind in KINDS]
# The Gaussian process keeps a matrix over its training rows, and has tests of its own at size.
FOR_LARGE_SAMPLES = [model for model in ESTIMATORS if not isinstance(model, sl.HarmonicGP)]
each_estimator = pytest.mark.parametrize("model", ESTIMATORS, ids=repr)
with_and_without_intercept = pytest.mark.parametrize("centre", [False, True])


def data(J, n, seed=0):
    rng = np.random.default_rng(seed)
    S = J.sample(n, rng)
    X = J.membership(S)
    return S, X, 3 + X @ rng.standard_normal(J.d) + rng.standard_normal(n)


def samples(J):
    """The positions, rows and responses of samples from one subset to many times all."""
    for n in (1, 2, J.size // 2 + 1, 2 * J.size, 30 * J.size):
        S, X, y = data(J, n, seed=n)
        yield oracles.positions(J, S), X, y


def table(model, X, y):
    J = model.fit(X, y).domain_
    return model.predict(J.membership(J.subsets()))


def plain_ridge(x, y, tau, sigma, centre):
    """The penalty as extra rows, in coefficients of unit prior variance."""
    top = np.c_[np.full(len(x), float(centre)), x * np.sqrt(tau)]
    bottom = sigma * np.eye(len(tau) + 1)[1:]
    solution = np.linalg.lstsq(np.r_[top, bottom], np.r_[y, 0 * tau])[0]
    return solution[0], np.sqrt(tau) * solution[1:]
