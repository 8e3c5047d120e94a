"""The racers against their definitions."""

import math
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from sklearn.base import clone
from sklearn.model_selection import train_test_split

import subsetlab as sl
from subsetlab import paper, simulate
from subsetlab.estimators.selection import select_by_validation
from subsetlab.paper import _racers
from subsetlab.paper._racers import Briefing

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
    model = paper.RACERS[name].fit(Briefing(range(4), [], 0.5), X, Y, split)
    assert_allclose(model.predict(EVERY), expected, atol=1e-10)

    parameter = {"projection": "cutoff", "shrinkage": "penalty", "kernel": "bandwidth"}[name]
    search = clone(select_by_validation(model, {parameter: grid}, split)).fit(X, Y)
    assert_allclose(pickle.loads(pickle.dumps(search)).predict(EVERY), expected, atol=1e-10)


def test_selection_does_not_hide_a_wrong_candidate():
    with pytest.raises(ValueError, match="cutoff=4"):
        select_by_validation(sl.HarmonicProjection(), {"cutoff": range(5)}).fit(X, Y)


def test_least_squares_and_ridge_are_their_formulas():
    briefing = Briefing(range(4), [0.2, 0.8], 0.5)
    _, vectors = np.linalg.eigh((12 * np.eye(35) - (1.0 * EVERY @ EVERY.T == 2)) / 7)
    features = vectors[:, :21] * math.sqrt(35)  # the constant, 6 of level 1 and 14 of level 2
    rows = (1.0 * X @ EVERY.T == 3) @ features
    penalties = {"squares": np.zeros(21), "ridge": 0.25 * np.repeat([0, 6 / 0.2, 14 / 0.8], [1, 6, 14])}
    for name, penalty in penalties.items():
        expected = features @ np.linalg.solve(rows.T @ rows + np.diag(penalty), rows.T @ Y)
        assert_allclose(paper.RACERS[name].fit(briefing, X, Y, 0).predict(EVERY), expected, atol=1e-8)


def test_the_manuals_recipe_races_a_new_estimator_with_one_edit():
    manual = (Path(__file__).parents[2] / "docs" / "paper.md").read_text("utf-8")
    entry = manual[manual.index("Racer(\n") :].split("\n]")[0]
    source = Path(_racers.__file__).read_text("utf-8").replace("_LIST = [", f"_LIST = [{entry}")
    probe = f"""
from subsetlab.paper import _racers
edited = {{}}
exec({source!r}, edited)
_racers.RACERS.update(edited["RACERS"])
from subsetlab import lessons, paper
from subsetlab.plots import experiments
race = paper.prediction(d=7, k=3, n=32, procedures=lessons.finalists([]))
*_, ranking = experiments.ranking(race, 2, "")
print(ascii([trace.name for trace in experiments.panel(race, race.run(2)).data]), len(ranking.data[0].x))
"""
    printed = subprocess.run([sys.executable, "-c", probe], capture_output=True, text=True, check=True).stdout
    assert "least squares on triples, not from the paper (simulated)" in printed
    assert printed.endswith(" 8\n")
