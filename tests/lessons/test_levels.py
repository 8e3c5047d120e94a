import numpy as np
import pytest
from numpy.testing import assert_allclose

from subsetlab import Johnson, harmonics, lessons
from subsetlab.lessons.levels import scores, terms
from tests.oracles import distances, on_small_domains, positions, projector

PROFILE = [0.5, 0.2, 0.05]


@on_small_domains
def test_a_built_function_has_its_profile_its_likeness_and_its_energy(J):
    profile = [0.5, 0.2, 0.05]
    f, distance = lessons.table(J, profile, seed=3), distances(J)
    assert_allclose(harmonics.spectrum(J, f)[1:4], profile[: J.m])
    assert_allclose(
        lessons.likeness(J, profile),
        [np.outer(f, f)[distance == j].mean() for j in range(J.m + 1)],
        atol=1e-12,
    )
    assert lessons.swap_energy(J, f) == pytest.approx(lessons.energy_by_level(J, profile, 1).sum())


@on_small_domains
def test_scores_and_terms_are_the_levels_of_the_table(J):
    f = lessons.table(J, PROFILE, seed=3)
    shown = scores(J, PROFILE, seed=3)
    places = positions(J, shown.subsets)
    summands = terms(J, PROFILE, shown.subsets[0].tolist(), seed=3)
    assert (np.diff(f[places]) > -1e-9).all()
    for r, values in enumerate(shown.by_level, start=1):
        assert_allclose(values, (projector(J, r) @ f)[places], atol=1e-9)
        assert sum(term.value for term in summands if term.level == r) == pytest.approx(values[0])


def test_the_scores_of_a_vast_domain_have_about_the_variance_of_the_profile():
    values = np.hstack([scores(Johnson(60, 30), PROFILE, seed).by_level for seed in range(10)])
    assert_allclose((values**2).mean(axis=1), PROFILE, rtol=0.25)  # 400 values: a standard error of 7%


def test_a_table_in_place_of_a_profile_is_refused():
    J = Johnson(7, 3)
    table = np.ones(J.size)
    for call in (lessons.table, lessons.energy_by_level, lessons.share_above, scores):
        with pytest.raises(ValueError, match="looks like a table"):
            call(J, table, 1)
    with pytest.raises(ValueError, match="looks like a table"):
        lessons.likeness(J, table)
