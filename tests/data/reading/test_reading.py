"""Every way of saving the same measurements must give the same table."""

import csv
import io
import subprocess
import sys
import traceback
import zipfile
from contextlib import suppress
from itertools import combinations
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from subsetlab import limits, read_table
from subsetlab.data import Unclear

NAMES = ["007", "5-FU", "NA", "St. John's wort", "crème", "vitamin C"]
SETS = list(combinations(NAMES, 3))
Y = [round(1.25 + 0.37 * i * (-1) ** i, 2) for i in range(len(SETS))]


def text(rows, delimiter=","):
    width, file = max(map(len, rows)), io.StringIO()
    padded = ([*row, *[""] * (width - len(row))] for row in rows)
    csv.writer(file, delimiter=delimiter, lineterminator="\n").writerows(padded)
    return file.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        page = book.create_sheet(name)
        for row in rows:
            page.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


def sets(table):
    return [tuple(table.X.columns[row]) for row in table.X.to_numpy()]


def listed(mark="+", names=SETS):
    return [["mix", "score"], *([mark.join(row), y] for row, y in zip(names, Y, strict=True))]


def wide(yes, no):
    rows = ([yes(i + j) if name in row else no for j, name in enumerate(NAMES)] for i, row in enumerate(SETS))
    return [[*NAMES, "score"], *([*row, y] for row, y in zip(rows, Y, strict=True))]


def slots(header=("drug1", "drug2", "drug3"), name=str):
    rows = (map(name, row[i % 3 :] + row[: i % 3]) for i, row in enumerate(SETS))
    return [[*header, "score"], *([*row, y] for row, y in zip(rows, Y, strict=True))]


LAYOUTS = {
    **{f"list {mark!r}": listed(mark) for mark in ("+", " + ", ",", ", ", ";", "|", " - ", "/", " & ")},
    "python lists": [["mix", "score"], *([str(list(row)), y] for row, y in zip(SETS, Y, strict=True))],
    "slots": slots(),
    "slots by role": slots(("first", "second", "third")),
    "0/1": wide(lambda _: 1, 0),
    "yes/no": wide(lambda _: "Yes", "no"),
    "ticks": wide(lambda _: "x", ""),
    "doses": wide(lambda i: 0.5 * (i % 4 + 1), 0),
    "tenfold doses": wide(lambda i: 10 ** (i % 3), 0),
    "counts": wide(lambda i: i % 9 + 1, 0),
    "counts and gaps": wide(lambda i: i % 9 + 1, ""),
}


def commas(rows):
    return [
        [str(cell).replace(".", ",") if isinstance(cell, float) else cell for cell in row] for row in rows
    ]


def indexed(rows, name):
    return [[name, *rows[0]], *([i, *row] for i, row in enumerate(rows[1:]))]


SAVINGS = {
    "clean": lambda rows: text(rows).encode(),
    "tabs": lambda rows: text(rows, "\t").encode(),
    "mark": lambda rows: text(rows).encode("utf-8-sig"),
    "utf-16": lambda rows: text(rows, "\t").replace("\n", "\r\n").encode("utf-16"),
    "unmarked utf-16": lambda rows: text(rows).encode("utf-16-be"),
    "windows": lambda rows: text(rows).encode("cp1252"),
    "two encodings": lambda rows: text(rows[:9]).encode("cp1252") + text(rows[9:]).encode(),
    "old mac": lambda rows: text(rows).replace("\n", "\r").encode(),
    "french": lambda rows: text(commas(rows), ";").encode(),
    "quoted commas": lambda rows: text(commas(rows)).encode(),
    "sep line": lambda rows: ("sep=;\n" + text(rows, ";")).encode(),
    "title": lambda rows: ("Screen of 3 March; plate 2\n\n" + text(rows)).encode(),
    "title with a comma": lambda rows: ("Screen, final\n" + text(rows)).encode(),
    "french title": lambda rows: ("Essai 3, mars\n" + text(commas(rows), ";")).encode(),
    "remarks": lambda rows: text(
        [[*r, "redo, cloudy" if i else "notes"] for i, r in enumerate(rows)]
    ).encode(),
    "padded title": lambda rows: text([["Screen"], ["Plate", 3], [], *rows]).encode(),
    "empty rows": lambda rows: text([[], *rows[:4], [], [], *rows[4:], []]).encode(),
    "spaces": lambda rows: text([[f" {cell}\u00a0" for cell in row] for row in rows]).encode(),
    "curly": lambda rows: (text(rows[:-2]) + text(rows[-2:]).replace("'s", "’s")).encode(),
    "loose accents": lambda rows: text(rows).replace("è", "e\u0300", 2).encode(),
    "index": lambda rows: text(indexed(rows, "")).encode(),
    "named index": lambda rows: text(indexed(rows, "sample")).encode(),
    "R row names": lambda rows: text(indexed(rows, ""), "\t")[1:].encode(),
    "header again": lambda rows: text([*rows[:9], rows[0], *rows[9:]]).encode(),
    "footnote": lambda rows: (text(rows) + "\nMeasured twice\n").encode(),
    "xlsx": lambda rows: workbook(about=[["Read me"]], data=[["Screen"], [], *([None, *r] for r in rows)]),
}


