"""What the page of the race says is true."""

import math
import re

import numpy as np
import pytest
from numpy.testing import assert_allclose

from subsetlab import paper
from subsetlab.words import number
from tests.pages.by_hand import heights, in_view, play, start, trace, undo
from tests.pages.clicks import click_at, named
from tests.pages.sweeps import caption, finished, inside, run, settings
from tests.pages.test_03_bias_variance import stated

PAGE = "07_experiments"
PANELS = ("pairwise", "diffuse", "louder", "stable", "unseen")


def names(traces):
    return [trace["name"] for trace in traces]


def test_the_page_shows_the_packages_numbers_and_the_papers(server, reader):
    reader.open(server.url(PAGE, "repeats=2&seed=5&estimators=projection,kernel"))
    reader.unfold()
    plots = [reader.traces(name) for name in PANELS]
    assert [names(traces)[-1] for traces in plots] == ["printed in the paper"] * 5
    assert sorted(plots[0][-1]["y"]) == [0.126, 0.218, 0.258, 0.34]
    expected = paper.prediction(procedures=["kernel"], seed=5).run(2)[:5]
    assert_allclose(plots[0][1]["y"], [point.value for point in expected], rtol=1e-6)

    reader.type(pairs=50)
    ringed = ["printed in the paper" in names(reader.traces(name)) for name in PANELS]
    assert ringed == [False, True, False, True, True]

    reader.type(d=6, n=16).plot("pairwise").get_by_role("button", name="Gaussian process").click()
    assert "Gaussian process, not from the paper (simulated)" in names(reader.rest().traces("pairwise"))
    assert reader.address()["estimators"] == "projection,kernel,gp"


def test_repetitions_stream_in_and_give_way_to_a_slider(server, reader):
    reader.page.goto(server.url(PAGE, "repeats=300"))
    first = reader.plot("pairwise").locator(".sl-caption")
    first.filter(has_text="repetition").wait_for()
    first.filter(has_not_text=first.inner_text()).wait_for()
    assert "300 repetitions" not in first.inner_text()
    assert all(reader.traces(name)[0]["y"] for name in PANELS[:2])

    reader.type(repeats=2, d=100, k=50).unfold()
    assert ["Left out as too large" in reader.caption(name) for name in PANELS] == [True] * 4 + [False]
    assert names(reader.traces("pairwise"))[0] == "projection, told its best cutoff (exact)"
    assert names(reader.traces("stable"))[0] == "D = 1 (simulated)"


def test_an_observation_can_be_picked_and_pushed(server, reader):
    reader.open(server.url(PAGE, "repeats=2&shown=mean&n=40&d=8"))
    observations = named(reader.traces("one_sample"), "observations (simulated)")
    highest = int(np.argmax(observations["y"]))
    click_at(reader, 0, observations["x"][highest], observations["y"][highest])
    assert reader.value("ringed") == highest + 1
    assert reader.type(push=2).caption("one_sample").endswith(f"by {2 / 40}.")


@pytest.fixture
def page():
    return run(PAGE)


def check_standing(figure, labels):
    """The caption of a race names the lowest dot, and calls the race by the bars that are drawn."""
    curves = [each for each in figure.data if each.name.endswith("(simulated)")]
    best, *rest = sorted(curves, key=lambda each: each.y[-1])
    assert in_view(figure, *(each.name for each in curves if min(each.y) > 1e-12))
    assert stated(figure, "error is") == pytest.approx(best.y[-1], rel=0.01, abs=1e-12)
    tied = [each for each in curves if each.y[-1] == best.y[-1]]
    leader = re.search(r"error is .*? for (.*?)(, then|\.)", caption(figure))[1]
    assert leader in labels and any(each.name.startswith(leader) for each in tied)
    top = best.y[-1] + best.error_y.array[-1]
    overlap = any(each.y[-1] - each.error_y.arrayminus[-1] <= top for each in rest)
    assert ("too close to call" in caption(figure)) == overlap


