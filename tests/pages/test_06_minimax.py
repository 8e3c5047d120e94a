"""What lesson 6 says, against `theory` called afresh and against the curves that it draws."""

import numpy as np
import pytest

from subsetlab import lessons, theory
from tests.pages.by_hand import start
from tests.pages.captions import assert_in_view, curve, figures, play, said, three_digits
from tests.pages.clicks import click_at
from tests.pages.sweeps import caption, finished, run, settings


@pytest.fixture(scope="module")
def opened():
    return run("06_minimax")


@pytest.fixture
def page(opened):
    opened["controls"].set(**opened["controls"]._defaults)
    return opened


def heights(figure):
    """The whole of each bar of the spectrum."""
    return curve(figure, "learnt")[1] + curve(figure, "left as error")[1]


def test_the_sentences_hold_and_the_marks_are_in_view_over_a_sweep(page):
    controls = page["controls"]
    corners = [{"d": 100, "k": 50, "s": 3, "n": 200}, {"d": 100, "k": 50, "n": 10**6}, {"sigma": 0.08}]
    for values in [*corners, *settings(controls, 16)]:
        controls.set(**controls._defaults | values)
        setting = controls.setting
        drawn = figures(page, simulate=setting.domain.size <= 40)
        for figure in drawn.values():
            assert_in_view(figure, "spectral", "rank-aware")
        assert_in_view(drawn["bounds"], "minimax risk", "paper’s upper")

        risk = theory.minimax_risk(setting)
        remedies = [setting.replace(n=4 * setting.n), setting.replace(sigma=setting.sigma / 2)]
        left = said(drawn["regimes"], "would be about #, and with σ halved #")
        assert left == three_digits([theory.minimax_risk(each) for each in remedies])
        assert said(drawn["regimes"], "is about #") == three_digits(risk)
        by_noise = theory.minimax_risk(setting.replace(sigma=0)) < risk / 2
        assert ("the limit is noise" in caption(drawn["regimes"])) == by_noise
        assert said(drawn["three_terms"], "is about #") == three_digits(risk)
        assert ("largest term" in caption(drawn["three_terms"])) == (controls["layer"] == "terms")

        low, high, approximate = said(drawn["bounds"], "from # to #. The approximation is #")
        assert low <= approximate <= high
        sizes, risks = curve(drawn["bounds"], "minimax risk")
        assert (risks <= curve(drawn["bounds"], "paper’s upper")[1]).all()
        assert not (risks < curve(drawn["bounds"], "paper’s lower")[1]).any()
        assert 0.95 * risks[sizes >= setting.n][0] <= risk <= 1.05 * risks[sizes <= setting.n][-1]

        mass = heights(drawn["hardest"])
        gammas = np.array([setting.domain.gamma(r) for r in range(1, len(mass) + 1)])
        assert mass @ gammas**setting.s == pytest.approx(setting.B, rel=1e-5)
        if np.count_nonzero(mass) > 1:
            levels = said(drawn["hardest"], "1 to #, and is largest on level #")
            assert levels == [np.count_nonzero(mass), mass.argmax() + 1]
        promises = said(drawn["two_theorems"], "at most #, and the rank-aware one #")
        assert min(promises) >= 0.99 * risk


def test_each_question_is_played_out_over_a_sweep(page):
    controls = page["controls"]
    for values in [{}, *settings(controls, 6, seed=1, most_items=20)]:
        controls.set(**values | {"sigma": max(values.get("sigma", 0.5), 0.01)})
        here = dict(controls._values)

        right, _, moved = play(page, "wider")
        assert moved and f"the limit is {right.lower()}" in caption(page["regimes"].figure)

        controls.set(**here)
        right, _, _ = play(page, "smoother")
        level = heights(page["hardest"].figure).argmax() + 1
        assert right == ("A higher one" if level > 2 else f"Level {level}")

        controls.set(**here)
        before = said(page["bounds"].figure, "approximation is #")
        right, _, moved = play(page, "quieter")
        factor = before / said(page["bounds"].figure, "approximation is #")
        assert moved and right == ("Under 2" if factor < 2 else "Over 50" if factor > 50 else "2 to 50")


def test_removing_the_noise_helps_only_where_subsets_were_seen(page):
    controls = start(page, "noise was the limit")
    noisy, missed = said(page["hardest_fit"].figure, "fit is #"), said(page["hardest_fit"].figure, "on the #")
    assert missed < 5
    controls.set(sigma=0.01)
    assert said(page["hardest_fit"].figure, "fit is #") < noisy / 10
    assert said(page["hardest_fit"].figure, "Of that, #%") > 50
    assert "the limit is coverage" in caption(page["regimes"].figure)

    start(page, "half of the subsets")
    noisy, missed = said(page["hardest_fit"].figure, "fit is #"), said(page["hardest_fit"].figure, "on the #")
    assert missed / 495 == pytest.approx(0.5, abs=0.05)
    controls.set(sigma=0.01)
    assert said(page["hardest_fit"].figure, "fit is #") > noisy / 2
    fit = lessons.hardest_fit(controls.setting, 0)
    assert np.abs(fit.fitted - fit.truth)[fit.counts > 0].max() < 0.05