@pytest.mark.parametrize("saving", SAVINGS)
def test_every_layout_however_saved_gives_the_same_table(saving):
    for layout, rows in LAYOUTS.items():
        table = read_table(SAVINGS[saving](rows))
        assert (sets(table), list(table.y), table.response) == (SETS, Y, "score"), layout
        assert list(table.X.columns) == NAMES and (table.X.dtypes == "bool").all() and table.weights is None


def test_guesses_and_doses_are_stated():
    notes = " ".join(read_table(text(LAYOUTS["doses"]).encode()).notes)
    assert "Guessed that the items" in notes and "response is 'score'" in notes and "positive value" in notes


@pytest.mark.parametrize("first", [0, 1, 101])
def test_numbers_in_slots_are_names(first):
    table = read_table(text(slots(name=lambda name: NAMES.index(name) + first)).encode())
    assert sets(table) == [tuple(str(NAMES.index(name) + first) for name in row) for row in SETS]


@pytest.mark.parametrize("spell", [str, "'{}'".format, int])
@pytest.mark.parametrize("save", [lambda rows: text(rows).encode(), lambda rows: workbook(data=rows)])
def test_bit_strings_keep_their_leading_zeros(spell, save):
    bits = ["".join("01"[name in row] for name in NAMES) for row in SETS]
    table = read_table(save([["genotype", "y"], *zip(map(spell, bits), Y, strict=True)]))
    assert table.X.to_numpy().tolist() == [[name in row for name in NAMES] for row in SETS]


@pytest.mark.parametrize(
    ("names", "mark"),
    [
        (["2,4-D", "a", "b", "c", "d", "e"], " + "),
        (["2,4-D", "a", "b", "c", "d", "e"], ", "),
        (["K+", "Na", "Na+", "a", "b", "c"], " + "),
        (["CD4+", "CD8+", "NAD+", "a", "b", "c"], ";"),
        (["A 1", "A 2", "A 3", "B 1", "B 2", "B 3"], "+"),
        (["a/b", "c/d", "e", "f", "g", "h"], "|"),
        (list("123456"), ","),
        (list("abcdef"), " "),
        (list("abcdef"), "-"),
        (list("abcdef"), "_"),
    ],
)
def test_names_may_hold_what_could_be_a_separator(names, mark):
    expected = list(combinations(names, 3))
    assert sets(read_table(text(listed(mark, expected)).encode())) == expected


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        ("first,second,y\nz,a,1.5\nz,b,2\nz,c,3\n", ["az", "bz", "cz"]),
        ("p1,p2,p3,y\nn,a,b,1.5\nn,b,c,2\nn,c,a,3\n", ["abn", "bcn", "acn"]),
        ("p1,p2,y\n1,2,1.5\n1,3,2\n2,3,3\nNA,NA,\nNA,4,3.5\nNA,NA,4\n", ["12", "13", "23"]),
        ("a,b,c,Day,y\n1,1,0,0,1.5\n0,1,1,0,2\n1,0,0,1,3\n", ["ab", "bc", "Daya"]),
        ("a,b,c,y\n2,5,0,-12.5\n0,5,7,20\n3,0,0,-1.5\n3,0,2,4\n", ["ab", "bc", "ac"]),
        ("m,y\na，b,1.5\na，c,2\n", ["ab", "ac"]),
    ],
)
def test_no_slot_or_item_is_lost_or_made_up(data, expected):
    table = read_table(data.encode(), k=len(expected[0]))
    assert ["".join(row) for row in sets(table)] == expected


