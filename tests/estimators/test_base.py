"""What every estimator in `estimators.__all__` does: with any container, and inside scikit-learn."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import Binarizer
from sklearn.utils import estimator_checks

import subsetlab as sl
from subsetlab import Johnson
from tests.estimators.helpers import (
    FOR_LARGE_SAMPLES,
    data,
    each_estimator,
    table,
)

J = Johnson(7, 3)
_, X, y = data(J, 120)
NAMES = list("abcdefg")


@each_estimator
def test_a_shift_and_a_scale_of_the_responses_carry_over(model):
    assert_allclose(table(clone(model), X, 1e6 - 3 * y), 1e6 - 3 * table(clone(model), X, y), 0, 1e-4)
    assert_allclose(table(clone(model), X, np.full(len(y), 2.5)), 2.5)


def untidy(X):
    """A CSR matrix with each row's columns in reverse, a stored zero, and every 1 stored as two halves."""
    columns = np.nonzero(X)[1].reshape(len(X), -1)[:, ::-1]
    stored = np.c_[columns, columns, X.argmin(axis=1)]
    values = np.tile([0.5] * (stored.shape[1] - 1) + [0], len(X))
    return sparse.csr_matrix((values, stored.ravel(), range(0, stored.size + 1, stored.shape[1])), X.shape)


CONTAINERS = [
    lambda X: X.astype(np.float32, order="F"),
    lambda X: X.astype(object),
    lambda X: X.astype(int).tolist(),
    sparse.csr_array,
    sparse.csc_matrix,
    sparse.coo_array,
    sparse.lil_array,
    untidy,
    lambda X: pd.DataFrame(X, columns=NAMES),
    lambda X: pd.DataFrame(X, columns=NAMES).astype({"a": int, "b": "boolean", "c": "Int8", "d": float}),
    lambda X: pd.DataFrame(X.astype(int), columns=NAMES).astype(pd.SparseDtype(int, 0)),
]


@each_estimator
def test_every_container_gives_the_same_estimate(model):
    expected = clone(model).fit(X, y).predict(X)
    for contain in CONTAINERS:
        assert_array_equal(clone(model).fit(contain(X), pd.Series(y)).predict(contain(X)), expected)


@pytest.mark.parametrize("model", [*FOR_LARGE_SAMPLES, sl.HarmonicProjection(9)], ids=repr)
def test_a_fit_neither_changes_nor_keeps_its_input(model):
    _, X, y = data(Johnson(40, 10), 20)
    given, messy = sparse.csr_array(X), untidy(X)
    given.indices, given.indptr = given.indices.astype(np.intp), given.indptr.astype(np.intp)
    expected = clone(model).fit(messy, y).predict(X)
    assert_array_equal(messy.data, untidy(X).data)
    model = clone(model).fit(given, y)
    given.indices[:], y[:] = 0, 0
    assert_array_equal(model.predict(X), expected)


@each_estimator
def test_pipeline_grid_search_and_pickle(model):
    expected = clone(model).fit(X, y).predict(X)
    pipeline = make_pipeline(Binarizer(), clone(model))
    grid = {f"{pipeline.steps[1][0]}__{name}": [value] for name, value in model.get_params().items()}
    search = GridSearchCV(pipeline, grid, cv=2, error_score="raise").fit(7.0 * X, y)
    assert_array_equal(pickle.loads(pickle.dumps(search)).predict(7.0 * X), expected)


@each_estimator
def test_columns_are_known_by_name(model):
    named = pd.DataFrame(X, columns=NAMES)
    model = clone(model).fit(named, y)
    assert (model.feature_names_in_.tolist(), model.n_features_in_, model.domain_) == (NAMES, 7, J)
    with pytest.raises(ValueError, match="same order"):
        model.predict(named[NAMES[::-1]])


def as_subsets(estimator, X, X_test=None, **_):
    """Mark the larger half of each row of the data that a scikit-learn check made up."""
    if X_test is not None:
        return as_subsets(estimator, X), as_subsets(estimator, X_test)
    ranks = np.argsort(np.argsort(X, axis=1), axis=1)
    return (ranks >= X.shape[1] // 2).astype(X.dtype)


INAPPLICABLE = {
    "check_positive_only_tag_during_fit": "it passes negative numbers",
    "check_regressors_train": "it wants R² > 0.5 on a response that the conversion blurs",
    "check_sample_weights_shape": "it fits rows that it has not converted",
    "check_sample_weights_not_overwritten": "it fits rows that it has not converted",
    "check_sample_weight_equivalence_on_dense_data": "it fits rows that it has not converted",
    "check_sample_weight_equivalence_on_sparse_data": "it fits rows that it has not converted",
    "check_array_api_input": "only NumPy arrays are supported",
}


@each_estimator
def test_the_common_checks_of_scikit_learn(model, monkeypatch):
    monkeypatch.setattr(estimator_checks, "_enforce_estimator_tags_X", as_subsets)
    ran = 0
    for estimator, check in estimator_checks.estimator_checks_generator(model):
        if check.func.__name__ not in INAPPLICABLE:
            check(estimator)
            ran += 1
    assert ran >= 35


def changed(array, place, value):
    array = array.astype(float)
    array[place] = value
    return array


@each_estimator
@pytest.mark.parametrize(
    ("rows", "responses", "message"),
    [
        (changed(X, (4, 0), 2), y, "only 0 and 1, got 2"),
        (changed(X, (4, 0), np.nan), y, "only 0 and 1, got NaN"),
        (sparse.csr_array(changed(X, (4, 0), np.inf)), y, "only 0 and 1, got inf"),
        (changed(X, 4, 1), y, "k=3 ones, like row 0, got 7 in row 4"),
        (0 * X, y, "k=0"),
        (X[:0], y[:0], "0 sample"),
        (X, y[1:], "y must hold 120 values"),
        (X, changed(y, 9, np.nan), "y must hold finite numbers, got NaN"),
        (X, ["high"] * 120, "y must hold real numbers"),
    ],
)
def test_wrong_data_are_named(model, rows, responses, message):
    with pytest.raises(ValueError, match=message):
        clone(model).fit(rows, responses)


@each_estimator
def test_subsets_of_another_domain_are_refused_at_predict(model):
    model = clone(model).fit(X, y)
    with pytest.raises(ValueError, match="k=3 ones, like the rows given to fit, got 4 in row 0"):
        model.predict(~X)
    with pytest.raises(ValueError, match="X has 6 features"):
        model.predict(X[:, 1:])


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (sl.HarmonicProjection(4), r"from 0 to 3, got cutoff=4. The highest level of J\(7, 3\)"),
        (sl.LeastSquares(1.5), "cutoff=1.5"),
        (sl.StableLeastSquares(-1), "cutoff=-1"),
        (sl.CenteredCompletion("no"), "fit_intercept='no'"),
        (sl.SpectralShrinkage(np.nan), "penalty=nan"),
        (sl.JohnsonKernel(0), "above 0, got bandwidth=0"),
    ],
)
def test_a_wrong_parameter_is_named_and_leaves_the_model_unfitted(model, message):
    with pytest.raises(ValueError, match=message):
        model.fit(X, y)
    with pytest.raises(NotFittedError):
        model.predict(X)


@pytest.mark.parametrize("kind", [sl.HarmonicGP, sl.LeastSquares])
def test_wrong_weights_leave_the_model_unfitted(kind):
    model = kind().fit(X, y)
    with pytest.raises(ValueError, match="sample_weight"):
        model.fit(X, y, sample_weight=-np.ones(len(y)))
    with pytest.raises(NotFittedError):
        model.predict(X)
