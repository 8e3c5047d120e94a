from itertools import product

import numpy as np
import pytest

from subsetlab import Johnson, Setting, harmonics, lessons
from subsetlab.lessons.coverage import chance_of_twins, outline_twins


def test_a_larger_sample_keeps_the_earlier_draws():
    J = Johnson(9, 3)
    few, more = lessons.counts(J, 50, 1), lessons.counts(J, 80, 1, added=[3, 3])
    assert (few.sum(), more.sum()) == (50, 82)
    assert (more >= few).all()


@pytest.mark.parametrize("s", [0.1, 1, 6])
def test_twins_are_centred_lie_in_the_ellipsoid_and_agree_just_where_seen(s):
    setting = Setting(9, 3, 100, s=s, B=2)
    seen = lessons.counts(setting.domain, 100, 0) > 0
    f, g = lessons.twins(setting, seen, 0)
    assert ((f == g) == seen).all()
    for twin in (f, g):
        assert twin.mean() == pytest.approx(0, abs=1e-12)
        assert harmonics.energy(setting.domain, twin, s) <= 2


@pytest.mark.parametrize(("N", "n"), [(2, 2), (3, 1), (3, 2), (4, 2), (4, 5), (5, 3), (5, 6)])
def test_the_chance_of_twins_is_that_of_all_samples(N, n):
    twins = [N - len(set(sample)) >= 2 for sample in product(range(N), repeat=n)]
    assert chance_of_twins(Johnson(N, 1), n) == pytest.approx(np.mean(twins), abs=1e-12)


def test_the_outline_is_a_function_within_the_budget():
    setting = Setting(8, 3, 38, s=2, B=3)
    outline = outline_twins(setting)
    assert outline.missed == round(56 * (55 / 56) ** 38)
    h = np.repeat([0, outline.height, -outline.height], [outline.seen, *[outline.missed // 2] * 2])
    assert np.mean(h**2) == pytest.approx(outline.mean_square)
    assert harmonics.energy(setting.domain, h, 2) <= 3
