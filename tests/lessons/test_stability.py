import numpy as np
import pytest
from numpy.testing import assert_allclose

import subsetlab as sl
from subsetlab import harmonics, lessons
from subsetlab.lessons.stability import first_feature


@pytest.mark.parametrize("n", [10, 200])
def test_a_samples_fits_are_those_of_the_estimators(n):
    setting = sl.Setting(8, 3, n, s=2, B=3)
    J = setting.domain
    sample = lessons.gram_sample(J, 2, n, 1, added=(4, 4))
    fits = lessons.sample_fits(sample, setting, 1)
    X = J.membership(J.subsets())
    rows = np.repeat(np.arange(J.size), sample.counts)
    assert len(rows) == n + 2
    for name, kind in {"least squares": sl.LeastSquares, "projection": sl.HarmonicProjection}.items():
        fit = fits[name]
        model = kind(2, fit_intercept=False).fit(X[rows], fit.observed[rows])
        assert_allclose(fit.fitted, model.predict(X), atol=1e-7)
        assert fit.loss == pytest.approx(sl.simulate.loss(model, J, fit.truth))
        assert harmonics.energy(J, fit.truth, 2) == pytest.approx(3)


def test_the_worst_seen_function_has_the_smallest_eigenvalue_as_its_mean_square_on_the_sample():
    sample = lessons.gram_sample(sl.Johnson(8, 3), 2, 100, 0)
    g = sample.worst_seen
    assert np.mean(g**2) == pytest.approx(1)
    assert np.average(g**2, weights=sample.counts) == pytest.approx(sample.eigenvalues[0])


def test_a_stand_in_keeps_the_observations_per_coefficient_and_the_clicks_that_fit_it():
    sample = lessons.gram_sample(sl.Johnson(40, 5), 2, 10 * 779, 0, added=(3, 100_000))
    assert sample.stands_in
    assert sample.n == 10 * len(sample.gram) + 1


@pytest.mark.parametrize(("d", "k"), [(2, 1), (3, 2), (12, 4), (100, 99)])
def test_the_first_feature_sets_item_0_against_item_1(d, k):
    subsets, values = first_feature(sl.Johnson(d, k))
    assert_allclose(values / values.max(), [(0 in S) - (1 in S) for S in subsets.tolist()])
