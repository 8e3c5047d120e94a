"""The pickles that the released code made open whole, though their classes have moved."""

import json
import os
import pickle
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from numpy.testing import assert_allclose

from subsetlab.data import export
from subsetlab.plots import report

RELEASE = "e6639f778bf92115e902f8498a9dc38806e2cdec"
RECORD = """
import pickle, subsetlab as sl
from subsetlab.data import export
from subsetlab.data.analysis import analyse
from subsetlab.data.example import example_csv
assert not hasattr(sl.HarmonicGP, "mixed_sizes")
table = sl.read_table(example_csv(60))
model, found = sl.HarmonicGP().fit(table.X, table.y), analyse(table)
exports = export.as_json(found), export.predictions_csv(found)
with open("kept.pickle", "wb") as file:
    pickle.dump((table, model, model.predict(table.X, return_std=True), found, *exports), file)
"""


@pytest.fixture(scope="module")
def released(tmp_path_factory):
    folder = tmp_path_factory.mktemp("released")
    try:
        command = ["git", "archive", RELEASE, "subsetlab"]
        archive = subprocess.run(
            command, cwd=Path(__file__).parents[1], capture_output=True, check=True
        ).stdout
    except (OSError, subprocess.CalledProcessError):
        pytest.skip("the released code is taken from git, and this is no checkout that holds it")
    subprocess.run(["tar", "-x"], input=archive, cwd=folder, check=True)
    environment = os.environ | {"PYTHONPATH": str(folder)}
    subprocess.run([sys.executable, "-c", RECORD], cwd=folder, env=environment, check=True)
    return pickle.loads((folder / "kept.pickle").read_bytes())


def test_a_released_process_predicts_the_same_and_can_be_refitted(released):
    table, model, predicted, *_ = released
    assert_allclose(model.predict(table.X, return_std=True), predicted, rtol=1e-7)
    assert model.get_params() == {"mixed_sizes": False} and repr(model) == "HarmonicGP()"
    assert model.fit(table.X, table.y).score(table.X, table.y) > 0.8


def test_a_released_analysis_exports_the_same_and_reports(released):
    *_, found, then, predictions = released
    then, now = json.loads(then), json.loads(export.as_json(found))
    for old, new in zip(then.pop("pair_effects"), now["pair_effects"], strict=True):
        assert old.items() <= new.items()
    assert then == {key: now[key] for key in then} and export.predictions_csv(found) == predictions
    best = found.best["items"][0]
    for shown in (export.as_text(found), report.as_html(found, "old"), found._repr_html_()):
        assert " + ".join(best) in shown
    pd.testing.assert_frame_equal(found.predict([best]), found.best[:1])
