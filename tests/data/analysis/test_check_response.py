"""Copied rows, skew and a ceiling are found in the responses."""

import numpy as np
import pandas as pd
import pytest

from tests.data.analysis.tables import additive, analyse, noise, remedies, subsets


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
