"""What the page on choosing subsets says is true, and its puzzle and its sheet work in a browser."""

import re
from collections import Counter
from dataclasses import replace
from itertools import combinations
from math import comb
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

from subsetlab import HarmonicProjection, HarmonicRidge, Johnson, design, harmonics, lessons, trials
from subsetlab.cli import main
from subsetlab.plots import choosing
from subsetlab.stories import item_names
from subsetlab.trials.choosing import PlanErrors
from subsetlab.widgets import Groups, LivePlot
from subsetlab.words import percent
from tests.pages.by_hand import heights, in_view, play, start, trace, undo
from tests.pages.clicks import click_at, named
from tests.pages.plans import exact_error, gram_extremes
from tests.pages.sweeps import caption, finished, inside, run, settings


@pytest.fixture
def page():
    return run("09_choosing")


def stated(plot, pattern):
    """The numbers that stand for each # in the finished plot's sentence."""
    found = re.search(pattern.replace("#", r"(\d[\d,]*(?:\.\d+)?)"), caption(finished(plot)))
    return [float(text.replace(",", "")) for text in found.groups()]


def tally(plan, d, r=2):
    times = Counter(group for S in plan for group in combinations(sorted(S), r))
    return [times[group] for group in combinations(range(d), r)]


def test_the_sentences_agree_with_dense_matrices(page):
    controls = page["controls"]
    for values in settings(controls, 8, most_items=9):
        controls.set(**values)
        d, k, n, sigma, seed = (values[name] for name in ("d", "k", "n", "sigma", "seed"))
        J = controls["J"]
        profile = [1 - values["pairs"] / 100, values["pairs"] / 100] if J.m > 1 else [1]
        plans = {"random": trials.random_plan(J, n, seed), "chosen": trials.chosen_plan(J, n, seed)}
        for kind, plan in plans.items():
            times = tally(plan, d, min(2, k))
            figure = finished(page[f"{kind}_pairs"])
            assert sorted(x for row in figure.data[0].z for x in row if x is not None) == sorted(times)
            words = f"{min(times)} to {max(times)} times" if np.ptp(times) else f"exactly {times[0]} time"
            assert words in caption(figure)
            lowest, highest = gram_extremes(d, k, plan).round(9)
            spectrum = finished(page["eigenvalues"])
            name = "one random" if kind == "random" else "the chosen"
            assert_allclose(heights(spectrum, name)[[0, -1]], [lowest, highest], rtol=1e-5, atol=1e-8)
            verdict = re.search(rf"{kind} plan spans [^:]*: ([\w ]+)", caption(spectrum))[1]
            assert (verdict == "stable") == (0.5 <= lowest <= highest <= 1.5) and in_view(spectrum, name)

        fit = finished(page["predictions"])
        assert f"leave {percent(exact_error(d, k, plans[values['plan']], profile, sigma))}." in caption(fit)
        assert in_view(fit, "measurements", "predictions")

        curves = finished(page["how_many"])
        assert f"leave {percent(exact_error(d, k, plans['chosen'], profile, sigma))}." in caption(curves)
        if "too slow" in caption(curves):
            too_few = 400
        else:
            enough = int(stated(page["how_many"], "measure # chosen")[0])
            too_few = enough - 1
            assert (
                exact_error(d, k, trials.chosen_plan(J, enough, seed), profile, sigma)
                <= values["wanted"] / 100
            )
            assert ("measured again" in caption(curves)) == (enough > comb(d, k))
        if too_few:
            assert (
                exact_error(d, k, trials.chosen_plan(J, too_few, seed), profile, sigma)
                > values["wanted"] / 100
            )
        assert all(inside(curves, flag.x, flag.y) for flag in curves.layout.annotations)


def test_the_marks_and_the_curves_lie_inside_the_axes_on_any_domain(page):
    controls = page["controls"]
    for values in settings(controls, 16, seed=1):
        controls.set(**values)
        curves = page["how_many"].figure
        assert in_view(curves, "random subsets") and inside(curves, values["n"], None)
        assert all(inside(curves, flag.x, flag.y) for flag in curves.layout.annotations)
        assert in_view(page["leverage"].figure, "a subset", "even")
        risks = page["weights"].figure
        assert in_view(risks, "even", "popular items (", "popular items, weighted")
        if "never falls" in caption(risks) and "×" not in caption(risks):
            (crossing,) = stated(page["weights"], "from n = #")
            is_lower = heights(risks, "popular items, w") < heights(risks, "popular items (")
            assert (is_lower == (np.array(risks.data[0].x) > crossing - 0.5)).mean() > 0.95


