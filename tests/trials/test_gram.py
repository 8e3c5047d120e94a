import numpy as np
import pytest
from numpy.testing import assert_allclose

import subsetlab as sl
from subsetlab.trials._gram import estimates


@pytest.mark.parametrize("n", [5, 27, 60, 2000])
@pytest.mark.parametrize("D", [1, 2, 3])
def test_the_estimates_are_those_of_the_estimators(n, D):
    J = sl.Johnson(8, 3)
    rng = np.random.default_rng(n)
    subsets = J.sample(n, rng)
    y = rng.standard_normal(n)
    rows = sl.harmonics.features(J, subsets, D)
    found = estimates(*np.linalg.eigh(rows.T @ rows / n), rows.T @ y / n)
    kinds = (sl.HarmonicProjection, sl.StableLeastSquares, sl.LeastSquares)
    for coefficients, kind in zip(found, kinds, strict=True):
        assert_allclose(
            coefficients, kind(D, fit_intercept=False).fit(J.membership(subsets), y).coef_, atol=1e-7
        )