def ranked(plot):
    """The error that a ranking states for each racer, from the top."""
    notes = [re.match(r"<b>.*</b> ([^*]*)", each.text)[1] for each in finished(plot).layout.annotations]
    return dict(zip(notes, plot.figure.data[0].x, strict=True))


def test_the_sentences_agree_with_what_is_drawn(page):
    controls = page["controls"]
    labels = [racer.label for racer in paper.RACERS.values()]
    for values in settings(controls, 12, most_items=10):
        controls.set(**values | {"repeats": 2, "n": 2 + values["n"] % 100})
        assert in_view(finished(page["one_sample"]), "the truth", "observations", "the fit", "ringed")
        for name in ("pairwise", "diffuse"):
            race = finished(page[name])
            check_standing(race, labels)
            errors = ranked(page[f"{name}_ranking"])
            ranking = page[f"{name}_ranking"].figure
            assert list(errors.values()) == sorted(errors.values())
            assert all(inside(ranking, error, place) for place, error in enumerate(errors.values()))
            assert errors["Johnson kernel"] == heights(race, "Johnson kernel")[-1]
            del errors["ridge"]
            assert stated(ranking, "error is") == pytest.approx(min(errors.values()), rel=0.01)
        assert in_view(finished(page["louder"]), "projection (exact)", "noise", "stable least squares")