def test_no_slider_waits_for_a_search_and_only_the_domain_or_the_seed_starts_one_afresh(page, monkeypatch):
    controls = page["controls"]
    plots = [each for each in page.values() if isinstance(each, LivePlot)]
    choose = design.choose
    searches = []
    monkeypatch.setattr(design, "choose", lambda J, n, **more: searches.append(n) or choose(J, n, **more))
    controls.set(seed=987654)
    assert searches == [] and "Searching" in caption(page["chosen_pairs"].figure)
    last = [caption(finished(plot)) for plot in plots]
    assert 0 < max(searches) <= 40 and "Searching" not in " ".join(last)
    searches.clear()
    controls.set(story="drugs", popularity=2, sigma=0.4, pairs=30)
    assert "Searching" not in caption(page["chosen_pairs"].figure) + caption(page["predictions"].figure)
    controls.set(sigma=0.5, pairs=50)
    assert caption(page["how_many"].figure) in last and searches == []


def test_a_plan_too_long_to_search_for_is_said_to_be_so(page):
    page["controls"].set(d=6, k=3, sigma=3, wanted=5)
    assert "Choosing over 400 is too slow for this page" in caption(finished(page["how_many"]))


def test_rounding_in_the_last_digit_does_not_change_a_plan(monkeypatch):
    """Another machine rounds otherwise, and must find the same subsets."""
    domains = [Johnson(20, 3), Johnson(100, 50)]
    plans = [design.choose(J, 20, rng=0).tolist() for J in domains]
    kernel = design._prior.Prior.kernel
    monkeypatch.setattr(design._prior.Prior, "kernel", lambda prior: np.nextafter(kernel(prior), 1))
    assert [design.choose(J, 20, rng=0).tolist() for J in domains] == plans


def test_the_drawn_fit_is_that_of_the_ridge_estimator():
    J = Johnson(8, 3)
    plan = trials.random_plan(J, 30, 0)
    fit = lessons.plan_fit(J, plan, (0.3, 0.7), 0.5, 0)
    ridge = HarmonicRidge([0.3, 0.7], 0.5, fit_intercept=False).fit(J.membership(plan), fit.responses)
    assert_allclose(fit.predictions, ridge.predict(J.membership(J.subsets())), atol=1e-9)
    assert_allclose(harmonics.spectrum(J, fit.predicted_truth), [0, 0.3, 0.7, 0], atol=1e-9)
    assert fit.loss == pytest.approx(np.mean((fit.predictions - fit.predicted_truth) ** 2))


def test_the_floor_under_popular_items_is_what_a_huge_sample_leaves():
    J = Johnson(7, 3)
    draws = lessons.popular_draws(J, 5, (0.5, 0.5), 0.5, 0)
    f = lessons.table(J, (0.5, 0.5), 0)
    chances = np.geomspace(5, 1, 7)[J.subsets()].prod(axis=1)
    chances /= chances.mean()
    assert_allclose(draws.chances, chances)
    rows = np.repeat(np.arange(35), np.round(2000 * chances).astype(int))
    X = J.membership(J.subsets())
    for responses, risk in ((f, draws.plain), (f / chances, draws.weighted)):
        fitted = HarmonicProjection(2, fit_intercept=False).fit(X[rows], responses[rows]).predict(X)
        assert np.mean((fitted - f) ** 2) == pytest.approx(risk.bias, abs=1e-3)


