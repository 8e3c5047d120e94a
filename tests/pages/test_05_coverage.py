"""What lesson 5 says, against counting and against the drawn functions themselves."""

import math

import numpy as np
import pytest

from subsetlab import lessons
from tests.pages.by_hand import start
from tests.pages.captions import assert_in_view, curve, figures, play, said, three_digits
from tests.pages.clicks import click_at, named
from tests.pages.sweeps import caption, finished, run, settings


@pytest.fixture(scope="module")
def opened():
    return run("05_coverage")


@pytest.fixture
def page(opened):
    opened["controls"].set(**opened["controls"]._defaults)
    return opened


def crosses(page):
    return len(curve(page["seen_and_missed"].figure, "missed")[0])


def assert_share(text, before, share):
    if 0.001 <= share <= 0.999:
        assert said(text, f"{before} #%") == pytest.approx(100 * share, abs=0.51)
    else:
        assert f"{before} {'under 0.1%' if share < 0.5 else 'over 99.9%'}" in text


def test_the_sentences_hold_and_the_marks_are_in_view_over_a_sweep(page):
    controls = page["controls"]
    for values in settings(controls, 24):
        controls.set(**values)
        N, n = controls["J"].size, controls["n"]
        drawn = figures(page, simulate=N <= 60)
        for figure in drawn.values():
            assert_in_view(figure, "any function", "upper bound", "with no noise", "one function", "its twin")
        for name in ("seen_and_missed", "deficiency"):
            assert_share(caption(drawn[name]), "draws miss", math.exp(n * math.log1p(-1 / N)))
        if N <= lessons.LISTED:
            assert said(drawn["seen_and_missed"], "missed # of") == crosses(page)
            assert ("no twins" in caption(drawn["twins"])) == (crosses(page) < 2)
        if N <= lessons.LISTED and crosses(page) > 1 and controls["step"] != "data":
            gap = curve(drawn["twins"], "one function")[1] - curve(drawn["twins"], "its twin")[1]
            words = "error of #" if controls["step"] == "guess" else "at least #"
            assert said(drawn["twins"], words) == three_digits(np.sum((gap / 2) ** 2) / N)
        if N <= 60:
            bound = curve(drawn["completion"], "upper bound")[1][0]
            assert curve(drawn["completion"], "completion")[1][0] < 1.6 * bound


def test_each_question_is_played_out_over_a_sweep(page):
    controls = page["controls"]
    for values in [{}, *settings(controls, 12, seed=1, most_items=16)]:
        controls.set(**values | {"n": min(values.get("n", 100), 3000)})
        here = dict(controls._values)
        N, n = controls["J"].size, controls["n"]

        right, _, moved = play(page, "doubled")
        assert moved and (right == "More than half") == ((1 - 1 / N) ** n < 0.5)
        assert_share(caption(page["seen_and_missed"].figure), "draws miss", (1 - 1 / N) ** (2 * n))

        controls.set(**here)
        right, _, moved = play(page, "thrice")
        assert moved and (right == "No") == ("no twins" in caption(page["twins"].figure))

        controls.set(**here)
        right, _, moved = play(page, "noiseless")
        figure = page["completion"].figure
        floor = said(figure, "still #") if "still" in caption(figure) else 0
        assert moved and (right == "Yes") == (floor < controls["B"] / 100)


def test_the_last_cross_takes_hundreds_of_draws(page):
    controls = start(page, "last cross")
    assert controls["n"] > 84 and crosses(page) / 84 == pytest.approx(1 / 3, abs=0.05)
    controls.set(n=200)
    assert crosses(page) > 0
    controls.set(n=800)
    assert crosses(page) == 0


def test_smoother_twins_are_closer_and_still_differ(page):
    controls = start(page, "three steps")
    assert len(page["twins"].figure.data) == 1
    controls.set(step="guess")
    rough = said(page["twins"].figure, "error of #")
    controls.set(s=3)
    assert 0 < said(page["twins"].figure, "error of #") < rough / 2


def test_the_dots_land_on_the_curve_at_the_top_level(page):
    controls = start(page, "about a dozen")
    sizes, unknown = curve(finished(page["deficiency"]), "1 level only (simulated")
    assert unknown[sizes == 12] < 0.05
    controls.set(D=3)
    figure = finished(page["deficiency"])
    sizes, unknown = curve(figure, "3 levels only (simulated")
    np.testing.assert_allclose(unknown, np.interp(sizes, *curve(figure, "any function")), atol=0.02)


def test_the_floor_ignores_the_noise_and_drops_with_more_data(page):
    controls = start(page, "the floor drops")
    figure = finished(page["completion"])
    sigmas, risks = curve(figure, "completion")
    assert risks[sigmas == 0.1] < 1.05 * risks[0]
    controls.set(n=320)
    assert said(page["completion"].figure, "still #") < said(figure, "still #") / 10


@pytest.mark.parametrize("seed", range(3))
def test_simulated_risks_stay_on_a_floor_that_few_samples_cause(page, seed):
    page["controls"].set(n=500, seed=seed)
    figure = finished(page["completion"])
    assert curve(figure, "completion")[1][0] == pytest.approx(said(figure, "still #"), rel=0.07)


def test_a_doubled_sample_is_explained_even_where_the_count_underflows(page):
    assert_share(page["doubled"].solve()[1], "which is", (83 / 84) ** 100)
    page["controls"].set(n=10**6)
    assert_share(page["doubled"].solve()[1], "which is", 0)


def test_twins_in_outline_claim_no_more_than_samples_show(page):
    rng = np.random.default_rng(0)
    for n in (37_000, 38_100, 45_000):
        page["controls"].set(d=20, k=4, n=n)
        missed = (rng.multinomial(n, np.full(4845, 1 / 4845), size=400) == 0).sum(axis=1)
        text = caption(page["twins"].figure)
        assert said(text, "samples, #% miss two") == pytest.approx(100 * np.mean(missed >= 2), abs=7)
        assert ("Given this sample" in text) == (np.mean(missed >= 2) > 0.5)


def test_a_missed_subset_can_be_observed_by_mouse_and_by_keyboard(server, reader):
    missed = named(reader.open(server.url("05_coverage")).plots()[0], "missed")
    click_at(reader, 0, missed["x"][3], missed["y"][3])
    reader.page.get_by_role("button", name="Add one").press("Enter")
    left = named(reader.rest().plots()[0], "missed")["hovertext"]
    assert set(missed["hovertext"]) - set(left) == {missed["hovertext"][i] for i in (0, 3)}
    assert named(reader.click("Clear").plots()[0], "missed")["x"] == missed["x"]
