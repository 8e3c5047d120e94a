"""Workbooks, xlsx and ods: which sheet holds the table, and its cells.

Both are read a row at a time, because a file of a few kilobytes can claim billions of cells.
"""

import io
import warnings
import zipfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing
from dataclasses import dataclass
from functools import partial
from itertools import islice, repeat
from typing import Any
from xml.etree.ElementTree import Element, iterparse

import numpy as np

from subsetlab import limits
from subsetlab._checks import within
from subsetlab.data.reading._grid import FORMATS, SMALLER, Grid, as_text, check_shape
from subsetlab.data.reading._text import Texts, Unclear, quoted

_EXCEL_ROWS = 1_048_576
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"


@dataclass(frozen=True)
class _Sheet:
    rows: Callable[[], Iterator[list[str]]]
    visible: bool = True

    def holds_a_table(self) -> bool:
        return self.visible and sum(len(row) > 1 for row in islice(self.rows(), 100)) > 1


def is_workbook(data: bytes) -> bool:
    """Whether a zip file is a workbook. One that cannot be opened is taken for a damaged workbook."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return any(name.endswith(".xml") for name in archive.namelist())
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        return True


def read_workbook(data: bytes, sheet: str | None) -> Grid:
    """The cells of the sheet named, or of the only one that holds a table."""
    try:
        with ExitStack() as stack, warnings.catch_warnings(action="ignore"):
            archive = stack.enter_context(zipfile.ZipFile(io.BytesIO(data)))
            unpacked = sum(member.file_size for member in archive.infolist())
            within(unpacked, limits.MAX_FILE_BYTES, "bytes once unpacked", SMALLER)
            sheets = (
                _ods_sheets(archive) if "content.xml" in archive.namelist() else _xlsx_sheets(data, stack)
            )
            notes: list[str] = []
            chosen = _choose(sheets, sheet, notes)
            return Grid(_gather(chosen.rows()), notes=tuple(notes))
    except Exception as error:  # A damaged file can raise anything from the zip, XML and openpyxl layers.
        if isinstance(error, Unclear) or "above the limit" in str(error):
            raise
        raise ValueError(f"The file is not a readable xlsx or ods workbook. {FORMATS}") from error


def _choose(sheets: dict[str, _Sheet], wanted: str | None, notes: list[str]) -> _Sheet:
    names = list(sheets)
    if wanted is not None:
        if wanted not in sheets:
            raise Unclear(f"There is no sheet {wanted!r}. The sheets are {quoted(names)}.", "sheet", names)
        return sheets[wanted]
    if len(names) == 1:
        return sheets[names[0]]
    tables = [name for name in names if sheets[name].holds_a_table()]
    if len(tables) > 1:
        raise Unclear(f"Several sheets hold a table: {quoted(tables)}.", "sheet", tables)
    name = (tables or names)[0]
    notes.append(f"Read the sheet {quoted([name])}: no other visible sheet holds a table.")
    return sheets[name]


def _gather(source: Iterator[list[str]]) -> Texts:
    rows = []
    width = 0
    for row in source:
        rows.append(row)
        width = max(width, len(row))
        check_shape(len(rows), width)
    grid = np.full((len(rows), width), "", object)
    for i, row in enumerate(rows):
        grid[i, : len(row)] = row
    return grid


def _xlsx_sheets(data: bytes, stack: ExitStack) -> dict[str, _Sheet]:
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
    stack.enter_context(closing(book))
    return {
        page.title: _Sheet(partial(_xlsx_rows, page), page.sheet_state == "visible")
        for page in book.worksheets
    }


def _xlsx_rows(page: Any) -> Iterator[list[str]]:
    page.reset_dimensions()  # The size that a sheet declares is often wrong.
    for row in islice(page.iter_rows(), _EXCEL_ROWS):
        end = max((i + 1 for i, cell in enumerate(row) if cell.value is not None), default=0)
        yield [_xlsx_text(cell) for cell in row[:end]]


def _xlsx_text(cell: Any) -> str:
    """A cell as the sheet shows it: TRUE in capitals, and 007 where the format keeps the zeros."""
    text = as_text(cell.value)
    if isinstance(cell.value, bool):
        return text.upper()
    if isinstance(cell.value, int | float) and text.isdigit() and not cell.number_format.strip("0"):
        return text.zfill(len(cell.number_format))
    return text


def _ods_sheets(archive: zipfile.ZipFile) -> dict[str, _Sheet]:
    names = dict.fromkeys(name for name, _ in _ods_elements(archive))
    return {name: _Sheet(partial(_ods_rows, archive, name)) for name in names}


def _ods_elements(archive: zipfile.ZipFile) -> Iterator[tuple[str, Element]]:
    """Each row of each sheet, with the sheet's name. A row is dropped from memory once it has been seen."""
    name = ""
    with archive.open("content.xml") as content:
        for event, element in iterparse(content, ("start", "end")):
            if event == "start" and element.tag == _TABLE + "table":
                name = element.get(_TABLE + "name", "")
            elif event == "end" and element.tag == _TABLE + "table-row":
                yield name, element
                element.clear()


def _ods_rows(archive: zipfile.ZipFile, sheet: str) -> Iterator[list[str]]:
    """The rows of one sheet. The empty ones that pad it to a million are never made."""
    blank = 0
    for name, element in _ods_elements(archive):
        if name != sheet:
            continue
        row = _ods_row(element)
        copies = int(element.get(_TABLE + "number-rows-repeated", 1))
        if not row:
            blank += copies
            continue
        check_shape(blank + copies, len(row))
        yield from repeat([], blank)
        yield from repeat(row, copies)
        blank = 0


def _ods_row(element: Element) -> list[str]:
    row: list[str] = []
    blank = 0
    for cell in element:
        text = _ods_text(cell)
        copies = int(cell.get(_TABLE + "number-columns-repeated", 1))
        if not text:
            blank += copies
            continue
        check_shape(1, len(row) + blank + copies)
        row += [""] * blank + [text] * copies
        blank = 0
    return row


def _ods_text(cell: Element) -> str:
    """A number in full, whatever digits the sheet shows of it, and anything else as shown."""
    for gap in cell.iter():
        if gap.tag in (_TEXT + "s", _TEXT + "tab", _TEXT + "line-break"):
            gap.text = " "
    shown = "\n".join("".join(paragraph.itertext()) for paragraph in cell.findall(_TEXT + "p"))
    number = cell.get(_OFFICE + "value")
    if number is None:
        return cell.get(_OFFICE + "time-value") or shown or cell.get(_OFFICE + "boolean-value", "")
    keeps_zeros = shown.isascii() and shown.isdigit() and float(shown) == float(number)
    return shown if keeps_zeros else as_text(float(number))