def test_the_puzzle_counts_any_clicks_rightly(page):
    controls = page["controls"]
    rng = np.random.default_rng(0)
    for clicks in range(0, 90, 3):
        controls.set(picked=rng.integers(7, size=clicks).tolist())
        picked = controls["picked"]
        plan = [picked[i : i + 3] for i in range(0, len(picked) - 2, 3)]
        assert all(len(set(S)) == 3 for S in plan)
        times = np.array(tally(plan, 7))
        figure = page["by_hand"].figure
        drawn = [len(trace(figure, name).x) // 3 for name in ("pair not", "tried once", "tried again")]
        assert drawn == [sum(times == 0), sum(times == 1), sum(times > 1)]
        assert not plan or f"tried {sum(times > 0)} of the 21" in caption(figure)
    controls.set(picked="0,1,2,0,3,4,0,5,6,1,3,5,1,4,6")
    assert "undo" not in caption(page["by_hand"].figure)
    controls.set(picked="0,1,2,3,4,5,0,3,6,1,4,6,2,5,6")
    assert "Any further subset would repeat" in caption(page["by_hand"].figure)
    assert Groups("g", "g", (), items=7, size=3).nearest("0,1,0,x,9,2,3,3", {}) == (1, 2, 3, 3)


def test_each_try_it_is_true_from_its_start(page):
    controls = start(page, "Two subsets are picked")
    controls.set(picked=controls["picked"] + lessons.FANO[6:])
    assert "With 7 subsets you have tried 21 of the 21" in caption(page["by_hand"].figure)

    start(page, "neglected pairs")
    for seed in range(6):
        controls.set(seed=seed)
        low, high, even = stated(page["random_pairs"], "tried # to # times, where an even share is #")
        least, most = stated(page["chosen_pairs"], "tried # to #")
        assert low < even / 1.5 and high > 1.5 * even and most - least < 0.6 * (high - low)

    start(page, "close in on the line")
    errors = [stated(page["predictions"], "error of #%.* leave #%")]
    for move in ({"n": 100}, {"plan": "random"}):
        controls.set(**move)
        errors.append(stated(page["predictions"], "error of #%.* leave #%"))
    assert errors[1][0] < errors[0][0] / 2 and errors[2][1] > errors[1][1]

    start(page, "Half the error")
    before = stated(page["how_many"], "measure # chosen subsets, or about #")
    controls.set(wanted=10)
    assert_allclose(
        np.divide(stated(page["how_many"], "measure # chosen subsets, or about #"), before), 2, atol=0.2
    )

    start(page, "lists those 84")
    assert stated(page["how_many"], "measure # chosen") == [controls["n"]]

    start(page, "stray outside")
    low, high, least, most = stated(page["eigenvalues"], "spans # to #: not .* spans # to #: not")
    assert low < least < most < high
    controls.set(n=400)
    assert re.findall(r": ([\w ]+)\.", caption(finished(page["eigenvalues"]))) == ["not stable", "stable"]

    start(page, "no favourites")
    assert_allclose(heights(page["leverage"].figure, "a subset"), 65)
    even, plain, weighted = (np.array(curve.y) for curve in page["weights"].figure.data)
    assert_allclose([plain, weighted], [even, even], rtol=1e-6)
    controls.set(popularity=5)
    assert np.ptp(heights(page["leverage"].figure, "a subset")) > 65
    even, plain, weighted = (np.array(curve.y) for curve in page["weights"].figure.data)
    assert plain[-1] > 0.95 * plain[-5] and weighted[-1] < 0.5 * weighted[-5] and (weighted > even).all()


def test_each_question_is_played_out_in_its_plot(page):
    assert play(page["every_pair"]) == ("Yes", True)
    assert "21 of the 21 pairs, none of them twice" in caption(page["by_hand"].figure)
    undo(page["every_pair"])
    controls = page["controls"]
    for values in [{}, *settings(controls, 8, seed=2, most_items=20)]:
        controls.set(**values)
        for question in (page["more_items"], page["no_noise"]):
            before = page["how_many"].figure.layout.annotations[0].x
            right, moved = play(question)
            factor = page["how_many"].figure.layout.annotations[0].x / before
            assert moved or controls["sigma"] == 0.001
            assert {
                "Under 3": factor < 3,
                "3 to 6": 3 <= factor <= 6,
                "Over 6": factor > 6,
                "Under a tenth": factor < 0.1,
                "A tenth or more": factor >= 0.1,
            }[right]
            undo(question)


@pytest.mark.parametrize(("d", "k"), [(12, 4), (20, 3), (15, 5)])
def test_the_answer_and_the_exercise_hold(page, d, k):
    page["controls"].set(d=d, k=k)
    chosen, drawn = stated(page["how_many"], "measure # chosen subsets, or about #")
    assert 1 < chosen / comb(d, 2) < 1.5
    if d == 12:
        assert chosen == 84 and 0.17 < 1 - chosen / drawn < 0.24
        errors = [
            exact_error(d, k, Johnson(d, k).sample(int(drawn), seed), [0.5, 0.5], 0.5) for seed in range(20)
        ]
        assert np.mean(errors) == pytest.approx(0.2, rel=0.03)
    if d == 20:
        assert round(chosen, -1) == 250 and round(drawn, -1) == 300


def test_picking_by_hand_and_taking_the_sheet_home(server, reader, tmp_path):
    page = reader.open(server.url("09_choosing", "n=50&seed=3")).page
    ring = named(reader.traces("by_hand"), "items")
    for item in (2, 3, 5):
        click_at(reader, 0, ring["x"][item], ring["y"][item])
        page.mouse.move(0, 0)
        page.locator(".sl-clickable").wait_for(state="detached")
    assert "3 subsets you have tried 9 of the 21" in reader.caption("by_hand")
    page.get_by_role("button", name="garlic", exact=True).press("Enter")
    assert reader.rest().page.locator(".sl-groups [aria-pressed=true]").inner_text() == "garlic"
    # Clicks that come faster than the kernel answers all count. The first takes garlic out again.
    reader.plot("by_hand").locator(".sl-graph").evaluate(
        """(graph) => [6, 0, 1, 2].forEach((customdata) =>
            graph.emit("plotly_click", { points: [{ data: graph.data.at(-1), customdata }] }))"""
    )
    assert "2 of them more than once" in reader.rest().caption("by_hand")
    assert page.locator(".sl-groups li").all_inner_texts()[2:] == [
        "feta + onion + chili",
        "basil + olive + feta",
    ]
    assert reader.click("Undo").address()["picked"] == "0,1,3,1,2,4,2,3,5"
    assert reader.click("Clear").caption("by_hand") == "Click 3 items to make a subset."

    def check_download(names):
        with page.expect_download() as saved:
            page.get_by_role("button", name="Download the sheet").click()
        out = tmp_path / f"{len(names)}.csv"
        assert main(["plan", "--items", *names, "--k=4", "--n=50", "--seed=3", f"--out={out}"]) == 0
        assert saved.value.suggested_filename == "plan.csv"
        assert Path(saved.value.path()).read_bytes() == out.read_bytes()

    check_download(item_names("toppings", 12))
    names = ["NA", "007", "vitamin C", "=A1", "<b>é</b>", "K+"]
    page.locator(".sl-sheet textarea").fill("\n".join(names))
    check_download(names)
    assert reader.rest().value("d") == 6
    assert (
        "6 names, but the plan is for 7" in reader.type(d=7).page.locator(".sl-sheet .sl-notice").inner_text()
    )


def test_the_page_says_when_the_number_of_random_subsets_is_too_hopeful(page):
    page["controls"].set(d=8, k=4, n=2)
    assert "too few" not in caption(finished(page["how_many"]))
    page["controls"].set(sigma=0.001, wanted=1, seed=3)
    size, left = stated(page["how_many"], "simulated plans of # left #%")
    rng = np.random.default_rng(0)
    plans = [Johnson(8, 4).sample(int(size), rng) for _ in range(40)]
    mean = 100 * np.mean([exact_error(8, 4, plan, [0.5, 0.5], 0.001) for plan in plans])
    assert mean > 2 and left == pytest.approx(mean, rel=0.6)


@pytest.mark.parametrize("chosen", [31, 37])
def test_the_two_arrows_lean_away_from_each_other(chosen):
    errors = PlanErrors(np.array([0.0, 50]), np.array([1.0, 0]), 34, chosen_enough=chosen)
    flags = choosing.how_many(Johnson(8, 4), 2, 0.01, errors).layout.annotations
    left, right = sorted(flags, key=lambda flag: flag.x)
    assert left.ax < 0 < right.ax
    done = replace(errors, chosen={2: 0.9}, searching=False)
    assert ("may be too low" in caption(choosing.how_many(Johnson(8, 4), 2, 0.01, done))) == (chosen > 34)
