"""Running a simulation to its end, and comparing its mean with a known value."""

import numpy as np

from subsetlab import simulate


def finished(runs):
    *_, run = runs
    return run


def assert_mean(values, expected, other_error=0):
    mean, error = simulate.mean_and_error(values)
    assert (np.abs(mean - expected) <= 4 * np.hypot(error, other_error) + 1e-12).all()
