"""A function of your own, against brute force."""

from itertools import combinations

import numpy as np
import pytest
from numpy.testing import assert_allclose

import subsetlab as sl
from subsetlab import lessons

NAMES = list("abcdefg")
J = sl.Johnson(7, 3)


def by_regression(d, k, table, D):
    """The least-squares fit of a table on the indicators of all groups of D items."""
    subsets = [set(subset) for subset in combinations(range(d), k)]
    X = np.array([[set(group) <= subset for group in combinations(range(d), D)] for subset in subsets], float)
    return X @ np.linalg.lstsq(X, table)[0]


@pytest.mark.parametrize(
    ("name", "values"),
    [("best", [1, 3, 3]), ("threshold", [2, 0, 2]), ("pair", [3, 0, 0]), ("cut", [2, 2, 4])],
)
def test_an_example_follows_its_rule_and_splits_as_a_regression_does(name, values):
    f = lessons.example(name, NAMES)
    assert [f(tuple(subset)) for subset in ("abc", "afg", "bcg")] == values
    anatomy = lessons.dissect(J, f, NAMES)
    assert anatomy.rule == f.__doc__ and anatomy.variance == pytest.approx(anatomy.table.var())
    for D in range(4):
        fit = by_regression(7, 3, anatomy.table, D)
        assert_allclose(anatomy.up_to(D), fit, atol=1e-10)
        assert anatomy.left_out(D) == pytest.approx(np.var(anatomy.table - fit) / anatomy.table.var())


def test_a_large_mean_hides_no_level_and_invents_none():
    assert lessons.dissect(J, lambda subset: 1e9, NAMES).profile == [0, 0, 0]
    assert lessons.dissect(J, lambda subset: 1e9 + ("a" in subset), NAMES).shares.tolist() == [1, 0, 0]


def test_estimators_meet_the_samples_of_a_plain_race():
    anatomy = lessons.dissect(J, lessons.example("cut", NAMES), NAMES)
    points = lessons.contest([sl.LeastSquares(cutoff=1)], anatomy, n=2, sigma=0.5, seed=3).run(4)
    losses = sl.simulate.losses(sl.LeastSquares(cutoff=1), J, anatomy.table, 2, 0.5, repeats=4, seed=3)
    assert (points[0].series, points[0].value) == ("LeastSquares(cutoff=1)", pytest.approx(losses.mean()))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: lessons.example("print(1)", NAMES), "name must be one of"),
        (lambda: lessons.labelled([]), "at least one"),
        (lambda: lessons.labelled([sl.LeastSquares(), sl.LeastSquares()]), "twice"),
        (lambda: lessons.labelled([("mine", sl.LeastSquares)]), "scikit-learn regressor"),
        (lambda: lessons.dissect(J, lambda subset: None, NAMES), r"None for the subset \('a', 'b', 'c'\)"),
    ],
)
def test_a_wrong_argument_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
