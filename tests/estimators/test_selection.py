"""Selection on a held-out quarter, against doing it by hand."""

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.model_selection import ShuffleSplit

import subsetlab as sl
from subsetlab import Johnson
from subsetlab.estimators.selection import select_by_validation
from tests.estimators.helpers import data

J = Johnson(7, 3)
_, X, y = data(J, 120)


def test_selection_scores_on_one_quarter_and_refits_on_all():
    _, X, y = data(J, 80)
    train, held = next(ShuffleSplit(1, test_size=20, random_state=5).split(X))
    errors = [
        np.mean((sl.HarmonicProjection(D).fit(X[train], y[train]).predict(X[held]) - y[held]) ** 2)
        for D in range(4)
    ]
    search = select_by_validation(sl.HarmonicProjection(), {"cutoff": range(4)}, 5).fit(X, y)
    assert_allclose(-search.cv_results_["mean_test_score"], errors)
    assert search.best_params_ == {"cutoff": np.argmin(errors)}
    assert_array_equal(search.predict(X), sl.HarmonicProjection(np.argmin(errors)).fit(X, y).predict(X))


def test_a_tie_in_selection_goes_to_the_first_candidate():
    search = select_by_validation(sl.HarmonicProjection(), {"cutoff": [2, 0, 1]}, 0).fit(X, np.ones(len(X)))
    assert search.best_params_ == {"cutoff": 2}
