"""The paper's procedures against their definitions, and its experiments against its numbers."""

import math
import pickle

import numpy as np
import plotly.graph_objects as go
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from sklearn.base import clone
from sklearn.model_selection import train_test_split

import subsetlab as sl
from subsetlab import paper, simulate
from subsetlab.estimators.selection import select_by_validation
from subsetlab.paper import _procedures
from subsetlab.plots import experiments as plots

J = sl.Johnson(7, 3)
EVERY = J.membership(J.subsets())
X, Y = simulate.sample(J, 1 + simulate.target(J, [0.2, 0.8], 0), 60, 0.5, rng=0)


def by_definition(name, value, X, y, at):
    """A procedure of the paper, from the eigenvectors of the graph."""
    if name == "kernel":
        weights = np.exp(-(3 - 1.0 * at @ X.T) / value)
        return weights @ y / weights.sum(axis=1)
    gamma, vectors = np.linalg.eigh((12 * np.eye(35) - (1.0 * EVERY @ EVERY.T == 2)) / 7)
    gains = gamma < value * (8 - value) / 7 + 1e-9 if name == "projection" else 1 / (1 + value * gamma)
    empirical = (1.0 * EVERY @ X.T == 3) @ y * 35 / len(y)
    return (1.0 * at @ EVERY.T == 3) @ vectors @ (gains * (vectors.T @ empirical))


@pytest.mark.parametrize(
    ("name", "grid"),
    [
        ("projection", range(4)),
        ("shrinkage", np.logspace(-2.5, 2, 16)),
        ("kernel", [0.2, 0.35, 0.55, 0.85, 1.3, 2]),
    ],
)
@pytest.mark.parametrize("split", range(3))
def test_a_procedure_is_tuned_on_a_quarter_and_refitted(name, grid, split):
    X_fit, X_held, y_fit, y_held = train_test_split(X, Y, test_size=15, random_state=split)
    best = min(grid, key=lambda v: np.mean((by_definition(name, v, X_fit, y_fit, X_held) - y_held) ** 2))
    expected = by_definition(name, best, X, Y, EVERY)
    model = _procedures.fit([name], range(4), X, Y, split)[name]
    assert_allclose(model.predict(EVERY), expected, atol=1e-10)

    parameter = {"projection": "cutoff", "shrinkage": "penalty", "kernel": "bandwidth"}[name]
    search = clone(select_by_validation(model, {parameter: grid}, split)).fit(X, Y)
    assert_allclose(pickle.loads(pickle.dumps(search)).predict(EVERY), expected, atol=1e-10)


def test_selection_does_not_hide_a_wrong_candidate():
    with pytest.raises(ValueError, match="cutoff=4"):
        select_by_validation(sl.HarmonicProjection(), {"cutoff": range(5)}).fit(X, Y)


def test_the_exact_curve_is_the_risk_of_projection_with_the_mean_added():
    f = simulate.target(J, [1], 0)
    losses = simulate.losses(_procedures.Projection(1, fit_intercept=False), J, f, 30, 1, repeats=1000)
    mean, error = simulate.mean_and_error(losses)
    assert abs(paper.prediction([1], 7, 3, n=30, sigma=1).points()[-1].value - mean) < 3 * error < 2 / 30


@pytest.mark.parametrize(
    ("index", "repeats", "printed"), [(0, 15, 12), (1, 15, 2), (2, None, 13), (3, 30, 6), (4, 1, 4)]
)
def test_the_papers_values_are_reproduced(index, repeats, printed):
    points = [point for point in paper.experiments()[index].run(repeats) if point.paper]
    assert len(points) == printed
    assert [point for point in points if not point.agrees] == []


def test_the_gap_is_a_two_sample_statistic():
    experiment = paper.stability()
    results = np.zeros((100, 3, 6))
    results[:50] = 1
    point = next(p for p in experiment.points(results) if (p.series, p.x) == ("D = 3", 32))
    statistic = stats.chi2_contingency([[50, 50], [240, 60]], correction=False).statistic
    assert_allclose(point.gap, -math.sqrt(statistic), rtol=0.02)  # less the paper's rounding
    assert not point.agrees

    results = np.random.default_rng(0).normal(0.3, 0.1, (120, 6, 5))
    point = next(p for p in paper.prediction().points(results) if (p.series, p.x) == ("projection", 640))
    spread = results[:, 0, 4].std(ddof=1)
    assert_allclose(point.gap, stats.ttest_ind_from_stats(point.value, spread, 120, 0.1265, spread, 120)[0])


def test_the_papers_values_belong_to_its_setting_alone():
    assert paper.prediction([20, 80, 0]).printed == paper.prediction().printed != {}
    changed = [paper.prediction([30, 70]), paper.prediction(sigma=1), paper.amplitude(paper.DIFFUSE)]
    for experiment in [*changed, paper.stability(k=3), paper.coverage(d=13)]:
        assert experiment.printed == {}


def test_unfolding_ends_where_a_run_does():
    experiment = paper.amplitude(d=5, k=2, seed=3)
    steps = list(experiment.unfold(4, seconds=0))
    assert [step[0].repeats for step in steps] == [0, 1, 2, 3, 4]
    assert_allclose([p.value for p in steps[-1]], [p.value for p in experiment.run(4)])


def test_the_choice_of_procedures_leaves_the_samples_alone():
    alone, both = (
        paper.prediction(n=32, procedures=names).run(2) for names in (["kernel"], ["mean", "kernel"])
    )
    assert [p.value for p in alone[:5]] == [p.value for p in both[5:10]]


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
    ("call", "message"),
    [
        (lambda: paper.prediction(procedures=["forest"]), "procedures must.*forest"),
        (lambda: paper.prediction(procedures=[]), "procedures must"),
        (lambda: paper.prediction(n=1), "n=1"),
        (lambda: paper.prediction([1, math.nan]), "profile must"),
        (lambda: paper.prediction(d=100, k=50).run(), "above the limit"),
        (lambda: paper.amplitude(sigma=-1), "sigma=-1"),
        (lambda: paper.stability().run(0), "repeats=0"),
        (lambda: paper.coverage(k=12), "k=12"),
    ],
)
def test_a_wrong_argument_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
