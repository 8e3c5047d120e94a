from math import comb

import numpy as np
import pytest
from numpy.testing import assert_allclose

from subsetlab import Johnson, Setting, harmonics, lessons, theory
from subsetlab.plots import _graph, levels
from subsetlab.stories import STORIES, item_names

DOMAINS = [Johnson(2, 1), Johnson(5, 1), Johnson(6, 3), Johnson(7, 5), Johnson(8, 4), Johnson(9, 3)]
each_domain = pytest.mark.parametrize("J", DOMAINS, ids=str)


def distances(J):
    X = J.membership(J.subsets()).astype(int)
    return J.k - X @ X.T


@each_domain
def test_the_law_of_the_distance_is_that_of_the_walk_on_all_subsets(J):
    distance = distances(J)
    for t, (law, gap) in enumerate(zip(lessons.distance_law(J, 6), lessons.mixing_gap(J, 6), strict=True)):
        where = np.linalg.matrix_power((distance == 1) / J.degree, t)[0]
        assert_allclose(law, np.bincount(distance[0], where), atol=1e-12)
        assert gap == pytest.approx(np.abs(where - 1 / J.size).sum() / 2)


@each_domain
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


@pytest.mark.parametrize("n", [2, 11, 12, 100, 1000, 1300, 10**6])
@pytest.mark.parametrize("sigma", [0.001, 0.5, 10])
def test_no_cutoff_beats_the_best(n, sigma):
    setting = Setting(12, 4, n, sigma=sigma)
    risks = [theory.projection_risk(setting, theory.boundary_profile(setting), D).total for D in range(5)]
    assert lessons.best_cutoff(setting) == np.argmin(risks)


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


@pytest.mark.parametrize(("d", "k"), [(2, 1), (12, 4), (100, 50)])
def test_the_map_names_the_largest_term_of_the_two_scales(d, k):
    sizes, sigmas = [2, 30, 700, 5000, 10**6], [0.001, 0.07, 0.9, 10]
    factors = lessons.limiting_factors(Setting(d, k, 2), sizes, sigmas)
    for (i, j), factor in np.ndenumerate(factors):
        setting = Setting(d, k, sizes[j], sigma=sigmas[i])
        rate = theory.spectral_scale(setting)
        noisy = rate in [theory.noise_cost(setting, D) for D in range(setting.domain.m + 1)]
        expected = (
            "coverage" if theory.deficiency_scale(setting) > rate else "noise" if noisy else "smoothness"
        )
        assert lessons.LIMITS[factor] == expected


@pytest.mark.parametrize(("d", "k"), [(d, k) for d in range(2, 15) for k in range(1, d) if comb(d, k) <= 500])
def test_no_two_subsets_are_drawn_in_one_place(d, k):
    z = _graph.positions(Johnson(d, k))
    assert (np.abs(z[:, None] - z) + np.eye(len(z))).min() > 0.01


@pytest.mark.parametrize("J", [Johnson(5, 2), Johnson(7, 3), Johnson(9, 5)], ids=str)
def test_shifting_the_items_turns_the_picture(J):
    z = _graph.positions(J)
    shifted = J.index(np.sort((J.subsets() + 1) % J.d))
    assert_allclose(z[shifted], z * np.exp(-2j * np.pi / J.d), atol=1e-12)


@pytest.mark.parametrize("story", [*STORIES, "numbers"])
def test_every_story_names_a_hundred_items_apart(story):
    assert len(set(item_names(story, 100))) == 100


def test_the_neighbours_plot_shows_the_mean_over_every_swap():
    J, profile = Johnson(6, 3), [0.5, 0.2, 0.1]
    dots = levels.against_neighbours(J, profile, 3, seed=1).data[-1]
    f = lessons.table(J, profile, 1)
    assert_allclose(dots.y, [f[J.index(J.neighbours(S))].mean() for S in J.subsets()], atol=1e-6)


def test_the_labs_invitation_holds():
    cutoffs = [lessons.best_cutoff(Setting(d, 4, n)) for d, n in [(12, 1000), (12, 2000), (20, 2000)]]
    assert cutoffs == [2, 3, 2]
