from numpy.testing import assert_array_equal

import subsetlab as sl
from subsetlab import trials
from tests.trials.runs import finished


def test_an_interrupted_run_ends_on_the_same_numbers():
    J = sl.Johnson(10, 4)
    interrupted = trials.stable_events(J, 3, 5, repeats=24)
    assert len(next(interrupted)) == 0
    assert 0 < len(next(interrupted)) < 24
    resumed = finished(trials.stable_events(J, 3, 5, repeats=24))
    trials._runs._kept.cache_clear()
    assert_array_equal(resumed.results, finished(trials.stable_events(J, 3, 5, repeats=24)).results)


def test_a_vast_domain_is_left_out():
    (run,) = trials.projection_losses(sl.Setting(100, 50, 10**6), 0)
    assert run.too_large
    assert len(run) == 0
