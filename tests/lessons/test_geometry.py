import numpy as np
import pytest
from numpy.testing import assert_allclose

from subsetlab import Johnson, lessons
from subsetlab.lessons.geometry import chance_by_distance, mean_distance
from tests.oracles import distances, on_small_domains


@on_small_domains
def test_the_law_of_the_distance_is_that_of_the_walk_on_all_subsets(J):
    distance = distances(J)
    for t, (law, gap) in enumerate(zip(lessons.distance_law(J, 6), lessons.mixing_gap(J, 6), strict=True)):
        where = np.linalg.matrix_power((distance == 1) / J.degree, t)[0]
        assert_allclose(law, np.bincount(distance[0], where), atol=1e-12)
        assert gap == pytest.approx(np.abs(where - 1 / J.size).sum() / 2)


@on_small_domains
def test_the_chance_of_each_subset_and_the_mean_distance(J):
    distance = distances(J)
    where = np.linalg.matrix_power((distance == 1) / J.degree, 3)[0]
    assert_allclose(chance_by_distance(J, 3)[distance[0]], where, atol=1e-12)
    assert mean_distance(J, 3)[-1] == pytest.approx(where @ distance[0])


def test_only_the_walk_on_two_subsets_never_forgets():
    assert lessons.mixing_time(Johnson(2, 1)) is None
    assert all(lessons.mixing_time(Johnson(d, k)) for d in (3, 4, 17, 100) for k in (1, d // 2, d - 1))
