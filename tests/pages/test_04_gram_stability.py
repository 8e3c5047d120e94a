"""What lesson 4 says, against the package's estimators and against dense linear algebra."""

import math

import numpy as np
import pytest

import subsetlab as sl
from subsetlab import design, harmonics, lessons, trials
from subsetlab.plots import stability
from subsetlab.trials import Run
from tests.pages.by_hand import start
from tests.pages.captions import assert_in_view, curve, figures, play, said, three_digits
from tests.pages.sweeps import caption, finished, run, settings


@pytest.fixture(scope="module")
def opened():
    return run("04_gram_stability")


@pytest.fixture
def page(opened):
    opened["controls"].set(**opened["controls"]._defaults)
    return opened


def sample_of(controls):
    return lessons.gram_sample(
        controls["J"], controls["D"], controls["n"], controls["seed"], controls["added"]
    )


def test_the_sentences_hold_and_the_marks_are_in_view_over_a_sweep(page):
    controls = page["controls"]
    for values in settings(controls, 22):
        controls.set(**values | {"n": min(values["n"], 50_000)})
        J, D, n = controls["J"], controls["D"], controls["n"]
        p = math.comb(J.d, D) - 1
        drawn = figures(page, simulate=J.size <= 40)
        for figure in drawn.values():
            assert_in_view(figure, "projection (exact)")

        sample = sample_of(controls)
        assert ("too large to draw" in caption(drawn["one_fit"])) == (sample.J != J)
        subsets = np.repeat(sample.J.subsets(), sample.counts, axis=0)
        gram = design.gram(sample.J, subsets, sample.D)
        lowest, *_, highest = np.repeat(np.linalg.eigvalsh(gram), 2)
        off = np.abs(gram - np.eye(len(gram))).max()
        assert said(drawn["gram_matrix"], "off by up to #") == pytest.approx(off, rel=0.006, abs=1e-8)
        if design.rank(sample.J, subsets, sample.D) < len(gram):
            assert "it is 0 on every seen subset" in caption(drawn["worst_seen"])
            assert np.abs(sample.worst_seen[sample.counts > 0]).max() < 1e-6
        else:
            assert said(drawn["worst_seen"], "and # over the sample") == three_digits(lowest)
        if sample.J == J:
            assert said(drawn["eigenvalues"], " to #, so") == three_digits(highest)
            assert ("it is stable" in caption(drawn["eigenvalues"])) == design.is_stable(J, subsets, D)

        height = math.sqrt(J.d * (J.d - 1) / (2 * J.k * (J.d - J.k)))  # it gives a mean square of 1
        assert said(drawn["feature"], "This feature is #") == three_digits(height)
        assert said(drawn["safety"], "For # coefficient") == three_digits(p)
        assert said(drawn["safety"], "or # for each") == three_digits(n / p)
        needed = said(drawn["frequency"], "guaranteed from n = #")
        assert needed == three_digits(math.ceil(p * math.log(40 * p) / (1.5 * math.log(1.5) - 0.5)))
        x, y = curve(drawn["payoff"], "projection (exact)")
        assert said(drawn["payoff"], "error is #") == three_digits(np.interp(controls["B"], x, y))


def test_each_question_is_played_out_over_a_sweep(page):
    controls = page["controls"]
    played = 0
    for values in [{}, *settings(controls, 8, seed=1, most_items=12)]:
        controls.set(**values | {"fit": "ls", "n": min(values.get("n", 320), 5000)})
        here = dict(controls._values)

        before = said(page["one_fit"].figure, "subsets is #. With projection it is #")
        right, reason, moved = play(page, "louder")
        if moved:
            after = said(page["one_fit"].figure, "subsets is #. With projection it is #")
            assert said(reason, "from # to #, and projection from # to #") == [
                before[0], after[0], before[1], after[1],
            ]  # fmt: skip
            assert after[0] <= 1.01 * before[0] or right in ("Least squares’", "Both")
            assert after[1] <= 1.01 * before[1] or right in ("Projection’s", "Both")
        played += moved

        controls.set(**here)
        before = page["safety"].figure.layout.shapes[1].x0
        right, _, moved = play(page, "doubled")
        factor = page["safety"].figure.layout.shapes[1].x0 / before
        assert moved and right == ("Under 3" if factor < 3 else "Over 6" if factor > 6 else "3 to 6")

        controls.set(**here)
        right, _, _ = play(page, "fewer")
        figure = page["eigenvalues"].figure
        zeros = said(figure, "at least #") if "at least" in caption(figure) else 0
        half = said(figure, "for # coefficient") / 2
        assert right == ("None" if zeros == 0 else "Under half" if zeros < half else "Half or more")
    assert played >= 5


def test_only_projection_pays_for_a_louder_signal_at_the_opening(page):
    assert play(page, "louder")[0] == "Projection’s"


