"""Which columns of marks hold the items together."""

import numpy as np
import pandas as pd
import pytest

from subsetlab import read_table
from tests.data.reading.tables import LAYOUTS, NAMES, SETS, sets, text


def test_a_column_that_is_no_item_is_not_taken_for_one():
    header, *rows = LAYOUTS["0/1"]
    rows = [[*row[:-1], i % 2, max(row[-1], 0)] for i, row in enumerate(rows)]
    table = read_table(text([[*NAMES, "washed", "score"], *rows]).encode(), response="score")
    assert sets(table) == SETS
    assert sets(read_table(text([header, *(row[:-2] + row[-1:] for row in rows)]).encode())) == SETS


@pytest.mark.parametrize("counted", [True, False])
def test_marks_that_describe_a_plot_are_no_species(counted):
    X = (np.random.default_rng(0).random((40, 14)) < 0.3).astype(int)
    frame = pd.DataFrame({"fenced": np.arange(40) % 2, "mown": X[:, :5].max(axis=1)})
    frame["mass"] = np.arange(40) + 0.5
    if counted:
        frame.insert(0, "richness", X.sum(axis=1))
        frame["grasses"] = X[:, 5:].max(axis=1)
    else:
        frame["roots"] = frame["mass"] / 3
    species = [f"sp{letter}" for letter in "abcdefghijklmn"]
    frame[species] = X
    table = read_table(frame, response="mass", all_sizes=True)
    assert list(table.X.columns) == species and np.array_equal(table.X, X)
