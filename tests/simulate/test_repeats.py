"""Repetitions and their summaries, against SciPy."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

from subsetlab import simulate


def test_progress_counts_every_repetition():
    counts = []
    values = simulate.repeat(lambda rng: rng.random(), 50, seed=3, progress=counts.append)
    assert sum(counts) == 50 > max(counts)
    assert values[17] == simulate.stream(3, 17).random()


def test_mean_and_error_against_scipy():
    values = np.random.default_rng(0).random((9, 2))
    assert_allclose(simulate.mean_and_error(values), (stats.tmean(values, axis=0), stats.sem(values)))
    assert_array_equal(simulate.mean_and_error([3]), (3, math.nan))


@pytest.mark.parametrize(("successes", "trials"), [(0, 1), (0, 300), (44, 300), (300, 300)])
def test_wilson_interval_against_scipy(successes, trials):
    expected = stats.binomtest(successes, trials).proportion_ci(method="wilson")
    assert_allclose(simulate.wilson_interval(successes, trials), expected, atol=1e-12)
