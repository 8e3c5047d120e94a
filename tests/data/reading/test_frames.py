"""DataFrames and Parquet files."""

import sys
from itertools import combinations

import numpy as np
import pandas as pd
import pytest

from subsetlab import limits, read_table
from tests.data.reading.tables import (
    LAYOUTS,
    PAIRS,
    SETS,
    Y,
    pair_rows,
    sets,
)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_frame_reads_as_its_file_does(layout):
    header, *rows = LAYOUTS[layout]
    table = read_table(pd.DataFrame(rows, columns=header).iloc[::-1])
    assert (sets(table), list(table.y)) == (SETS[::-1], Y[::-1])


@pytest.mark.parametrize("kind", [list, tuple, set, np.array])
def test_a_cell_may_be_a_collection_of_any_names(kind):
    subsets = list(combinations(sorted(["a+b", "c, d", "it's", "NA", "back\\slash", "-", "WT"]), 2))
    y = np.random.default_rng(0).normal(size=len(subsets)) * 1e-7
    table = read_table(pd.DataFrame({"mix": [kind(subset) for subset in subsets], "y": y}))
    assert sets(table) == subsets and np.array_equal(table.y, y)


def test_types_and_missing_values():
    frame = pd.DataFrame(
        {
            "p1": [1.0, 1.0, 2.0, 3.0],
            "p2": pd.array([2, 3, 4, None], "Int64"),
            "won": [True, False, None, True],
            "played": pd.to_timedelta([90, 30, 1, 60], "s"),
            "day": pd.to_datetime(["2020-01-02"] * 4),
        }
    )
    table = read_table(frame, ["p1", "p2"], "won", "played", block="day", all_sizes=True)
    assert sets(table) == [("1", "2"), ("1", "3"), ("3",)]
    assert (list(table.y), list(table.weights), list(table.lines)) == ([1, 0, 1], [1.5, 0.5, 1], [2, 3, 5])
    assert set(table.blocks.day) == {"2020-01-02"}
    with pytest.raises(ValueError, match="no rows"):
        read_table(frame[:0])


def test_an_index_may_hold_the_items():
    header, *rows = pair_rows()
    means = pd.DataFrame(rows, columns=header).groupby(["tree1", "tree2"]).mean()
    assert sets(read_table(means)) == sets(read_table(means["growth"].unstack())) == PAIRS


def test_parquet_is_read_within_the_limits(monkeypatch):
    pytest.importorskip("pyarrow")
    data = pd.DataFrame({"mix": map(list, SETS), "site": "Kew", "score": Y}).to_parquet()
    table = read_table(data)
    assert (sets(table), list(table.y)) == (SETS, Y)
    with pytest.raises(ValueError, match="not a readable Parquet"):
        read_table(data[:-20])
    long_names = pd.DataFrame({"mix": [f"{i}" + "a" * 9999 for i in range(20)], "y": Y}).to_parquet(
        compression="gzip"
    )
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 100_000)
    with pytest.raises(ValueError, match="once unpacked, above the limit"):
        read_table(long_names)


def test_parquet_names_the_package_that_it_needs(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(ValueError, match="pip install pyarrow"):
        read_table(b"PAR1\x00")
