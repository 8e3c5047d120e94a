"""Small tables for the tests of the reader, and ways to save them."""

import csv
import io
from itertools import combinations

import openpyxl

from subsetlab import read_table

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


MIXED = (
    b"mix,y,w,T\na+b,1,1,07\nb+a+a,2,2,07\na+c,,1,07\nb+c,3,0,07\nz,4,1,07\n,5,1,07\na+q,6,1,7\nb+c,7,3,07\n"
)


TREES = ["alder", "beech", "larch", "maple", "oak", "pine"]
PAIRS = list(combinations(TREES, 2))
SCORES = [round(10.5 + 0.7 * i * (-1) ** i, 1) for i in range(len(PAIRS))]


def pair_rows():
    return [["tree1", "tree2", "growth"], *([*pair, y] for pair, y in zip(PAIRS, SCORES, strict=True))]


def read(rows, **arguments):
    return read_table(text(rows).encode(), **arguments)


def said(table):
    return " ".join(table.notes)
