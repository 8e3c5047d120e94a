"""`subsetlab plan`, from names to a sheet and on through `subsetlab fit`."""

import csv
import json
import re
import shlex
from collections import Counter
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest

from subsetlab import Johnson, design, read_table, trials
from subsetlab.cli import main
from tests.pages.plans import exact_error

SEVEN = list("abcdefg")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def plan(*flags, items=SEVEN, k=3, n=7, out="plan.csv"):
    return main(
        ["plan", *(f"--items={name}" for name in items), f"--k={k}", f"--n={n}", f"--out={out}", *flags]
    )


def rows(path="plan.csv"):
    header, *body = csv.reader(Path(path).read_text("utf-8-sig").splitlines())
    assert header == ["items", "response"]
    return body


def subsets(path="plan.csv"):
    return [[SEVEN.index(name) for name in cell.split(" + ")] for cell, _ in rows(path)]


def fill(responses):
    filled = [(cell, y) for (cell, _), y in zip(rows(), responses, strict=True)]
    with Path("plan.csv").open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file).writerows([("items", "response"), *filled])


def said(capsys):
    return " ".join(capsys.readouterr().out.split())


def test_seven_triples_of_seven_items_are_the_fano_plane():
    assert plan() == 0
    assert Counter(pair for S in subsets() for pair in combinations(S, 2)) == Counter(
        combinations(range(7), 2)
    )


@pytest.mark.parametrize(
    "names",
    [["NA", "007", "vitamin C", "1", "TRUE", "crème"], ["=A1", "-x", "@b", "K+", "2,4-D", "NA"]],
    ids=["ordinary", "awkward"],
)
def test_fit_reads_the_filled_sheet_with_no_flags_and_finds_the_best_subset(names, capsys):
    assert plan(items=names, k=2, n=30) == 0
    assert not any(cell.startswith(tuple("=+-@")) or response for cell, response in rows())
    chosen = trials.chosen_plan(Johnson(6, 2), 30, 0)
    fill(chosen.sum(axis=1) + np.random.default_rng(0).normal(0, 0.05, 30))
    X = read_table("plan.csv").X
    assert [set(X.columns[row]) for row in X.to_numpy()] == [{names[i] for i in S} for S in chosen]
    capsys.readouterr()
    assert main(["fit", "plan.csv", "--json"]) == 0
    assert set(json.loads(capsys.readouterr().out)["best"][0]["items"]) == set(names[-2:])


def test_the_run_order_is_random_and_the_seed_repeats_it():
    J = Johnson(12, 4)
    first_batch = set(map(tuple, trials.chosen_plan(J, 40, 0)))
    places = [i for i, S in enumerate(trials.chosen_plan(J, 80, 0)) if tuple(S) in first_batch]
    assert 30 < np.mean(places) < 50  # 19.5 if the batches stayed in order
    assert [plan("--seed=1", out="a.csv"), plan("--seed=1", out="b.csv"), plan("--seed=2")] == [0, 0, 0]
    assert rows("a.csv") == rows("b.csv") != rows()


@pytest.mark.parametrize("sigma", [0.1, 1])
def test_the_expected_error_is_that_of_the_sheet_and_states_its_assumption(sigma, capsys):
    assert plan(f"--sigma={sigma}", n=14) == 0
    text = said(capsys)
    assert f"Expected error: {exact_error(7, 3, subsets(), [0.5, 0.5], sigma):.0%} of the variance" in text
    assert "half from single items and half from pairs" in text and f"noise has {sigma} times" in text
    assert "not from the paper" in text


def test_a_plan_beats_random_subsets_and_nearly_matches_one_long_search():
    J = Johnson(12, 4)
    error = design.risk(J, trials.chosen_plan(J, 100, 0), [0.5, 0.5], 0.5)
    assert error < min(design.risk(J, J.sample(115, seed), [0.5, 0.5], 0.5) for seed in range(10))
    assert error < 1.05 * design.risk(J, design.choose(J, 100, rng=0), [0.5, 0.5], 0.5)


def test_it_says_when_items_are_missed_or_subsets_repeated(capsys):
    assert plan(n=1) == 0 and "item that never occurs" in said(capsys)
    assert plan(items="ab", k=1, n=6, out="b.csv") == 0
    text = said(capsys)
    assert "Each item occurs 3 times. Repeats of a subset take up 4 rows." in text and "pairs" not in text


