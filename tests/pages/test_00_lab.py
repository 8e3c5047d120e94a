"""What the lab says is true."""

from math import comb

import numpy as np
import pytest
from numpy.testing import assert_allclose

from subsetlab.words import count, percent
from tests.pages.by_hand import best, heights, in_view, play, sources, start, trace, undo
from tests.pages.captions import said
from tests.pages.sweeps import caption, finished, inside, run, settings


@pytest.fixture
def page():
    return run("00_lab")


def test_the_first_plot_holds_its_curve_and_the_largest_cause_of_it(page):
    controls = page["controls"]
    noisy = {"d": 12, "k": 4, "s": 1, "n": 2, "sigma": 10, "B": 0.01}
    for values in [noisy, *settings(controls, 60)]:
        controls.set(**values)
        figure = page["tradeoff"].figure
        drawn = heights(figure, "average error")
        parts = sources(controls.setting)[:, : len(drawn)]
        D = best(controls.setting)
        assert_allclose(drawn, parts.sum(axis=0), rtol=1e-6)
        assert in_view(figure, "average error", "upper bound")
        assert all(inside(figure, cutoff, largest) for cutoff, largest in enumerate(parts.max(axis=0)))
        assert figure.layout.shapes[0].x0 == D
        if D:
            removed = percent(1 - parts[:, D].sum() / parts[0, 0])
            assert f"fit {count(D, 'level')}. That removes {removed} " in caption(figure)
            cause = ("the higher levels", "noise", "the luck of the draw")[parts[:, D].argmax()]
            assert f"of the rest is {cause}." in caption(figure)
        else:
            assert "no level is worth fitting" in caption(figure)


def test_each_question_is_answered_and_played_out(page):
    controls = page["controls"]
    for values in [{}, *settings(controls, 25, seed=1)]:
        controls.set(**values)
        setting = controls.setting
        right, moved = play(page["more_data"])
        assert (right == "Yes") == (best(setting.replace(n=10 * setting.n)) > best(setting))
        assert moved == (setting.n <= 10**5)
        if moved:
            assert (right == "Yes") == (page["tradeoff"].figure.layout.shapes[0].x0 > best(setting))
        undo(page["more_data"])

        right, moved = play(page["more_items"])
        missed = np.exp(setting.n * np.log1p(-1 / comb(2 * setting.d, setting.k)))
        assert (right == "Over half") == (missed > 0.5)
        assert moved == (setting.d <= 50)
        if moved:
            assert heights(page["coverage_deficiency"].figure, "now") == pytest.approx(missed, abs=0.05)
        undo(page["more_items"])


def test_thirty_million_pizzas_are_learnt_only_while_they_are_smooth(page):
    controls = page["controls"]
    opening = sources(controls.setting)
    assert opening[0, 2] / opening[0, 0] == pytest.approx(1 / 3, abs=0.02)
    controls.set(**controls._presets["30 million pizzas"])
    assert round(comb(controls["d"], controls["k"]), -6) == 30_000_000
    for s, quoted in ((5, 91), (1, 29)):
        risks = sources(controls.setting.replace(s=s)).sum(axis=0)
        assert round(100 * (1 - risks.min() / risks[0])) == quoted


def test_more_tastings_pay_for_more_levels(page):
    opening = page["controls"].setting
    dragged = [opening.replace(n=n) for n in (1000, 2000, 4000)]
    assert [best(setting) for setting in dragged] == [2, 3, 4]
    assert (np.diff([sources(setting).sum(axis=0).min() for setting in dragged]) < 0).all()


def test_the_shares_that_the_prose_quotes(page):
    controls = start(page, "remove 80%")
    for change, quoted in (({}, 59), ({"n": 10_000}, 93), ({"s": 3}, 80)):
        risks = sources(controls.setting.replace(**change)).sum(axis=0)
        assert round(100 * (1 - risks.min() / risks[0])) == quoted


def test_stable_samples_go_from_rare_to_usual_and_back(page):
    controls = start(page, "spread evenly")
    shares = []
    for n in (controls["n"], 250, 1000):
        controls.set(n=n)
        figure = finished(page["gram_stability"])
        simulated = trace(figure, "simulated")
        size, stable = said(figure, "At n = #, # of 30")
        assert size == min(simulated.x, key=lambda x: abs(np.log(x / n)))
        assert stable / 30 == pytest.approx(np.interp(size, simulated.x, simulated.y))
        shares.append(np.interp(n, simulated.x, simulated.y))
    assert shares[0] < 0.2 and shares[1] > 0.8 and shares[2] < 0.2
    assert [best(controls.setting.replace(n=n)) for n in (50, 250, 1000)] == [1, 1, 2]


def test_the_lab_opens_with_few_curves_and_plain_words(page):
    words = list(page["controls"]._presets)
    for name in ("tradeoff", "gram_stability", "coverage_deficiency"):
        figure = finished(page[name])
        listed = [each for each in figure.data if each.showlegend is not False]
        assert sum(each.visible != "legendonly" for each in listed) <= 2
        words += [caption(figure), figure.layout.title.text, *(each.name for each in listed)]
        words += [figure.layout.xaxis.title.text, figure.layout.yaxis.title.text]
    jargon = ("paper", "Wilson", "ρ", "<sub>", "Gram", "risk", "bias")
    assert [term for term in jargon if term in " ".join(words)] == []


@pytest.mark.parametrize(("k", "n", "share"), [(1, 10**6, "under 0.1%"), (25, 50, "over 99.9%")])
def test_random_draws_are_never_said_to_miss_nothing_or_everything(page, k, n, share):
    page["controls"].set(d=50, k=k, n=n)
    assert page["more_items"].solve()[1].endswith(f"miss {share}.")


def test_the_two_axes_of_observations_write_their_ticks_alike(page):
    for name in ("gram_stability", "coverage_deficiency"):
        assert {"100", "1000", "10000"} <= set(page[name].figure.layout.xaxis.ticktext)


def test_the_label_of_a_line_at_the_edge_points_inwards(page):
    for n, anchor in ((2, "left"), (1000, None)):
        page["controls"].set(n=n)
        assert page["coverage_deficiency"].figure.layout.shapes[0].label.xanchor == anchor
