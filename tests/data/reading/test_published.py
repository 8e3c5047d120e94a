"""Published tables, as they were published."""

import csv

import numpy as np
import pandas as pd
import pytest

from subsetlab import read_table
from tests.data.reading.tables import (
    sets,
)


def tidy(folder, k):
    rows = csv.reader((folder / "tidy.csv").read_text().splitlines()[1:])
    return [(tuple(sorted(items.split(";"))), float(y)) for items, y in rows if items.count(";") == k - 1]


def pairs(table, rename=str):
    return [(tuple(sorted(map(rename, row))), y) for row, y in zip(sets(table), table.y, strict=True)]


def test_real_tidy_tables(real_data):
    for path in real_data.glob("*/tidy.csv"):
        assert pairs(read_table(path, k=2)) == tidy(path.parent, 2)


def test_real_indicator_columns(real_data):
    folder = real_data / "butyrate_clark2021"
    for k in (5, 11):
        assert pairs(read_table(folder / "raw.csv", k=k)) == tidy(folder, k)


def test_real_slots_of_numbers(real_data):
    folder = real_data / "maize_diallel_coelho2021"
    for options in ({"where": ["Trials=2", "Hybrid_Checks=1"]}, {"where": "Trials=2", "k": 2}):
        table = read_table(folder / "raw.tsv", response="GY", **options)
        assert pairs(table, lambda name: f"P{name:0>2}") == tidy(folder, 2)


def test_real_bit_strings_under_two_header_rows(real_data):
    folder = real_data / "protein_poelwijk2019"
    sites = "D20N V45A L63M T127P F143S N158A S168G A172C A174L Y197R N206D N207K K231R"
    table = read_table(folder / "raw.xlsx", response="combined", k=3)
    assert pairs(table, lambda name: sites.split()[int(name[3:]) - 1]) == tidy(folder, 3)


def test_real_lists(real_data):
    folder = real_data / "ciliates_pennekamp2018"
    table = read_table(folder / "raw.csv", response="total_biomass", where={"temperature": 15}, k=2)
    means = pd.Series(table.y).groupby(pd.Series(sets(table))).mean()
    expected = pd.DataFrame(tidy(folder, 2)).groupby(0)[1].mean()
    np.testing.assert_allclose(means[expected.index], expected, atol=1e-9)


def test_real_lists_beside_a_slot(real_data):
    folder = real_data / "wine_yeast"
    table = read_table(folder / "raw.csv", "background", "background_fun.mean", k=5)
    expected = dict(tidy(folder, 5))
    np.testing.assert_allclose(table.y, [expected[row] for row in sets(table)], atol=1e-9)
    table = read_table(folder / "raw.csv", ["background", "knock_in"], "delta_fun.mean", k=6)
    assert set(sets(table)) <= set(dict(tidy(folder, 6)))


def test_a_real_file_in_another_format_is_refused(real_data):
    with pytest.raises(ValueError, match="CSV, TSV or xlsx"):
        read_table(real_data / "drugs_hodc" / "raw.rda")


def test_real_crosses_beside_checks_with_no_parents(real_data):
    path = real_data / "diallel_butron2004" / "raw.tsv"
    crosses = pd.read_csv(path, sep="\t").dropna()
    table = read_table(path, block="env")
    assert sets(table) == [tuple(sorted(cross)) for cross in zip(crosses.male, crosses.female, strict=True)]
    assert list(table.y) == list(crosses["yield"]) and list(table.blocks.env) == list(crosses.env)
    assert table.warnings == ()


def test_real_crosses_with_their_parents(real_data):
    path = real_data / "diallel_lonnquist1961" / "raw.tsv"
    rows = pd.read_csv(path, sep="\t")
    table = read_table(path, all_sizes=True)
    assert sets(table) == [tuple(sorted({*cross})) for cross in zip(rows.p1, rows.p2, strict=True)]
    assert (table.k, table.warnings, len(read_table(path, k=2).y)) == (2, (), 66)


def test_real_species_among_many_other_columns(real_data):
    path = real_data / "grassland_biodepth2005" / "raw.csv"
    plots = pd.read_csv(path).dropna(subset="biomassY3")
    table = read_table(path, response="biomassY3", block="location", all_sizes=True)
    species = plots.loc[:, "ACHMIL1":"VICTET1"].sort_index(axis=1)
    assert list(table.X.columns) == list(species.columns) and np.array_equal(table.X, species)
    assert list(table.y) == list(plots.biomassY3) and table.warnings == ()
