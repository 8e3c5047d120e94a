"""Each estimator against its definition on the full table, on every route, and inside scikit-learn."""

import pickle
from fractions import Fraction
from math import comb

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import GridSearchCV, ShuffleSplit
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import Binarizer
from sklearn.utils import estimator_checks

import subsetlab as sl
from benchmarks.harness import peak_bytes
from subsetlab import Johnson, frame, harmonics
from subsetlab.design import _evaluation, _solve
from subsetlab.estimators import _expansion
from subsetlab.estimators.selection import select_by_validation
from tests import oracles
from tests.oracles import on_small_domains

FROM_THE_PAPER = [
    sl.HarmonicProjection(1),
    sl.StableLeastSquares(1),
    sl.LeastSquares(1),
    sl.CenteredCompletion(),
    sl.SpectralShrinkage(),
    sl.JohnsonKernel(),
]
each_estimator = pytest.mark.parametrize("model", [*FROM_THE_PAPER, sl.HarmonicGP()], ids=repr)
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


@pytest.fixture(params=["features", "sparse", "kernel"])
def route(request, monkeypatch):
    """Force one of the three ways to hold and evaluate an estimate."""
    monkeypatch.setattr(_evaluation, "DENSE", 0 if request.param == "sparse" else 10**9)
    monkeypatch.setattr(_expansion, "prefers_kernel", lambda *_: request.param == "kernel")


@on_small_domains
@with_and_without_intercept
def test_projection_and_shrinkage_filter_the_empirical_table(J, centre, route):
    P = np.array([oracles.projector(J, r) for r in range(J.m + 1)])
    for rows, X, y in samples(J):
        mean = centre * y.mean()
        parts = P @ np.bincount(rows, y - mean, J.size) * J.size / len(y)
        for D in range(J.m + 1):
            model = sl.HarmonicProjection(D, fit_intercept=centre)
            assert_allclose(table(model, X, y), mean + parts[1 : D + 1].sum(axis=0), atol=1e-9)
            x = harmonics.features(J, J.subset(rows), D)
            assert_allclose(model.coef_, (y - mean) @ x / len(y), atol=1e-10)
        for penalty in (0, 0.3):
            gains = [1 / (1 + penalty * r * (J.d - r + 1) / J.d) for r in range(1, J.m + 1)]
            estimate = table(sl.SpectralShrinkage(penalty, fit_intercept=centre), X, y)
            assert_allclose(estimate, mean + gains @ parts[1:], atol=1e-9)


@on_small_domains
def test_projection_is_the_same_in_its_basis_kernel_and_frame_forms(J):
    S, X, y = data(J, 25)
    D, rows = min(2, J.m), J.index(S)
    x = harmonics.features(J, J.subsets(), D)
    by_basis = x @ (y @ x[rows]) / 25
    by_kernel = sum(harmonics.kernel(J, r) for r in range(1, D + 1))[J.distance(J.subsets(), S)] @ y / 25
    by_frame = 0
    for r in range(1, D + 1):
        atoms = np.array([frame.atom(J, T) for T in oracles.subsets(J.d, r)])
        by_frame += (1 - r / (J.d - r + 1)) * (atoms[:, rows] @ y / 25) @ atoms
    for form in (by_basis, by_kernel, by_frame):
        assert_allclose(table(sl.HarmonicProjection(D, fit_intercept=False), X, y), form, atol=1e-10)


@on_small_domains
@with_and_without_intercept
def test_least_squares_has_minimum_norm_and_the_stable_kind_is_guarded(J, centre, route):
    for rows, X, y in samples(J):
        for D in range(J.m + 1):
            x = oracles.basis(J, D)
            constant, theta = oracles.least_squares(x[rows], y, centre)
            model = sl.LeastSquares(D, fit_intercept=centre)
            assert_allclose(table(model, X, y), constant + x @ theta, atol=1e-7)
            ours = harmonics.features(J, J.subsets(), D)
            assert_allclose(model.intercept_ + ours @ model.coef_, constant + x @ theta, atol=1e-7)

            stable = all(abs(np.linalg.eigvalsh(x[rows].T @ x[rows] / len(y)) - 1).round(10) <= 0.5)
            model = sl.StableLeastSquares(D, fit_intercept=centre)
            expected = constant + x @ theta if stable else centre * y.mean()
            assert_allclose(table(model, X, y), expected, atol=1e-7)
            assert model.stable_ == stable


@pytest.mark.parametrize("kind", [sl.LeastSquares, sl.StableLeastSquares])
@pytest.mark.parametrize("n", [12, 600])
@with_and_without_intercept
def test_a_weight_counts_as_so_many_copies_of_its_row(kind, n, centre, route):
    _, X, y = data(Johnson(7, 3), n)
    copies = np.random.default_rng(0).integers(4, size=n)
    for D in (0, 1, 2):
        expected = kind(D, centre).fit(X.repeat(copies, axis=0), y.repeat(copies)).predict(X)
        for unit in (1, 1e-300, 1e307):
            model = kind(D, centre).fit(X, y, sample_weight=unit * copies)
            assert_allclose(model.predict(X), expected, atol=1e-7)