@pytest.mark.parametrize("data", [b"item,y\na,1.5\nb,2\na,3\n", b"a,b,y\n1,0,1.5\n0,1,2\n1,0,3\n"])
def test_single_items_are_guessed_when_nothing_else_is_there(data):
    assert sets(read_table(data)) == [("a",), ("b",), ("a",)]


def test_a_guess_names_the_columns_that_it_passed_over():
    assert "Columns not used: 'well'." in read_table(b"well,mix,y\nA1,a+b,1\nA2,a+c,2\n").notes


def test_curly_quotes_stay_as_typed():
    data = "mix,site,day’s yield\nO’Neil+b,St Mary’s,1\nb+c,Kew,2\n".encode("cp1252")
    table = read_table(data, response="day's yield", where="site=St Mary’s")
    assert (sets(table), table.response) == ([("O’Neil", "b")], "day’s yield")


def test_a_choice_left_open_lists_the_candidates_and_the_flag():
    with pytest.raises(Unclear, match=r"'yield', 'cost'.*--response") as error:
        read_table(b"mix,yield,cost\na+b,1.5,3\na+c,2.5,4\n")
    assert (error.value.argument, error.value.candidates) == ("response", ("yield", "cost"))
    with pytest.raises(Unclear, match=r"'home'.*'away'.*--items"):
        read_table(b"home,away,y\na+b,p;q,1.5\na+c,p;r,2.5\n")
    with pytest.raises(Unclear, match=r"'mid', 'tail'; or 'head', 'mid', 'tail'"):
        read_table(b"head,mid,tail,y\na,e,f,1.5\nb,f,g,2\nc,g,h,3\nd,h,e,4\ne,f,g,5\n")
    book = workbook(May=listed(), June=listed()[:5])
    with pytest.raises(Unclear, match=r"'May', 'June'.*--sheet"):
        read_table(book)
    assert len(read_table(book, sheet="June").y) == 4


MIXED = (
    b"mix,y,w,T\na+b,1,1,07\nb+a+a,2,2,07\na+c,,1,07\nb+c,3,0,07\nz,4,1,07\n,5,1,07\na+q,6,1,7\nb+c,7,3,07\n"
)


def test_every_row_left_out_is_counted():
    table = read_table(MIXED, "mix", "y", "w", {"T": "07"}, k=2)
    assert sets(table) == [("a", "b"), ("a", "b"), ("b", "c")]
    assert (list(table.y), list(table.weights)) == ([1, 2, 7], [1, 2, 3])
    for step in (
        "1 row where 'T'",
        "1 row with no response",
        "1 row with zero",
        "2 rows whose",
        "twice in 1",
    ):
        assert step in " ".join(table.notes)


def test_mixed_sizes_are_counted():
    with pytest.raises(Unclear, match=r"1 row of size 0, 1 row of size 1, 5 rows of size 2.*--k"):
        read_table(MIXED, response="y")


def test_where_compares_text_as_typed():
    assert list(read_table(MIXED, "mix", "y", where="T=7").y) == [6]
    assert len(read_table(MIXED, "mix", "y", where=["T=7", "T=07"], k=2).y) == 5
    assert len(read_table(workbook(data=[["mix", "T", "y"], ["a+b", 15.0, 1]]), where={"T": 15}).y) == 1
    assert sets(read_table(text(slots()).encode(), where="drug1=007")) == [SETS[i] for i in (0, 3, 6, 9)]
    with pytest.raises(ValueError, match=r"no rows where 'T' is '7\.0'"):
        read_table(MIXED, "mix", "y", where="T=7.0")