def test_a_domain_too_large_to_run_keeps_its_point_in_view(page):
    controls = page["controls"]
    for values in settings(controls, 12, seed=1):
        controls.set(**values | {"d": 40 + values["d"] // 2, "k": 4 + values["k"] % 30, "shown": "mean"})
        assert "chooses 4 items of 12" in caption(finished(page["one_sample"]))
        for name in ("pairwise", "diffuse"):
            figure = finished(page[name])
            assert in_view(figure, "projection") and inside(figure, values["n"], None)
            now = heights(figure, "projection")[list(figure.data[0].x).index(values["n"])]
            assert stated(figure, "the error") == pytest.approx(now, rel=0.01)
            assert ranked(page[f"{name}_ranking"])["projection"] == now


def test_each_question_is_answered_and_played_out(page):
    controls = page["controls"]
    for values in [{}, {"n": 80, "sigma": 2}, *settings(controls, 4, seed=2, most_items=8)]:
        controls.set(**values | {"repeats": 2, "shown": "projection"})
        controls.set(n=min(controls["n"], 640))
        J = controls["J"]

        before = stated(finished(page["one_sample"]), "this fit is")
        right, _ = play(page["by_least_squares"])
        after = stated(finished(page["one_sample"]), "this fit is")
        assert controls["shown"] == "squares"
        assert (
            right == ["Under half", "A little lower", "No lower"][np.searchsorted([0.5, 1], after / before)]
        )
        undo(page["by_least_squares"])

        floor = controls["pairs"] / 100 * (J.m > 1)
        right, _ = play(page["additive_limit"])
        assert right == ["To zero", "Below 0.5", "Not below 0.5"][(floor > 0) + (floor >= 0.5)]
        last = heights(finished(page["pairwise"]), "additive")[-1]
        assert floor <= last < floor + 4 * J.d * (1 + controls["sigma"] ** 2) / 640
        undo(page["additive_limit"])

        p = math.comb(J.d, min(2, J.m)) - 1
        luck = (p - 1) / p / 40
        right, _ = play(page["no_noise"])
        assert heights(page["louder"].figure, "projection (exact)")[1] == pytest.approx(luck + 1e-6 / 40)
        undo(page["no_noise"])
        assert (right == "Over half") == (controls["sigma"] ** 2 / 40 > luck + 2e-6 / 40)


def leader(figure, column=-1, pick=min):
    curves = [each for each in figure.data if each.name.endswith("(simulated)")]
    return pick(curves, key=lambda each: each.y[column]).name


def test_the_try_its_of_the_race_are_true_from_their_start(page):
    controls = start(page, "far too flat")
    controls.set(shown="additive")
    figure = finished(page["one_sample"])
    assert np.polyfit(heights(figure, "the truth"), heights(figure, "the fit"), 1)[0] < 0.4
    for ringed in (1, 20, 40, 60):
        controls.set(shown="kernel", ringed=ringed, push=3)
        assert stated(finished(page["one_sample"]), "subset by") > 0.3

    start(page, "wins by far")
    figure = finished(page["pairwise"])
    assert 3 * heights(figure, "least squares")[-1] < heights(figure, "projection (")[-1]
    assert leader(figure).startswith("least squares") and "lead is clear" in caption(figure)
    assert leader(figure, 1, max).startswith("least squares") and leader(figure, 1).startswith("Johnson")
    controls.set(sigma=0.01)
    assert leader(finished(page["pairwise"]), 1).startswith("least squares")

    start(page, "kernel leads")
    figure = finished(page["diffuse"])
    assert all(leader(figure, column).startswith("Johnson kernel") for column in (0, 1, 2, 4))
    assert heights(figure, "least squares")[3] == pytest.approx(heights(figure, "Johnson")[3], rel=0.1)
    controls.set(level3=0, level4=0)
    assert leader(finished(page["diffuse"])).startswith("least squares")

    start(page, "All the weight")
    assert leader(finished(page["diffuse"])).startswith("additive")
    controls.set(level1=0, level3=100)
    figure = finished(page["diffuse"])
    below = [heights(figure, name).min() < 0.7 for name in ("Johnson", "additive", "least squares")]
    assert below == [True, False, False]


def test_the_try_its_of_the_other_experiments_are_true_from_their_start(page):
    controls = start(page, "now tie")
    controls.set(sigma=10)
    figure = finished(page["louder"])
    assert heights(figure, "stable")[1] == pytest.approx(heights(figure, "projection (sim")[1], rel=0.05)

    start(page, "moves left")
    before = heights(finished(page["stable"]), "D = 3 (sim")
    controls.set(d=8)
    after = heights(finished(page["stable"]), "D = 3 (sim")
    assert (after >= before).all() and after.sum() > before.sum() + 0.3

    start(page, "straightens")
    controls.set(d=100)
    shares = heights(page["unseen"].figure, "unidentified")[::2]
    assert_allclose(shares[1:] / shares[:-1], 0.37, atol=0.005)


def test_the_verdict_is_true_at_the_opening_setting(page):
    first = ranked(page["pairwise_ranking"])
    second = ranked(page["diffuse_ranking"])
    assert [name for name in first if name != "ridge"][:2] == ["least squares on pairs", "projection"]
    assert list(second)[:2] == ["ridge", "Johnson kernel"]
    assert number(first["least squares on pairs"]) in caption(page["pairwise_ranking"].figure)
    assert "not from the paper" in trace(finished(page["pairwise"]), "least squares").name

    start(page, "joins both charts")
    for name in ("pairwise_ranking", "diffuse_ranking"):
        errors = ranked(page[name])
        assert errors["Gaussian process"] < 1.25 * errors["ridge"]


def test_no_title_or_reason_names_what_the_setting_lacks():
    page = run(PAGE)
    page["controls"].set(d=2, k=1, n=8, repeats=2)
    titles = [page[name].figure.layout.meta["title"] for name in ("pairwise_ranking", "diffuse_ranking")]
    assert titles == ["On the first truth", "On the second truth"]
    assert "luck" not in page["no_noise"].solve()[1]  # either subset of two tells the same
    page["controls"].set(d=6, k=3)
    titles = [page[name].figure.layout.meta["title"] for name in ("pairwise_ranking", "diffuse_ranking")]
    assert titles == ["On the pairwise truth", "On the diffuse truth"]
    assert "luck" in page["no_noise"].solve()[1]
