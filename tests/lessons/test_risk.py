from itertools import groupby

import numpy as np
import pytest

from subsetlab import Setting, lessons, theory, trials
from subsetlab.lessons.risk import item_coefficient, turns
from tests.oracles import membership, subsets
from tests.pages.by_hand import sources


@pytest.mark.parametrize("n", [2, 11, 12, 100, 1000, 1300, 10**6])
@pytest.mark.parametrize("sigma", [0.001, 0.5, 10])
def test_no_cutoff_beats_the_best(n, sigma):
    setting = Setting(12, 4, n, sigma=sigma)
    risks = [theory.projection_risk(setting, theory.boundary_profile(setting), D).total for D in range(5)]
    assert lessons.best_cutoff(setting) == np.argmin(risks)


@pytest.mark.parametrize(("d", "k", "s"), [(2, 1, 1), (7, 3, 0.1), (12, 4, 1), (12, 6, 1), (10, 5, 2)])
def test_the_turns_are_those_of_trying_every_n(d, k, s):
    bias, noise, design = sources(Setting(d, k, 1, s=s))
    sizes = np.arange(1, 20_000)
    best = (bias + (noise + design) / sizes[:, None]).argmin(axis=1)
    expected = [(D, next(group)) for D, group in groupby(sizes, key=lambda n: best[n - 1])]
    assert turns(Setting(d, k, 1, s=s)) == expected


def test_the_coefficient_of_an_item_is_the_slope_against_its_standardised_column():
    sample = trials.one_sample(Setting(7, 3, 50), 1, seed=2)
    column = membership(7, subsets(7, 3))[:, 4]
    feature = (column - column.mean()) / column.std()
    coefficient = item_coefficient(sample, 4)
    assert coefficient.true == pytest.approx(np.polyfit(feature, sample.truth, 1)[0])
    assert coefficient.estimate == pytest.approx(feature[sample.drawn] @ sample.observed / 50)