@pytest.mark.parametrize("out", ["-plan.csv", "a long name " * 8 + ".csv"], ids=["dash", "long"])
def test_the_last_line_is_a_command_that_reads_the_sheet(out, capsys):
    assert plan(out=out) == 0
    program, *arguments = shlex.split(capsys.readouterr().out.splitlines()[-1])
    assert (program, main(arguments)) == ("subsetlab", 2)
    assert "Fill it in" in capsys.readouterr().err


GIVEN = ["abd", "bce", "cdf", "deg", "aef"]  # the Fano plane, but for b f g and a c g
LAYOUTS = {
    "blank sheet": ["items,response", *(" + ".join(S) + "," for S in GIVEN)],
    "partly filled": ["items,response", "a + b + d,1.5", *(" + ".join(S) + "," for S in GIVEN[1:])],
    "slots": ["drug1,drug2,drug3,y", *(f"{','.join(S)},{i}.5" for i, S in enumerate(GIVEN))],
    "blank slots": ["drug1,drug2,drug3,y", *(f"{','.join(S)}," for S in GIVEN)],
    "indicators": [
        "a,b,c,d,e,f,g,y",
        *(",".join(str(int(name in S)) for name in SEVEN) + f",{i}.5" for i, S in enumerate(GIVEN)),
    ],
    "long": ["team,member,y", *(f"T{i},{name},{i}.5" for i, S in enumerate(GIVEN) for name in S)],
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_new_subsets_complete_those_measured_or_planned(layout, capsys):
    Path("old.csv").write_text("\n".join(LAYOUTS[layout]))
    assert plan("--given=old.csv", n=2) == 0
    assert sorted(cell for cell, _ in rows()) == ["a + c + g", "b + f + g"]
    assert "the 5 given" in said(capsys)


def test_given_rows_of_another_size_are_left_out_with_a_note(capsys):
    Path("old.csv").write_text("items,y\na + b + c,1\na + b,2\n")
    assert plan("--given", "old.csv", "old.csv") == 0
    output = capsys.readouterr()
    assert "Left out 1 row of old.csv whose size is not 3" in output.err and "2 given" in output.out


def test_nothing_is_overwritten_even_if_it_appears_during_the_search(monkeypatch, capsys):
    measurements = "items,response\na + b + c,1\n"
    Path("old.csv").write_text(measurements)
    Path("link.csv").symlink_to("nowhere.csv")
    assert [plan(out="old.csv"), plan("--given=old.csv", out="./old.csv"), plan(out="link.csv")] == [2, 2, 2]
    assert capsys.readouterr().err.count("may hold measurements") == 3

    def search(J, n, *_):
        Path("plan.csv").write_text(measurements)
        return J.sample(n, 0)

    monkeypatch.setattr(trials.choosing, "chosen_plan", search)
    assert plan() == 2
    assert Path("old.csv").read_text() == Path("plan.csv").read_text() == measurements


MANY = [f"x{i}" for i in range(1200)]


@pytest.mark.parametrize(
    ("flags", "arguments", "cause"),
    [
        ([], {"items": ["a,b,c"]}, "at least two names"),
        ([], {"items": "abca"}, "'a' more than once"),
        ([], {"items": ["a", "b", "c", ""]}, "cannot go in a sheet"),
        ([], {"k": 7}, "--k must be an integer from 1 to 6"),
        ([], {"n": 0}, "--n must be"),
        (["--seed=-1"], {}, "--seed must be"),
        (["--sigma=nan"], {}, "--sigma must be"),
        ([], {"n": 10**12}, "above the limit of 5,000"),
        ([], {"items": MANY, "k": 50, "n": 5000}, "steps of search"),
        ([], {"items": MANY, "k": 600}, "at most 1e300"),
        ([], {"out": "no/plan.csv"}, "folder that exists"),
        ([], {"out": "plan.xlsx"}, "should end in .csv"),
        (["--given=none.csv"], {}, "names no file"),
        (["--given=empty.csv"], {}, "--given empty.csv: "),
        (["--given=typo.csv"], {}, "--items lacks: 'B'"),
        (["--given=typo.csv"], {"k": 2}, "no row of 2 items"),
    ],
)
def test_bad_input_gets_one_line_before_any_search(flags, arguments, cause, capsys, monkeypatch):
    Path("empty.csv").touch()
    Path("typo.csv").write_text("items,y\na + B + c,1\na + d + e,2\n")
    monkeypatch.delattr(design, "choose")
    assert plan(*flags, **arguments) == 2
    output = capsys.readouterr()
    assert re.fullmatch("subsetlab: .*\n", output.err) and cause in output.err and output.out == ""
    assert sorted(path.name for path in Path().iterdir()) == ["empty.csv", "typo.csv"]
