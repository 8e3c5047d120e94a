"""`subsetlab fit`, from a table with a known truth to each of its outputs."""

import csv
import io
import json
import os
import subprocess
import sys
from html.parser import HTMLParser
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest

from subsetlab.cli import main

WORTH = {
    "=1+1": 9,
    "@SUM(A1)": 5,
    "</script><img src=x onerror=alert(1)>": 2,
    "-a;=b": 0,
    "007": -1,
    "é $x$": -6,
    "%{y}": -9,
}
TRIPLES = list(combinations(sorted(WORTH), 3))


def awkward_table():
    """Every triple once, with a response that is additive but for a little noise."""
    noise = 0.05 * np.random.default_rng(0).standard_normal(len(TRIPLES))
    rows = ([*row, 20 + sum(map(WORTH.get, row)) + e] for row, e in zip(TRIPLES, noise, strict=True))
    csv.writer(file := io.StringIO()).writerows([["drug1", "drug2", "drug3", "<i>y</i>"], *rows])
    return file.getvalue().encode()


@pytest.fixture
def path(tmp_path):
    (tmp_path / "table.csv").write_bytes(awkward_table())
    return tmp_path / "table.csv"


@pytest.fixture
def fit(capsys):
    def run(*arguments):
        return main(["fit", *map(str, arguments)]), *capsys.readouterr()

    return run


def test_json_has_the_true_effects_and_the_same_bytes_each_time(path, fit):
    status, out, err = fit(path, "--json")
    answer = json.loads(out)
    assert (status, answer["d"], answer["k"], answer["n"], answer["distinct"]) == (0, 7, 3, 35, 35)
    assert answer["items"] == sorted(WORTH)
    assert answer["item_effects"] == pytest.approx(WORTH, abs=0.1)
    assert len(answer["best"]) == 10 and set(answer["best"][0]["items"]) == set(list(WORTH)[:3])
    assert answer["best"][0]["mean"] == pytest.approx(36, abs=0.2)
    assert answer["notes"] and all(note in err for note in answer["notes"])
    assert fit(path, "--json")[1] == out


def test_the_summary_follows_minimize(path, fit):
    status, out, _ = fit(path, "--minimize")
    assert status == 0 and "prediction is %{y} + 007 + é $x$, at " in out
    assert out.index("\n  %{y}  ") < out.index("\n  =1+1  ")


def test_flags_reach_the_reader(tmp_path, fit):
    rows = [
        f"{a}+{b},{i}.5,{i % 3},{day},1" for day in "12" for i, (a, b) in enumerate(combinations("abcde", 2))
    ]
    (path := tmp_path / "t.csv").write_text("\n".join(["mix,y,w,day,site", "a,1,1,1,1", *rows]))
    flags = "--items mix --response y --weight w --where day=1 --where site=1 --k 2 --layout list --json"
    assert json.loads(fit(path, *flags.split())[1])["n"] == 6


def test_no_predicted_cell_is_a_formula(path, fit):
    out = path.with_name("out.csv")
    assert fit(path, "--predict", out)[0] == 0
    lines = out.read_text("utf-8-sig").splitlines()
    rows = list(csv.DictReader(lines))
    assert len(rows) == 35 and float(rows[0]["mean"]) == pytest.approx(36, abs=0.2)
    for row in rows:
        for cell in (row["items"], *row["items"].split(";")):
            assert not cell.lstrip().startswith(tuple("=+-@"))
    assert {tuple(row["items"].replace("'", "").split(" | ")) for row in rows} == set(TRIPLES)


def test_names_stay_text_in_the_report(path, fit):
    out = path.with_name("out.html")
    assert fit(path, "--report", out)[0] == 0
    tags, parser = [], HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.append((tag, dict(attributes)))
    parser.feed(out.read_text("utf-8"))
    assert not {"img", "i", "link"} & {tag for tag, _ in tags}
    assert not any({"src", "href"} & set(attributes) for _, attributes in tags)
    figures = [json.loads(attributes["data-figure"]) for _, attributes in tags if "data-figure" in attributes]
    assert len(figures) == 5 and "<img" not in json.dumps([figure["data"] for figure in figures])


@pytest.mark.parametrize("flag", ["--predict", "--report"])
def test_the_input_is_never_written_over(path, fit, flag):
    path.with_name("soft").symlink_to(path)
    path.with_name("hard").hardlink_to(path)
    for name in (path.name, "soft", "hard"):
        status, out, err = fit(path, flag, path.with_name(name))
        assert (status, out) == (2, "") and "write over the input" in err
    assert path.read_bytes() == awkward_table()


def test_an_interrupted_write_leaves_the_earlier_file(path, fit, monkeypatch):
    (out := path.with_name("out.csv")).write_text("earlier")

    def half(self, content):
        self.write_text("half")
        raise KeyboardInterrupt

    monkeypatch.setattr(Path, "write_bytes", half)
    assert fit(path, "--predict", out)[0] == 130
    assert out.read_text() == "earlier" and set(path.parent.iterdir()) == {path, out}


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("absent.csv", "no file"),
        ("table.csv --response z", "--response"),
        ("table.csv --where drug1=007 drug2==1+1 drug3=@SUM(A1)", "same subset"),
        ("table.csv --k 2", "35 rows of size 3"),
        ("table.csv --where drug1", "COLUMN=VALUE"),
        ("table.csv --predict no/such.csv", "folder that exists"),
        ("table.csv --predict a --report a", "write over the output"),
    ],
)
def test_a_mistake_is_one_line(path, fit, monkeypatch, flags, words):
    monkeypatch.chdir(path.parent)
    status, out, err = fit(*flags.split())
    assert (status, out, err.count("\n")) == (2, "", 1) and words in err


def test_json_does_not_depend_on_the_process_or_the_order_of_rows(path, fit):
    expected = fit(path, "--json")[1]
    header, *rows = path.read_bytes().splitlines()
    path.write_bytes(b"\n".join([header, *rows[::-1]]))
    command = [sys.executable, "-m", "subsetlab", "fit", path, "--json"]
    run = subprocess.run(command, capture_output=True, text=True, env=os.environ | {"PYTHONHASHSEED": "1"})
    assert run.stdout == expected


def test_a_terminal_without_accents_gets_the_summary(path):
    command = [sys.executable, "-m", "subsetlab", "fit", path]
    run = subprocess.run(command, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert run.returncode == 0 and rb"\xe9 $x$" in run.stdout


def test_the_file_may_follow_the_response(path, fit):
    assert json.loads(fit("--response", "<i>y</i>", path, "--json")[1])["n"] == 35
    assert fit("--json")[0] == 2


def test_the_flags_for_the_model_reach_the_reader(tmp_path, fit):
    crosses = [(dam, sire) for dam in "123" for sire in ("1", "2", "3", "")]
    rows = [f"{dam},{sire},{'xz'[i % 2]},{i % 5},{i + 1},{i + 1.5}" for i, (dam, sire) in enumerate(crosses)]
    (path := tmp_path / "t.csv").write_text("\n".join(["dam,sire,barn,age,a,b", *rows]))
    flags = (
        "--items dam sire --response a b --pools --all-sizes --block barn --covariate age --scale log --json"
    )
    answer = json.loads(fit(path, *flags.split())[1])
    assert (answer["n"], answer["d"], answer["k"], answer["scale"]) == (24, 6, 2, "log")
    assert {row["column"] for row in answer["adjustments"]} == {"barn", "age"}