@pytest.mark.parametrize(
    ("data", "y"),
    [
        ('m,y\na+b,"1,234.5"\na+c,987\n', [1234.5, 987]),
        ('m,y\na+b,"1,234"\na+c,987\n', [1234, 987]),
        ("m;y\na+b;1.234,5\na+c;−2\n", [1234.5, -2]),
        ("m;y\na,b;1,234\na,c;1 000,5\n", [1.234, 1000.5]),
        ("m,y\na+b,12%\na+c,1.5e1 %\n", [12, 15]),
        ("m,y\na+b,n.d.\nc+d,#DIV/0!\na+c,2\nb+c,3\n", [2, 3]),
        ("m,y\n,(mM)\na+c,2\nb+c,3\n", [2, 3]),
        ("m,y\na+b,(2.5)\na+c,3.5-\nb+c,４．５\n", [-2.5, -3.5, 4.5]),
        ("m,600\na+b,0.5\na+c,2\nb+c,3\n", [0.5, 2, 3]),
    ],
)
def test_numbers_as_people_write_them(data, y):
    assert list(read_table(data.encode()).y) == y


def test_a_column_that_is_no_item_is_not_taken_for_one():
    header, *rows = LAYOUTS["0/1"]
    rows = [[*row[:-1], i % 2, max(row[-1], 0)] for i, row in enumerate(rows)]
    table = read_table(text([[*NAMES, "washed", "score"], *rows]).encode(), response="score")
    assert sets(table) == SETS
    assert sets(read_table(text([header, *(row[:-2] + row[-1:] for row in rows)]).encode())) == SETS


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (b"", {}, "no rows"),
        (b"mix,y\n", {}, "no rows"),
        (b"mix,y\na+b,\na+c,NA\n", {}, "no rows"),
        (b"mix,y\na+b,1\n", {"k": 3}, "no rows of size 3"),
        (b"mix,y\na+b,1\n", {"k": 0}, "k must be"),
        (b"mix,y\na+b,1\n", {"items": "mx"}, "no column 'mx'.*'mix', 'y'"),
        (b"mix,y\na+b,1\n", {"items": "y", "response": "y"}, "only one of"),
        (b"mix,y\na+b,1\n", {"where": "mix"}, "COLUMN=VALUE"),
        (b"mix,y\na+b,1\n", {"sheet": "one"}, "Only an xlsx"),
        (b"mix,y,w\na+b,1,-1\n", {"weight": "w"}, "Line 2: a weight"),
        (b"mix,y\na+b,1\na+c,2\n\nb+c,<0.1\n", {}, "Line 5: '<0.1'"),
        (b"mix,y\na+b,1\na+c,2\nb+c,inf\n", {}, "Line 4: 'inf'"),
        (b"mix,y\na+b,1\na+c,1e999\n", {}, "Line 3: '1e999'"),
        (b"mix;y\na+b;1.5\na+c;2,5\n", {}, "Line 3.*decimal comma"),
        (b"mix;y\na+b;1.500\na+c;950\n", {}, "Line 2.*thousands"),
        (b"mix,y\na+b,1,5\na+c,2,5\n", {}, "Line 2 has more cells"),
        (b"a+b,1.5\na+c,2.5\nb+c,3.5\n", {}, "Add a header"),
        (b'mix,y\n"a+b,1\na+c,2\n', {}, "stray quote"),
        (b"a,b,c,y\n1,0,1,2\n0,1,1,3\n1,?,0,4\n", {"items": list("abc")}, r"Line 4: '\?'"),
        (b"g,y\n0011,1\n0101,2\n011,3\n", {}, "Line 4.*length"),
        (b"PK\x03\x04 cut short", {}, "not a readable xlsx"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", {}, "CSV, TSV or xlsx"),
        (7, {}, "path must be"),
    ],
)
def test_what_cannot_be_read_gets_a_message(data, options, message):
    with pytest.raises(ValueError, match=message):
        read_table(data, **options)


@pytest.mark.parametrize(
    "pool", [NAMES, ["E. coli", "S. aureus", "IL-2", "Time", "n", "x"], range(1001, 1007)]
)
def test_a_random_design_is_read_rightly_or_refused(pool):
    rng, read = np.random.default_rng(0), 0
    for _ in range(40):
        names, k = [str(name) for name in rng.permutation(list(pool))], rng.integers(2, 5)
        drawn = [rng.permutation(names)[:k].tolist() for _ in range(rng.integers(10, 30))]
        mark, (yes, no) = rng.choice([" + ", ",", ";", " - "]), [(1, 0), ("yes", "no"), (2.5, 0)][k - 2]
        header, rows = [
            (["mix"], [[mark.join(row)] for row in drawn]),
            ([f"drug {i}" for i in range(k)], drawn),
            (names, [[yes if name in row else no for name in names] for row in drawn]),
        ][rng.integers(3)]
        y = rng.normal(size=len(rows)).round(2).tolist()
        rows = [[*header, "score"], *([*row, value] for row, value in zip(rows, y, strict=True))]
        with suppress(Unclear):
            table = read_table(SAVINGS[rng.choice(list(SAVINGS))](rows))
            assert (sets(table), list(table.y)) == ([tuple(sorted(row)) for row in drawn], y), rows[:3]
            read += 1
    assert read >= 38


