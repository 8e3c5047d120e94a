"""What the lesson on bias and variance says is true."""

import re
from math import comb

import numpy as np
import pytest
from numpy.testing import assert_allclose

from subsetlab.words import number, percent
from tests.pages.by_hand import best, heights, in_view, play, sources, start, trace, undo
from tests.pages.clicks import click_at, named
from tests.pages.sweeps import caption, finished, inside, run, settings


@pytest.fixture
def page():
    return run("03_bias_variance")


def stated(figure, words):
    """The number that follows these words in the caption."""
    found = re.search(rf"{words} (\d[\d,]*\.?\d*)?(?: × )?(?:10([⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+))?", caption(figure))
    power = (found[2] or "⁰").translate(str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789"))
    return float(found[1].replace(",", "")) * 10.0 ** int(power)


def test_the_sentences_agree_with_the_formulas(page):
    controls = page["controls"]
    for values in settings(controls, 40):
        controls.set(**values)
        setting = controls.setting
        parts = sources(setting)
        D = best(setting)

        bias, noise, design = parts[:, controls["D"]]
        assert f"bias is {number(bias)} and" in caption(page["repeated_fits"].figure)
        assert f"variance is {number(noise + design)}," in caption(page["repeated_fits"].figure)

        tradeoff = page["tradeoff"].figure
        assert tradeoff.layout.shapes[0].x0 == D and in_view(tradeoff, "risk")
        if values["parts"] in ("bias", "noise", "design"):
            part = parts[("bias", "noise", "design").index(values["parts"]), D]
            assert f" {percent(part / parts[:, D].sum())} of the risk" in caption(tradeoff)
        if values["parts"] == "bound":
            assert in_view(tradeoff, "upper bound")
            assert (heights(tradeoff, "upper bound") >= heights(tradeoff, "worst") * (1 - 1e-6)).all()

        curves = page["learning_curves"].figure
        assert f"best cutoff is D = {D}." in caption(curves)
        assert in_view(curves, "now", *(each.name for each in curves.data if each.visible is None))
        assert heights(curves, "now") == pytest.approx(parts[:, D].sum(), rel=1e-6)
        turn = re.search(r"gives way to D = (\d+) at n = ([\d,]+)\.(?!\d)", caption(curves))
        if turn:
            n = int(turn[2].replace(",", ""))
            assert [best(setting.replace(n=size)) for size in (n - 1, n)] == [D, int(turn[1])]

        sample = page["one_sample"].figure
        assert in_view(sample, "observations", "the fit", "ringed")
        assert ("too many to simulate" in caption(sample)) == (setting.domain.size > 20_000)
        if values["push"] and setting.domain.size <= 20_000:
            leverage = (comb(setting.d, controls["D"]) - 1) / setting.n
            moved = (heights(sample, "the fit") - heights(sample, "before the push")) / values["push"]
            assert moved.max() == pytest.approx(leverage, rel=1e-3, abs=1e-4)


def test_cutoffs_that_are_never_the_best_are_named(page):
    page["controls"].set(k=6)
    assert "no n at which D = 4 or 5 is the best" in caption(page["learning_curves"].figure)


def test_each_question_is_answered_and_played_out(page):
    controls = page["controls"]
    for values in [{}, {"n": 30}, *settings(controls, 12, seed=1, most_items=14)]:
        controls.set(**values)
        setting = controls.setting

        before = stated(page["one_sample"].figure, "the error is")
        right, _ = play(page["every_level"])
        after = stated(page["one_sample"].figure, "the error is")
        assert controls["D"] == setting.domain.m
        assert after <= before if right == "Yes" else after >= before
        undo(page["every_level"])

        _, noise, design = sources(setting)[:, controls["D"]]
        left = noise * (0.001 / setting.sigma) ** 2 + design
        gone = 1 - left / (noise + design)
        right, _ = play(page["no_noise"])
        assert right == ["Under 50%", "50 to 90%", "Over 90%"][np.searchsorted([0.5, 0.9], gone)]
        assert stated(page["repeated_fits"].figure, "variance is") == pytest.approx(left, rel=0.01)
        undo(page["no_noise"])

        right, moved = play(page["more_data"])
        later = best(setting.replace(n=10 * setting.n))
        assert later > best(setting) if right == "It rises" else later == best(setting)
        assert not moved or page["tradeoff"].figure.layout.shapes[0].x0 == later
        undo(page["more_data"])


def test_the_try_its_of_one_sample_are_true_from_their_start(page):
    def fit_at(**values):
        controls.set(**values)
        return heights(page["one_sample"].figure, "the fit")

    controls = start(page, "too flat")
    truth = trace(page["one_sample"].figure, "the fit").x
    few = np.array([fit_at(seed=seed) for seed in range(4)])
    many = np.array([fit_at(D=4, seed=seed) for seed in range(4)])
    assert np.polyfit(truth, few[0], 1)[0] < 0.6
    assert few.std(axis=0).mean() < 0.15 and many.std(axis=0).mean() > 0.5

    start(page, "chases it")
    for D, low, high in [(4, 0.4, 0.6), (1, 0, 0.02)]:
        assert low < (fit_at(D=D, push=1) - fit_at(push=0)).max() < high

    start(page, "swings around")
    errors = {}
    for n in (controls["n"], 10_000):
        slopes = []
        for seed in range(6):
            controls.set(n=n, seed=seed)
            figure = page["one_coefficient"].figure
            slopes.append(heights(figure, "estimated")[1] / heights(figure, "true")[1] - 1)
        errors[n] = np.array(slopes)
    assert errors[20].min() < -0.2 and errors[20].max() > 0.2 and np.abs(errors[10_000]).max() < 0.1


def test_the_try_its_of_the_averages_are_true_from_their_start(page):
    controls = start(page, "columns stretch")
    gaps = []
    scatters = []
    for D in (1, 2, 3, 4):
        controls.set(D=D)
        figure = finished(page["repeated_fits"])
        average = trace(figure, "average fit")
        assert in_view(figure, "fits to", "average fit")
        gaps.append(np.abs(np.subtract(average.y, average.x)).mean())
        scatters.append(heights(figure, "fits to").reshape(20, -1).std(axis=0).mean())
    assert (np.diff(gaps) < 0).all() and gaps[-1] < 1e-6 and (np.diff(scatters) > 0).all()

    start(page, "from left to right")
    shown = []
    for parts in ("risk", "bias", "noise", "design", "bound"):
        controls.set(parts=parts)
        shown.append(
            sum(each.visible is None and "lines" in each.mode for each in page["tradeoff"].figure.data)
        )
    assert shown == [1, 2, 3, 4, 5]
    bias, noise, luck = (heights(page["tradeoff"].figure, name) for name in ("bias", "noise", "luck"))
    assert_allclose([bias, noise, luck], sources(controls.setting), rtol=1e-6)
    assert best(controls.setting) == 2
    assert (np.diff([-bias, noise, luck]) > 0).all()

    start(page, "over twice as much")
    first = trace(page["learning_curves"].figure, "D = 3").x[0]
    controls.set(s=3)
    assert trace(page["learning_curves"].figure, "D = 3").x[0] > 2 * first


def test_an_observation_can_be_picked_and_pushed(server, reader):
    observations = named(
        reader.open(server.url("03_bias_variance")).traces("one_sample"), "observations (simulated)"
    )
    highest = int(np.argmax(observations["y"]))
    click_at(reader, 0, observations["x"][highest], observations["y"][highest])
    assert reader.value("ringed") == highest + 1
    assert reader.type(push=2).caption("one_sample").endswith(f"by {2 * 65 / 1000}.")


@pytest.mark.parametrize("name", ["03_bias_variance", "04_gram_stability", "05_coverage", "06_minimax"])
def test_the_preset_of_toppings_brings_the_toppings_back(name):
    controls = run(name)["controls"]
    for preset in ("3 drugs of 20", "4 toppings of 12"):
        controls.set(**controls._presets[preset])
    assert (controls["d"], controls["k"], controls["story"]) == (12, 4, "toppings")


def test_a_curve_under_the_chart_is_said_to_be_and_no_fit_lies_there():
    page = run("03_bias_variance")
    for sigma, hidden in ((0.001, True), (0.5, False)):
        page["controls"].set(d=9, k=8, n=20_000, sigma=sigma, parts="noise")
        figure = finished(page["tradeoff"])
        assert inside(figure, 1, sigma**2 * 8 / 20_000) != hidden
        assert ("too small to show" in caption(figure)) == hidden
    page["controls"].set(d=3, k=1)
    assert in_view(finished(page["tradeoff"]), "24 simulated")
