"""From the bytes of a CSV, TSV or xlsx file to a grid of text, one row a line of the file."""

import codecs
import csv
import io
import os
import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterator
from contextlib import closing, contextmanager
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from subsetlab import limits
from subsetlab._checks import within
from subsetlab.data.reading._text import Texts, Unclear, each, is_number, quoted, trim

Source = str | os.PathLike[str] | bytes | bytearray | memoryview

_SMALLER = "Save only the rows and columns that you need."
_FORMATS = "Save the table as CSV, TSV or xlsx."
_PACKED = (b"\xd0\xcf\x11\xe0", b"\x1f\x8b", b"BZh9", b"\xfd7zXZ", b"%PDF")
_DELIMITERS = "\t;,|"
_WINDOWS = {0xDC00 + byte: bytes([byte]).decode("cp1252", errors="replace") for byte in range(128, 256)}
_EXCEL_ROWS = 1_048_576


def read_grid(source: Source, sheet: str | None, notes: list[str]) -> tuple[Texts, str]:
    """The cells, trimmed, and the delimiter, which is empty for a workbook."""
    data = _load(source)
    if data.startswith(b"PK\x03\x04"):
        grid, delimiter = _read_sheet(data, sheet, notes), ""
    elif sheet is not None:
        raise ValueError(f"Only an xlsx file has sheets, got sheet={sheet!r} for a text file.")
    else:
        grid, delimiter = _read_text(_as_utf8(data, notes))
    return each(trim, grid), delimiter


def _load(source: Source) -> bytes:
    if isinstance(source, str | os.PathLike):
        with open(os.path.expanduser(source), "rb") as file:
            within(os.fstat(file.fileno()).st_size, limits.MAX_FILE_BYTES, "bytes of file", _SMALLER)
            source = file.read(limits.MAX_FILE_BYTES + 1)  # A pipe does not tell its size.
    elif not isinstance(source, bytes | bytearray | memoryview):
        raise ValueError(f"path must be a path or the bytes of a file, got a {type(source).__name__}.")
    within(len(source), limits.MAX_FILE_BYTES, "bytes of file", _SMALLER)
    return bytes(source)


def _check_shape(rows: int, columns: int) -> None:
    within(columns, limits.MAX_COLUMNS, "columns", "List each row's items in one column instead.")
    within(rows, limits.MAX_ROWS, "rows", _SMALLER)
    within(rows * columns, limits.MAX_TABLE, "cells", _SMALLER)


def _as_utf8(data: bytes, notes: list[str]) -> bytes:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    else:  # Without a mark, UTF-16 shows by its zero bytes.
        even, odd = data[:200:2].count(0), data[1:200:2].count(0)
        encoding = "utf-8-sig" if max(even, odd) < 3 else "utf-16-le" if odd > even else "utf-16-be"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        if encoding != "utf-8-sig":
            raise ValueError(f"The file is damaged, or is not a table. {_FORMATS}") from None
        text = data.decode(encoding, errors="surrogateescape").translate(_WINDOWS)
        notes.append("Read what is not UTF-8 as Windows-1252. If a name looks wrong, save the file as UTF-8.")
    text = text.rstrip("\x00\x1a")
    if data.startswith(_PACKED) or "\x00" in text:
        raise ValueError(f"The file is in a format that subsetlab does not read. {_FORMATS}")
    return text.encode().replace(b"\r\n", b"\n").replace(b"\r", b"\n")


def _delimiter(data: bytes) -> str:
    """The delimiter under which the first lines hold numbers, a header spans them, and widths agree."""
    if stated := re.match(rb'"?sep=([\t;,|])', data):
        return stated[1].decode()
    lines = [line[:100_000].decode(errors="ignore") for line in data[:1_000_000].split(b"\n", 200)[:200]]

    def fit(delimiter: str) -> tuple[bool, bool, int]:
        rows = [next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), []) for line in lines]
        rows = [row for row in rows if len(row) > 1]
        numeric = [any(is_number(cell.strip()) for cell in row[-50:]) for row in rows]
        width, agreeing = (Counter(map(len, rows)).most_common(1) or [(0, 0)])[0]
        rival = re.compile("[" + _DELIMITERS.replace(delimiter, "") + "]")  # A header may hold numbers.
        spanning = ((row, number) for row, number in zip(rows, numeric, strict=True) if len(row) >= width)
        headed = any(not (number and rival.search("".join(row))) for row, number in spanning)
        return any(numeric), headed, agreeing

    return max(_DELIMITERS, key=fit)


