"""The panels say what they draw."""

import math

import numpy as np
import plotly.graph_objects as go
import pytest
from numpy.testing import assert_allclose

from subsetlab import paper
from subsetlab.plots import experiments as plots
from tests.pages.by_hand import heights, in_view
from tests.pages.sweeps import caption, inside


def test_the_gaussian_process_competes_and_is_marked():
    experiment = paper.prediction(d=6, k=2, n=32, procedures=["mean", "gp"])
    mean, gp = plots.panel(experiment, experiment.run(2)).data[:2]
    assert "not from the paper" in gp.name
    assert gp.y[-1] < mean.y[-1] / 2


@pytest.mark.parametrize(
    ("d", "k", "n", "sigma", "profile"),
    [(2, 1, 2, 0, [0, 1]), (3, 2, 3, 10, [0, 0]), (6, 3, 40, 0.001, paper.DIFFUSE), (100, 50, 10**6, 1, [1])],
)
def test_every_panel_is_a_valid_figure_at_the_corners(d, k, n, sigma, profile):
    panels = paper.prediction(profile, d, k, n, sigma), paper.amplitude(profile, d, k, sigma)
    for experiment in (*panels, paper.stability(d, k), paper.coverage(d, k)):
        for frame in plots.frames(experiment, 2):
            figure = go.Figure(frame.to_dict())
            assert any(y is not None for trace in figure.data for y in trace.y)
            assert "nan" not in figure.layout.meta["caption"]
        assert ("Left out" in figure.layout.meta["caption"]) == (d == 100 and experiment.name != "coverage")


@pytest.mark.parametrize(
    ("repeats", "spreads", "words"),
    [
        (9, [0.01, 0.01, 0.01], "intervals are apart"),
        (10, [0.01, 0.01, 0.01], "lead is clear"),
        (20, [0.01, 0.5, 0.01], "overlaps that of Johnson kernel"),
        (20, [0.01, 0.01, 5], "overlaps that of sample mean"),
    ],
)
def test_the_verdict_follows_the_bars_that_are_drawn(repeats, spreads, words):
    experiment = paper.prediction(sigma=1, procedures=["additive", "kernel", "mean"])
    wobble = np.linspace(-1, 1, repeats)[:, None] * spreads
    results = np.repeat((wobble + np.array([0.133, 0.214, 1]))[:, :, None], 5, axis=2)
    assert words in caption(plots.panel(experiment, experiment.points(results)))


def test_a_race_too_large_to_run_shows_its_errors_fall():
    (figure,) = plots.frames(paper.prediction(d=100))
    sizes = np.array(figure.data[0].x)
    by_hand = np.min([0 * sizes + 1, 0.8 + (1.25 * 99 - 0.2) / sizes, (1.25 * 4949 - 1) / sizes], axis=0)
    assert_allclose(heights(figure, "projection"), by_hand + 1.25 / sizes, rtol=1e-5)
    assert heights(figure, "projection")[-1] < 0.05 and heights(figure, "additive")[0] == 0.8
    assert in_view(figure, "projection", "ridge", "additive") and inside(figure, 640, None)


def test_a_bound_of_zero_promises_nothing():
    for d in range(2, 101):
        figure = next(plots.frames(paper.stability(d, 1)))
        failure = 2 * (d - 1) * math.exp(-40 * (1.5 * math.log(1.5) - 0.5))
        assert ("too weak" in caption(figure)) == (failure >= 1)


@pytest.mark.parametrize(("d", "k"), [(2, 1), (3, 1), (4, 2), (12, 4), (100, 50)])
def test_the_unidentified_share_stays_inside_its_axes(d, k):
    (figure,) = plots.frames(paper.coverage(d, k))
    assert in_view(figure, "unidentified")


def test_the_axes_hold_the_intervals_of_a_race():
    experiment = paper.prediction(sigma=1, procedures=["additive", "kernel"])
    losses = np.array([[0.03, 0.5], [0.07, 0.5], [0.05, 9]])
    points = experiment.points(np.repeat(losses[:, :, None], 5, axis=2))
    mean = losses.mean(axis=0)
    reach = 1.96 * losses.std(axis=0, ddof=1) / math.sqrt(3)
    race = plots.panel(experiment, points)
    assert inside(race, None, mean[1] + reach[1]) and inside(race, None, mean[0] - reach[0])
    final = [point for point in points if point.repeats and point.x == 640]
    assert inside(plots._bars(final, "", ""), mean[1] + reach[1], None)
