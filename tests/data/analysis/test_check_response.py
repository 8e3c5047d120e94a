"""Copied rows, skew and a ceiling are found in the responses."""

import numpy as np
import pandas as pd
import pytest

from tests.data.analysis.tables import WORTH, additive, analyse, noise, remedies, subsets


def test_copies_count_once_but_rounded_replicates_are_no_copies():
    table = additive(subsets(2), 1).round(3)
    found = analyse(pd.concat([table, table[:6]]))
    assert "copies" in found.warnings[0] and noise(found) == pytest.approx(noise(analyse(table)))
    assert not analyse(additive(subsets(2) * 3, 0.5).round()).warnings


def test_skew_names_its_scale(method):
    table = additive(subsets(3))
    assert remedies(analyse(table.assign(y=np.exp(table["y"] / 2)))) == [{"scale": "log"}]


def test_a_ceiling_makes_no_pairs():
    table = additive(subsets(2) * 3)
    found = analyse(table.assign(y=np.minimum(table["y"], 21)))
    assert (
        len(found.warnings) == 1 and "ceiling" in found.warnings[0] and not found.pair_effects["clear"].any()
    )


@pytest.mark.parametrize(("kind", "limit"), [("floor", np.maximum), ("ceiling", np.minimum)])
def test_a_limit_under_noise_makes_no_pairs(kind, limit):
    table = additive(subsets(2) * 2, 0)
    table["y"] = limit(table["y"], 20) - 20 + np.random.default_rng(0).normal(0, 0.1, len(table))
    found = analyse(table)
    (warning,) = found.warnings
    assert f"like a {kind}." in warning and not found.pair_effects["clear"].any()


def test_one_synergy_among_weak_items_is_no_floor():
    table = additive(subsets(2) * 2, 1.5)
    table["y"] += [20 * (row == ["a", "d"]) for row in table["mix"]]
    found = analyse(table.assign(y=table["y"] - 20))
    assert not found.warnings and found.pair_effects.loc[0, ["first", "second", "clear"]].tolist() == [
        "a",
        "d",
        True,
    ]


def test_failed_runs_marked_zero_are_outliers_and_no_floor():
    table = additive(subsets(3))
    failed = [3, 20, 41, 60, 77]
    table.loc[failed, "y"] = 0
    found = analyse(table)
    assert sorted(found.outliers["line"] - 2) == failed and noise(found) == pytest.approx(0.3, rel=0.25)


def test_copies_in_another_block_count_once():
    table = additive(subsets(2), 1).round(3)
    found = analyse(pd.concat([table.assign(day="one"), table.assign(day="two")]), block="day")
    X = np.array([[item in row for item in WORTH] for row in table["mix"]], float)
    (squares,) = np.linalg.lstsq(X, table["y"])[1]
    assert "copies" in found.warnings[0] and noise(found) == pytest.approx((squares / 27) ** 0.5, rel=0.15)
    assert found.adjustments["value"].tolist() == ["one"] and found.best["std"].max() < 1


def test_replicates_at_zero_are_no_copies():
    table = additive(subsets(2) * 3)
    table["y"] = np.maximum(table["y"] - 17.2, 0)
    table = table[(table["y"] > 0) | table["mix"].map(lambda row: row in (["b", "e"], ["e", "h"]))]
    assert (table["y"] == 0).sum() > 3 and not any("copies" in text for text in analyse(table).warnings)
