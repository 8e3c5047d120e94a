"""What the sandbox says is true, of its own functions and of a researcher's."""

import re
from math import comb
from urllib.parse import quote

import numpy as np
import pytest

from subsetlab.words import percent
from tests.lessons.test_sandbox import by_regression
from tests.pages.by_hand import heights, in_view, play, start, undo
from tests.pages.sweeps import caption, finished, run, settings
from tests.pages.test_03_bias_variance import stated
from tests.pages.test_07_experiments import check_standing, leader
from tests.pages.test_notebooks import load, page_code

PAGE = "10_sandbox"


@pytest.fixture
def page():
    return run(PAGE)


def profile(page):
    """The mean square of each level from 1, by regression on groups of items."""
    J = page["controls"]["J"]
    table = page["chosen"](page["controls"]["function"], J).table
    return np.diff([by_regression(J.d, J.k, table, D).var() for D in range(J.m + 1)]).round(12)


def risk(page, D, n):
    mu = profile(page)
    p = comb(page["controls"]["d"], D) - 1
    return mu[D:].sum() + (p * (page["controls"]["sigma"] ** 2 + mu.sum()) - mu[:D].sum()) / n


def test_the_sentences_agree_with_brute_force(page):
    controls = page["controls"]
    for values in settings(controls, 30, most_items=11):
        controls.set(**values | {"repeats": 2})
        d, D, n, s = (controls[name] for name in ("d", "D", "n", "s"))
        mu = profile(page)
        curves = page["learning_curves"].figure
        assert in_view(page["one_sample"].figure, "the truth", "observations", "the fit", "ringed")
        assert in_view(page["rebuilt"].figure, "the truth", "the mean")
        assert in_view(curves, "projection", "now")
        assert stated(curves, "has the error") == pytest.approx(risk(page, D, n), rel=0.01)
        check_standing(finished(page["race"]), page["by_label"])
        if not mu.any():
            assert all("nothing to learn" in caption(page[name].figure) for name in ("rebuilt", "spectrum"))
            continue

        above = (1 - np.cumsum(mu) / mu.sum()).round(9)
        spectrum = page["spectrum"].figure
        assert heights(spectrum, "by level") == pytest.approx(mu / mu.sum(), abs=1e-6)
        assert stated(spectrum, "reach level") == 1 + np.argmax(above < 0.1)
        lost = percent(above[D - 1]) if mu[D:].any() else "nothing is left out"
        assert lost in caption(page["rebuilt"].figure)

        energy = sum(mass * (r * (d - r + 1) / d) ** s for r, mass in enumerate(mu, start=1))
        assert stated(page["energy"].figure, "energy is") == pytest.approx(energy, rel=0.01)
        assert in_view(page["energy"].figure, "by level") and in_view(curves, "the goal")

        met = re.search(r"meets the goal at n = ([\d,]+)\.", caption(curves))
        assert bool(met) == (above[D - 1] < 0.1)
        assert stated(curves, "the goal is") == pytest.approx(mu.sum() / 10, rel=0.01)
        if met:
            needed = int(met[1].replace(",", ""))
            assert ("drawn with repeats" in caption(curves)) == (needed > comb(d, controls["k"]))
            assert risk(page, D, needed + 1e-6) <= mu.sum() / 10 < risk(page, D, needed - 1 + 1e-9)


def test_each_question_is_answered_and_played_out(page):
    controls = page["controls"]
    for values in [{}, {"n": 5000}, *settings(controls, 12, seed=1, most_items=10)]:
        controls.set(**values)
        right, _ = play(page["pair_share"])
        mu = profile(page)
        assert controls["function"] == "pair"
        assert right == ("Only a part" if mu[1:].any() else "None of it")
        undo(page["pair_share"])

        D = controls["D"]
        before = heights(page["learning_curves"].figure, "now")[0]
        right, moved = play(page["one_more_level"])
        after = heights(page["learning_curves"].figure, "now")[0]
        assert moved == (controls["J"].m > D)
        assert after == pytest.approx(risk(page, D + moved, controls["n"]), rel=1e-5)
        assert (right == "Yes") == (after < before)
        undo(page["one_more_level"])


