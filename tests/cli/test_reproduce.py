"""`subsetlab reproduce`: its flags and its files."""

import csv

import pytest

from subsetlab.cli import main
from tests.cli.conftest import QUICK


def test_the_numbers_stand_beside_the_papers(serial):
    assert sorted(path.name for path in serial.iterdir()) == ["figure.html", "numbers.csv"]
    with (serial / "numbers.csv").open(newline="") as file:
        rows = {(row["panel"], row["series"], float(row["x"])): row for row in csv.DictReader(file)}
    assert {key[0] for key in rows} == {"pairwise", "diffuse", "amplitude", "stability", "coverage"}
    row = rows["pairwise", "kernel", 320]
    assert (row["paper"], row["repeats"]) == ("0.340", "2")
    assert float(row["high"]) == pytest.approx(float(row["value"]) + 1.96 * float(row["error"]))
    assert rows["pairwise", "kernel", 40]["paper"] == rows["pairwise", "kernel", 40]["gap"] == ""
    assert float(rows["coverage", "deficiency", 1]["value"]) == pytest.approx(0.36622718)


def test_the_figure_opens_offline(serial, reader):
    reader.page.goto((serial / "figure.html").as_uri())
    reader.page.wait_for_selector("#panel-4 .scatterlayer .trace")
    assert reader.page.locator(".js-plotly-plot").count() == 5
    assert (reader.faults, reader.requests) == ([], [(serial / "figure.html").as_uri()])


def test_a_result_that_cannot_be_replaced_is_found_before_the_run(tmp_path, capsys):
    """On Windows that is a file open in a spreadsheet. A folder of the same name imitates it."""
    (tmp_path / "numbers.csv").mkdir()
    assert main([*QUICK, str(tmp_path)]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert "numbers.csv cannot be replaced" in line


@pytest.mark.parametrize(
    "flag",
    [
        "--repeats=1",
        "--repeats=99999999999",
        "--seed=-1",
        "--jobs=0",
        "--jobs=-5",
        "--scheduler=",
        f"--out={__file__}",
    ],
)
def test_a_mistake_is_one_line(flag, tmp_path, capsys):
    assert main([*QUICK, str(tmp_path / "out"), flag]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert f"{flag.partition('=')[0]} must be" in line
    assert not (tmp_path / "out").exists()