def test_least_squares_goes_wild_with_one_observation_a_coefficient(page):
    controls = start(page, "Switch to projection")
    ordinary, projection = said(page["one_fit"].figure, "subsets is #. With projection it is #")
    assert projection > 2 * ordinary
    controls.set(n=64)
    fit = lessons.sample_fits(sample_of(controls), controls.setting, 0)["least squares"]
    seen = fit.counts > 0
    np.testing.assert_allclose(fit.fitted[seen], fit.observed[seen], atol=1e-8)
    assert np.mean((fit.fitted - fit.truth)[~seen] ** 2) > max(10 * ordinary, np.mean(fit.truth**2))


def test_the_peak_is_magnified_noise(page):
    controls = start(page, "that peak is gone")
    figure = finished(page["safety"])
    sizes, medians = curve(figure, "least squares")
    at, risks = curve(figure, "projection")
    assert 60 <= sizes[medians.argmax()] <= 80
    assert medians.max() > 2 * risks[0] * at[0] / sizes[medians.argmax()]
    assert said(figure, "From n = #") == 130
    controls.set(sigma=0.01)
    assert (np.diff(curve(finished(page["safety"]), "least squares")[1]) < 0).all()


def test_the_thresholds_that_the_prose_quotes(page):
    projection, ordinary = said(finished(page["payoff"]), "error is #. Least squares averaged #")
    assert ordinary / projection == pytest.approx(1 / 3, abs=0.05)
    J = page["controls"]["J"]
    stable = [design.is_stable(J, J.sample(24 * 65, rng=seed), 2) for seed in range(20)]
    assert np.mean(stable) > 0.5
    assert round(said(page["frequency"].figure, "guaranteed from n = #") / 65) == 73


def test_observing_the_highest_cross_lowers_the_cost_in_noise(page):
    controls = start(page, "highest cross")
    figure = page["worst_seen"].figure
    assert np.abs(curve(figure, "at a seen")[1]).max() < 0.1 * curve(figure, "at a missed")[1].max()
    crosses = figure.data[-1]
    controls.set(added=crosses.customdata[np.argmax(crosses.y)])
    assert said(page["worst_seen"].figure, "squares # times") < said(figure, "squares # times")
    controls.set(n=5000)
    assert said(page["gram_matrix"].figure, "off by up to #") < 0.1


def test_stability_takes_over_a_thousand_observations(page):
    controls = start(page, "inside the band")
    for n in (320, 400, 500, 640, 800, 1000, 2500):
        controls.set(n=n)
        assert ("it is stable" in caption(page["eigenvalues"].figure)) == (n > 1000)


def test_the_papers_rule_is_worst_until_samples_are_stable(page):
    controls = start(page, "over 100 times better")
    figure = finished(page["payoff"])
    projection, ordinary, rule = said(figure, "error is #. Least squares averaged #, and the paper’s rule #")
    assert [projection, ordinary, rule] == pytest.approx([4.9, 0.017, 74], rel=0.1)
    assert said(figure, "zero on # of 40") > 20
    controls.set(n=4000)
    figure = finished(page["payoff"])
    assert "All 40 simulated samples were stable" in caption(figure)
    assert (curve(figure, "least squares")[1] == curve(figure, "the paper’s rule")[1]).all()


def test_a_third_level_moves_both_curves_of_stability_to_the_right(page):
    controls = start(page, "both curves move")
    turns = []
    for D, p in ((2, 65), (3, 219)):
        assert harmonics.features(controls["J"], [[0, 1, 2, 3]], D).size == p
        *_, events = trials.stable_events(controls["J"], D, 0, repeats=8)
        figure = stability.stable_frequency(controls["J"], D, controls["n"], {D: events})
        turns.append([x[y >= 0.5][0] for x, y in (curve(figure, "simulated"), curve(figure, "guaranteed"))])
    assert 2 * turns[0][0] < turns[0][1]
    assert (np.array(turns[1]) > turns[0]).all()


def test_the_lab_says_from_where_samples_were_stable_only_with_enough_repeats():
    def sentence(results):
        events = Run(np.array([4.0, 8, 16]), np.array(results, float))
        return caption(stability.stable_frequency(sl.Johnson(12, 4), 1, 100, {1: events}))

    assert "simulated" not in sentence([[0, 1, 1]] * 19)
    assert "From n = 88, all 20 simulated" in sentence([[0, 1, 1]] * 20)
    assert "From n = 176, all 20 simulated" in sentence([[1, 1, 1]] * 19 + [[1, 0, 1]])
    assert "simulated" not in sentence([[1, 1, 1]] * 19 + [[1, 1, 0]])


def test_a_win_with_too_few_observations_is_not_passed_off_as_safe(page):
    for B, warned in ((1, False), (100, True)):
        page["controls"].set(B=B)
        figure = finished(page["safety"])
        assert (said(figure, "From n = #") < 65) == warned
        assert ("cannot pin down" in caption(figure)) == warned


def test_an_added_subset_stays_in_the_picture(page):
    page["controls"].set(n=2500)
    missed = next(trace for trace in page["one_fit"].figure.data if trace.name == "fit at a missed subset")
    page["controls"].set(added=(int(missed.customdata[0]),))
    seen = next(trace for trace in page["one_fit"].figure.data if trace.name == "fit at a seen subset")
    assert missed.hovertext[0] in seen.hovertext
