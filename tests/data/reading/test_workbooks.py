"""OpenDocument workbooks. Those of Excel are among the savings in test_read."""

import io
import zipfile

import pytest

from subsetlab import read_table
from subsetlab.data import Unclear
from tests.data.reading.tables import sets


def cell(shown="", value=None, copies=1):
    number = "" if value is None else f' office:value="{value}"'
    paragraph = f"<text:p>{shown}</text:p>" if shown else ""
    return (
        f'<table:table-cell table:number-columns-repeated="{copies}"{number}>{paragraph}</table:table-cell>'
    )


def row(*cells, copies=1):
    return f'<table:table-row table:number-rows-repeated="{copies}">{"".join(cells)}</table:table-row>'


def ods(**sheets):
    spaces = [
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    ]
    tables = [
        f'<table:table table:name="{name}">{"".join(rows)}</table:table>' for name, rows in sheets.items()
    ]
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr(
            "content.xml", f"<office:document {' '.join(spaces)}>{''.join(tables)}</office:document>"
        )
    return file.getvalue()


HEADER = row(cell("p1"), cell("p2"), cell("y"), cell(copies=16_000))


def test_cells_as_an_office_suite_saves_them():
    rows = [
        HEADER,
        row(cell("007", 7), cell("red<text:s/>oak"), cell("1.23", 1.23456), copies=2),
        row(cell(copies=16_384), copies=3),
        row(cell("elm", copies=2), cell("2,5", 2.5)),
        row(cell(copies=16_384), copies=1_048_000),
    ]
    table = read_table(ods(about=[row(cell("Read me"))], data=rows), all_sizes=True)
    assert sets(table) == [("007", "red oak"), ("007", "red oak"), ("elm",)]
    assert (list(table.y), list(table.lines)) == ([1.23456, 1.23456, 2.5], [2, 3, 7])
    with pytest.raises(Unclear, match=r"'May', 'June'.*--sheet"):
        read_table(ods(May=rows, June=rows))


@pytest.mark.parametrize("huge", [row(cell("a"), copies=10**12), row(cell("a", copies=10**12))])
def test_repeats_past_the_limits_are_refused(huge):
    with pytest.raises(ValueError, match="above the limit"):
        read_table(ods(data=[HEADER, huge]))
