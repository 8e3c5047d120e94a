"""How an experiment runs, and how it is compared with the paper."""

import math

import numpy as np
from numpy.testing import assert_allclose
from scipy import stats

from subsetlab import paper


def test_the_gap_is_a_two_sample_statistic():
    experiment = paper.stability()
    results = np.zeros((100, 3, 6))
    results[:50] = 1
    point = next(p for p in experiment.points(results) if (p.series, p.x) == ("D = 3", 32))
    statistic = stats.chi2_contingency([[50, 50], [240, 60]], correction=False).statistic
    assert_allclose(point.gap, -math.sqrt(statistic), rtol=0.02)  # less the paper's rounding
    assert not point.agrees

    results = np.random.default_rng(0).normal(0.3, 0.1, (120, 6, 5))
    point = next(p for p in paper.prediction().points(results) if (p.series, p.x) == ("projection", 640))
    spread = results[:, 0, 4].std(ddof=1)
    assert_allclose(point.gap, stats.ttest_ind_from_stats(point.value, spread, 120, 0.1265, spread, 120)[0])


def test_unfolding_ends_where_a_run_does():
    experiment = paper.amplitude(d=5, k=2, seed=3)
    steps = list(experiment.unfold(4, seconds=0))
    assert [step[0].repeats for step in steps] == [0, 1, 2, 3, 4]
    assert_allclose([p.value for p in steps[-1]], [p.value for p in experiment.run(4)])