def test_the_try_its_are_true_from_their_start(page):
    def error(**values):
        controls.set(**values)
        return stated(page["one_sample"].figure, "this fit is")

    def step():
        figure = page["one_sample"].figure
        high = heights(figure, "the truth") == heights(figure, "the truth").max()
        return heights(figure, "the fit")[high].mean() / heights(figure, "the truth").max()

    controls = start(page, "underrates")
    controls.set(shown="additive model")
    assert step() < 0.8 and error() > 1.5 * error(shown="ridge on pairs")

    start(page, "gone wrong")
    for ringed in (1, 25, 45):
        controls.set(ringed=ringed, push=3)
        assert 0.3 < stated(page["one_sample"].figure, "subset by") < 1.5

    start(page, "one step at a time")
    gone = []
    for D in (1, 2, 3):
        controls.set(D=D)
        figure = page["rebuilt"].figure
        gone.append(np.allclose(heights(figure, "the truth"), heights(figure, "the mean")))
    assert gone == [False, False, True]

    start(page, "flattens above")
    assert profile(page)[2:].sum() > 0.1 * profile(page).sum()
    two = page["learning_curves"].figure
    controls.set(D=4)
    four = finished(page["learning_curves"])
    assert heights(two, "projection")[-1] > heights(two, "the goal")[0] > heights(four, "projection")[-1]
    assert heights(four, "projection")[0] > heights(two, "projection")[0]
    assert in_view(four, "projection (simulated")

    start(page, "tree wins")
    assert leader(finished(page["race"])).startswith("decision tree")
    controls.set(function="cut")
    figure = finished(page["race"])
    assert 10 * heights(figure, "ridge")[-1] < min(heights(figure, name)[-1] for name in ("add", "dec"))
    assert 3 * heights(figure, "ridge")[-1] < heights(figure, "projection")[-1]

    start(page, "soars")
    assert stated(page["energy"].figure, "Level") == 1
    controls.set(s=3)
    assert stated(page["energy"].figure, "Level") == 4


def test_the_answer_is_true_at_the_opening_setting(page):
    mu = profile(page)
    assert percent(mu[2:].sum() / mu.sum()) == "5%"
    assert risk(page, 2, 1650) < mu.sum() / 10 < risk(page, 2, 1550)
    race = finished(page["race"])
    assert leader(race).startswith("ridge on pairs")
    assert heights(race, "ridge")[-1] < heights(race, "projection")[-1] / 2
    assert heights(race, "projection")[-1] == pytest.approx(risk(page, 2, 320), rel=0.15)


def test_the_lines_shown_at_the_top_run():
    lines = load(PAGE).cells[0].source.split("```")[1]
    page = {}
    exec(page_code(PAGE).replace("def entrants", f"{lines}\ndef entrants"), page)
    page["controls"].set(repeats=2)
    assert "DecisionTreeRegressor()" in caption(finished(page["race"]))
    assert set(heights(page["one_sample"].figure, "the truth")) == {0, 2}


def test_a_researcher_replaces_two_cells_and_the_rest_follows():
    own = """
from sklearn.linear_model import LinearRegression
items = ["NA", "<b>", "vitamin C", "007", "zinc"]
def score(pills):
    return 4 * ("zinc" in pills)
estimators = [LinearRegression(), ("<i>mine</i>", sl.JohnsonKernel())]
def entrants"""
    page = {}
    exec(page_code(PAGE).replace("def entrants", own), page)
    page["controls"].set(k=2, repeats=3)
    assert heights(page["spectrum"].figure, "by level").tolist() == [1, 0]
    assert stated(page["energy"].figure, "energy is") == pytest.approx(16 * 0.4 * 0.6)
    race = finished(page["race"])
    assert [each.name[:9] for each in race.data[:3]] == ["projectio", "LinearReg", "&#60;i&#6"]
    assert "<b>" not in page["one_sample"].figure.to_json()
    for function in page["lessons"].EXAMPLES:
        page["controls"].set(function=function)
        assert page["one_sample"]._problem == ""


def test_the_menu_moves_every_plot_and_an_address_only_names_a_function(server, reader):
    reader.open(server.url(PAGE, f"repeats=2&function={quote('len(pizza)')}")).unfold()
    assert "len(pizza)" in reader.page.locator(".sl-notice").inner_text()
    assert reader.caption("one_sample").startswith("Olive, tomato and spinach")
    before = reader.captions()
    reader.page.locator(".control-function select").first.select_option("threshold")
    after = reader.rest().captions()
    assert all(one != other for one, other in zip(before, after, strict=True))
    reader.click("decision tree")
    assert {"function": "threshold", "shown": "decision tree"}.items() <= reader.address().items()


def test_a_race_on_a_constant_says_that_there_is_nothing_to_learn(page):
    page["controls"].set(d=3, k=1, function="pair", n=32, repeats=2)  # one item is never a pair
    assert "nothing to learn" in caption(finished(page["race"]))
