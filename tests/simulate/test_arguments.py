"""A wrong argument to any function of `simulate` is named."""

import math

import pytest
from sklearn.dummy import DummyRegressor

from subsetlab import Johnson, simulate
from tests.simulate.helpers import F, J


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: simulate.target(Johnson(100, 50), [1]), "above the limit"),
        (lambda: simulate.target(J, [1, 1, 1, 1]), "profile must"),
        (lambda: simulate.target(J, [1], rng=-1), "rng=-1"),
        (lambda: simulate.sample(J, F, 10**12, 1), "above the limit.*Lower n"),
        (lambda: simulate.sample(J, F[1:], 5, 1), "35"),
        (lambda: simulate.sample(J, F * math.nan, 5, 1), "finite"),
        (lambda: simulate.sample(J, F, 5, math.nan), "sigma=nan"),
        (lambda: simulate.losses(DummyRegressor, J, F, 5, 1, 3), "estimator must"),
        (lambda: simulate.losses(DummyRegressor(), J, F, 10**12, 1, 3), "above the limit"),
        (lambda: simulate.losses(DummyRegressor(), J, F, 5, 1, 10**12), "repetitions, above the limit"),
        (lambda: simulate.losses(DummyRegressor(), J, F, 5, 1, 0), "repeats=0"),
        (lambda: simulate.losses(DummyRegressor(), J, F, 5, 1, 3, seed=-1), "seed=-1"),
        (lambda: simulate.losses(DummyRegressor(), J, F, 5, 1, 3, n_jobs=0), "n_jobs=0"),
        (lambda: simulate.mean_and_error([]), "values must"),
        (lambda: simulate.tabulate(J, lambda S: None), r"got None for the subset \(0, 1, 2\)"),
        (lambda: simulate.tabulate(J, len, "abc"), "names must hold 7"),
        (lambda: simulate.tabulate(Johnson(100, 50), len), "above the limit"),
        (lambda: simulate.race([DummyRegressor], J, F, [5], 1), "estimator must"),
        (lambda: simulate.wilson_interval(4, 3), "successes=4"),
    ],
)
def test_a_wrong_argument_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