def outcome_is_sound(data, **options):
    """A valid table, or an error raised by this package and not by a library beneath it."""
    try:
        table = read_table(data, **options)
    except ValueError as error:
        origin = traceback.extract_tb(error.__traceback__)[-1]
        package = Path(limits.__file__).parent
        return origin.line.startswith("raise") and Path(origin.filename).is_relative_to(package)
    sizes = table.X.sum(axis=1)
    names = list(table.X.columns)
    return sizes.min() == sizes.max() > 0 and np.isfinite(table.y).all() and names == sorted(set(names))


PIECES = [*',;\t|"\n\r +-.01aé²\x00()[]', "NA", "y", "a+b", "1,5", "0011", "yes", "1e9", "\n\n", "٣", "%", ""]
CELLS = st.lists(st.sampled_from(PIECES), max_size=3).map("".join)
OPTIONS = st.fixed_dictionaries(
    {},
    optional={
        "items": st.sampled_from(["mix", "NA", ["drug1", "drug2"], NAMES]),
        "response": st.just("score"),
        "weight": st.sampled_from(["007", "score"]),
        "k": st.integers(1, 3),
        "layout": st.sampled_from(["list", "slots", "indicators", "bits"]),
    },
)


@settings(max_examples=200)
@given(st.lists(st.lists(CELLS, max_size=5), max_size=6), st.sampled_from(",;\t"))
def test_any_text_gives_a_table_or_a_message(rows, delimiter):
    assert outcome_is_sound("\n".join(delimiter.join(row) for row in rows).encode())


@settings(max_examples=200)
@given(st.sampled_from(list(LAYOUTS)), st.sampled_from(list(SAVINGS)), OPTIONS, st.data())
def test_a_damaged_file_gives_a_table_or_a_message(layout, saving, options, draws):
    data = SAVINGS[saving](LAYOUTS[layout])
    for share, cut, piece in draws.draw(
        st.lists(st.tuples(st.floats(0, 1), st.integers(0, 40), CELLS), max_size=4)
    ):
        at = int(share * len(data))
        data = data[:at] + piece.encode() + data[at + cut :]
    assert outcome_is_sound(data, **options)


@pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory is Linux's")
def test_files_past_the_limits_are_refused_in_little_memory(tmp_path):
    with open(tmp_path / "large.csv", "wb") as file:
        file.truncate(10 * limits.MAX_FILE_BYTES)
    (tmp_path / "wide.csv").write_bytes(b"a," * 20_000_000)
    (tmp_path / "long.csv").write_bytes(b"a,b" + b"\n" * 20_000_000 + b"1,2")
    (tmp_path / "ragged.csv").write_bytes(b"a,1\n" * 100_000 + b"," * 10_000)
    (tmp_path / "items.csv").write_text("mix,y\n" + "".join(f"a{i}+b{i},{i}.5\n" for i in range(30_000)))
    (tmp_path / "bits.csv").write_text("g,y\n" + "1" * 500_000 + ",1.5\n" + "101,2.5\n" * 5_000)
    with (
        zipfile.ZipFile(tmp_path / "packed.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/sharedStrings.xml", "w") as member,
    ):
        for _ in range(limits.MAX_FILE_BYTES // 10**6 + 1):
            member.write(bytes(10**6))
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1000000"] = 1
    book.save(tmp_path / "corner.xlsx")
    script = """
import pathlib, resource, sys, openpyxl
from subsetlab import read_table
used = int(pathlib.Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 400_000_000,) * 2)
for path in pathlib.Path(sys.argv[1]).iterdir():
    try:
        read_table(path)
    except ValueError as error:
        print(path.name, error)
"""
    run = subprocess.run([sys.executable, "-c", script, tmp_path], capture_output=True, text=True)
    assert run.stdout.count("above the limit") == 8, run.stdout + run.stderr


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