@pytest.mark.parametrize(("n", "removed"), [(2500, 0.97), (320, 0.25)])
def test_the_shares_that_the_opening_quotes(page, n, removed):
    setting = page["controls"].setting.replace(n=n)
    left = theory.minimax_risk(setting.replace(sigma=0)) / theory.minimax_risk(setting)
    assert 1 - left == pytest.approx(removed, abs=0.005)


def test_the_risk_stops_falling_below_the_border(page):
    controls = start(page, "Go straight down")
    sizes, border = curve(page["regimes"].figure, "noise causes half")
    crossing = np.interp(controls["n"], sizes, border)
    risks = []
    for change in ({}, {"sigma": crossing}, {"sigma": 0.001}, {"n": 3200}):
        controls.set(**change)
        risks.append(said(page["regimes"].figure, "is about #"))
    noisy, on_the_line, quiet, further_right = risks
    assert noisy > 5 * on_the_line
    assert quiet == pytest.approx(on_the_line / 2, rel=0.1)
    assert further_right < quiet / 5


def test_more_data_drives_the_hardest_function_up_the_levels(page):
    controls = start(page, "stays on level 1")
    few = heights(page["hardest"].figure)
    controls.set(n=1000)
    many = heights(page["hardest"].figure)
    assert np.flatnonzero(few).tolist() == [0]
    assert np.flatnonzero(many).tolist() == [0, 1, 2]


def test_the_simulated_bounds_narrow_the_papers(page):
    controls = start(page, "50 times apart")
    figure = finished(page["bounds"])
    assert said(figure, "anything from # to #") == pytest.approx([0.0015, 0.131], rel=0.02)
    low, high = said(figure, "the bounds are # and #")
    assert [low, high] == pytest.approx([0.0528, 0.0538], rel=0.02) and low < high < 1.05 * low
    controls.set(sigma=0.01)
    low, _, risk = said(page["bounds"].figure, "from # to #. The approximation is #")
    assert risk < 1.25 * low


def test_only_the_rank_aware_bound_keeps_falling(page):
    def falls():
        ends = [
            curve(page["two_theorems"].figure, name)[1][[-6, -1]] for name in ("spectral th", "rank-aware")
        ]
        return [bool(last < earlier / 2) for earlier, last in ends]

    controls = start(page, "level off to the left")
    assert falls() == [False, False]
    controls.set(n=10_000)
    assert falls() == [False, True]


@pytest.mark.parametrize(("n", "sigma"), [(2, 10), (10**6, 0.001)])
def test_the_marker_lies_strictly_inside_the_map_at_its_corners(page, n, sigma):
    page["controls"].set(n=n, sigma=sigma)
    layout = page["regimes"].figure.layout  # Plotly hides a marker that rounding puts just outside
    for axis, value in ((layout.xaxis, n), (layout.yaxis, sigma)):
        assert min(axis.range) < np.log10(value) < max(axis.range)


def test_a_click_on_the_map_moves_the_setting(server, reader):
    reader.open(server.url("06_minimax"))
    click_at(reader, 1, 100, 0.01)
    assert reader.value("n") == pytest.approx(100, rel=0.15)
    assert reader.value("sigma") == pytest.approx(0.01, rel=0.15)
    assert "the limit is coverage" in reader.caption("regimes")


def test_the_picture_shows_a_missed_subset_and_an_observation_however_few_there_are(page):
    figure = page["hardest_fit"].figure
    assert len(curve(figure, "fit at a missed")[0]) == said(figure, "on the # subsets")
    page["controls"].set(n=2)
    assert len(curve(page["hardest_fit"].figure, "average observation")[0]) == 2


def test_a_smaller_picture_gives_the_risk_of_the_problem_that_it_stands_for(page):
    page["controls"].set(**page["controls"]._presets["10²⁹ subsets"])
    risk = theory.minimax_risk(page["controls"].setting)
    assert said(page["hardest_fit"].figure, "problem, the error averages about #") == three_digits(risk)


def test_rounding_is_not_reported_as_a_standard_error(page):
    assert "standard errors" in caption(finished(page["bounds"]))
    page["controls"].set(d=2, k=1, n=2)  # every sample gives the same bounds
    assert "standard errors" not in caption(finished(page["bounds"]))
