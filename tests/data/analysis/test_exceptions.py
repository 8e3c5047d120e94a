"""Outliers and strong pairs are kept from spoiling the rest of the answer."""

import pytest
from numpy.testing import assert_allclose

from tests.data.analysis.tables import additive, analyse, holds, subsets


def test_outliers_are_named_by_line_and_kept_from_the_answer(method):
    table = additive(subsets(3))
    table.loc[[4, 50], "y"] += [-40, 9]
    found = analyse(table)
    assert found.outliers["line"].tolist() == [6, 52] and "Line 6" in found.warnings[0]
    assert_allclose(found.outliers["value"] - found.outliers["expected"], [-40, 9], atol=1)
    assert found.variation["share"][0] > 0.9 and not found.pair_effects["clear"].any()


def test_a_strong_pair_keeps_its_size_and_is_the_only_clear_one(method):
    table = additive(subsets(3))
    table["y"] += [4 * ("b" in row and "h" in row) for row in table["mix"]]
    found = analyse(table)
    assert found.pair_effects.query("clear")[["first", "second"]].to_numpy().tolist() == [["b", "h"]]
    assert found.pair_effects["effect"][0] == pytest.approx(4 * 27 / 36, abs=0.3) and found.outliers.empty


def test_one_row_of_a_pair_is_neither_believed_nor_ruled_out():
    table = additive(subsets(2))
    table.loc[0, "y"] += 8
    pair = analyse(table).pair_effects.query("first == 'a' and second == 'b'")
    assert holds(pair, 0).all() and holds(pair, 8 * 27 / 36).all()