@pytest.mark.parametrize(
    ("d", "k", "D", "n", "used"),
    [
        (20, 5, 2, 1500, 20),
        (20, 15, 2, 100, 20),
        (20, 5, 2, 190, 20),
        (20, 5, 2, 800, 14),
        (11, 4, 4, 900, 11),
        (150, 1, 1, 300, 150),
    ],
    ids=["tall", "wide", "square", "items never seen", "every level", "single items"],
)
@with_and_without_intercept
def test_the_three_solvers_agree(d, k, D, n, used, centre, monkeypatch):
    monkeypatch.setattr(_evaluation, "DENSE", 0)
    J, (S, _, y) = Johnson(d, k), data(Johnson(used, k), n)
    y -= centre * y.mean()
    constant, theta = oracles.least_squares(harmonics.features(J, S, D), y, centre)
    cells = _evaluation.pool(J, S)
    problem = (J, cells.subsets, cells.shares, cells.sums(y) / cells.counts, D, centre)
    for found in (_solve.primal(*problem), _solve.dual(*problem), _solve.iterative(*problem, steps=5000)):
        values = found.values @ harmonics.features(J, cells.subsets, D) if found.is_dual else found.values
        assert_allclose(np.r_[found.constant, values], np.r_[constant, theta], atol=1e-6)
    assert _solve.iterative(*problem, steps=1) is None


@on_small_domains
@with_and_without_intercept
def test_completion_fills_the_unseen_cells_with_one_value(J, centre):
    for rows, X, y in samples(J):
        seen = np.unique(rows)
        means = np.array([y[rows == row].mean() for row in seen])
        level = centre * means.mean()
        expected = np.full(J.size, -(means - level).sum() / max(1, J.size - len(seen)))
        expected[seen] = means - level
        estimate = table(sl.CenteredCompletion(fit_intercept=centre), X, y)
        assert_allclose(estimate, level + expected - expected.mean(), atol=1e-12)


@on_small_domains
def test_the_johnson_kernel_is_a_weighted_mean(J):
    for rows, X, y in samples(J):
        distances = oracles.distances(J)[:, rows]
        weights, nearest = np.exp(-distances / 0.7), distances == distances.min(axis=1, keepdims=True)
        assert_allclose(table(sl.JohnsonKernel(0.7), X, y), weights @ y / weights.sum(axis=1))
        assert_allclose(table(sl.JohnsonKernel(1e-9), X, y), nearest @ y / nearest.sum(axis=1))


def test_estimates_on_a_domain_of_1e29_subsets():
    J = Johnson(100, 50)
    S, X, y = data(J, 31)
    distances = oracles.distances(J, S[30:], S[:30])[0].tolist()
    for model, gain in [
        (sl.HarmonicProjection(2), lambda r: r <= 2),
        (sl.HarmonicProjection(20), lambda r: r <= 20),
        (sl.SpectralShrinkage(0.5), lambda r: 1 / (1 + Fraction(r * (101 - r), 200))),
    ]:
        kernel = {j: sum(gain(r) * oracles.kernel(J, r, j) for r in range(1, 51)) for j in set(distances)}
        expected = np.mean([float(kernel[j]) for j in distances] * y[:30])
        assert_allclose(model.set_params(fit_intercept=False).fit(X[:30], y[:30]).predict(X[30:]), expected)
    for D in (1, 2, 20, 50):
        assert_allclose(sl.LeastSquares(D).fit(X, y).predict(X), y)
    completed = sl.CenteredCompletion(fit_intercept=False).fit(X[:30], y[:30]).predict(X)
    assert_allclose(completed, [*y[:30], -y[:30].sum() / (comb(100, 50) - 30)])


def test_large_fits_recover_a_quadratic_without_a_feature_matrix():
    J, n = Johnson(60, 6), 60_000
    X = data(J, n + 100)[1]
    y = ((X @ np.random.default_rng(1).standard_normal((60, 60))) * X).sum(axis=1)
    for model in (sl.HarmonicProjection(), sl.LeastSquares(), sl.StableLeastSquares()):
        assert peak_bytes(lambda model=model: model.fit(X[:n], y[:n])) < 8 * n * J.model_dim(2) / 20
        error = np.mean((model.predict(X[n:]) - y[n:]) ** 2) / y.var()
        assert error < (1e-12 if isinstance(model, sl.LeastSquares) else 2 * J.model_dim(2) / n)


@pytest.mark.parametrize("model", [*FROM_THE_PAPER, sl.HarmonicProjection(9)], ids=repr)
def test_prediction_needs_no_matrix_of_training_by_test_rows(model):
    J, n = Johnson(40, 10), 6000
    _, X, y = data(J, n)
    model = clone(model).fit(X, y)
    assert peak_bytes(lambda: model.predict(X)) < n * n / 3
    assert_allclose(model.predict(X)[::600], model.predict(X[::600]))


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


@pytest.mark.parametrize("model", [*FROM_THE_PAPER, sl.HarmonicProjection(9)], ids=repr)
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