def _read_text(data: bytes) -> tuple[Texts, str]:
    if not data.strip():
        return np.empty((0, 0), object), ""
    rows = data.count(b"\n") + 1
    _check_shape(rows, 1)
    delimiter = _delimiter(data)
    mark = delimiter.encode()
    unquoted = re.sub(rb'(?<![^\n%b]) *+"[^"]*+(?:""[^"]*+)*+"' % mark, b"", data) if b'"' in data else data
    width = 1 + max((line.count(mark) for line in io.BytesIO(unquoted)), default=0)
    _check_shape(rows, width)
    try:
        frame = pd.read_csv(
            io.BytesIO(mark * (width - 1) + b" \n" + data),  # A first line of full width admits ragged rows.
            sep=delimiter,
            header=None,
            names=range(width),
            dtype=object,
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
            low_memory=False,
        )
    except pd.errors.ParserError as error:
        cause = str(error).split("error:")[-1].strip()
        raise ValueError(f"The file cannot be split into cells ({cause}). Look for a stray quote.") from None
    return frame.to_numpy()[1:], delimiter


@contextmanager
def _workbook(data: bytes) -> Iterator[Any]:
    """An open workbook. A damaged one can raise anything from the zip, XML and openpyxl layers."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
        within(unpacked, limits.MAX_FILE_BYTES, "bytes once unpacked", _SMALLER)
        with warnings.catch_warnings(action="ignore"):
            options = {"read_only": True, "data_only": True, "keep_links": False}
            with closing(openpyxl.load_workbook(io.BytesIO(data), **options)) as book:
                yield book
    except Exception as error:
        if isinstance(error, Unclear) or "above the limit" in str(error):
            raise
        raise ValueError(f"The file is not a readable xlsx workbook. {_FORMATS}") from error


def _shown(cell: Any) -> str:
    """A cell as typed: 15 and not 15.0, 007 where the format keeps the zeros, a date without midnight."""
    value = cell.value
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        text, style = repr(value).removesuffix(".0"), cell.number_format
        return text.zfill(len(style)) if text.isdigit() and not style.strip("0") else text
    return "" if value is None else str(value).removesuffix(" 00:00:00")


def _rows(page: Any) -> Iterator[list[str]]:
    page.reset_dimensions()  # The size that a sheet declares is often wrong.
    for row in islice(page.iter_rows(), _EXCEL_ROWS):
        end = max((i + 1 for i, cell in enumerate(row) if cell.value is not None), default=0)
        yield [_shown(cell) for cell in row[:end]]


def _read_sheet(data: bytes, sheet: str | None, notes: list[str]) -> Texts:
    with _workbook(data) as book:
        names = [page.title for page in book.worksheets]
        if sheet is None and len(names) > 1:
            visible = [page for page in book.worksheets if page.sheet_state == "visible"]
            tables = [p.title for p in visible if sum(len(r) > 1 for r in islice(_rows(p), 100)) > 1]
            if len(tables) > 1:
                raise Unclear(f"Several sheets hold a table: {quoted(tables)}.", "sheet", tables)
            sheet = (tables or names)[0]
            notes.append(f"Read the sheet {quoted([sheet])}: no other visible sheet holds a table.")
        if sheet is not None and sheet not in names:
            raise Unclear(f"There is no sheet {sheet!r}. The sheets are {quoted(names)}.", "sheet", names)
        rows, width = [], 0
        for row in _rows(book[sheet or names[0]]):
            rows.append(row)
            width = max(width, len(row))
            _check_shape(len(rows), width)
    grid = np.full((len(rows), width), "", object)
    for i, row in enumerate(rows):
        grid[i, : len(row)] = row
    return grid
