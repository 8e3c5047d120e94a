"""Text files: their encoding, their delimiter, and their cells."""

import codecs
import csv
import io
import re
from collections import Counter
from typing import NamedTuple

import numpy as np
import pandas as pd

from subsetlab.data.reading._grid import FORMATS, Grid, check_shape
from subsetlab.data.reading._numbers import is_number
from subsetlab.data.reading._text import Texts

_DELIMITERS = "\t;,|"
_FOREIGN = (b"\xd0\xcf\x11\xe0", b"\x1f\x8b", b"BZh9", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd", b"%PDF")
"""How these begin: an old Excel file, a file that was compressed twice, Zstandard, and PDF."""

_WINDOWS = {0xDC00 + byte: bytes([byte]).decode("cp1252", errors="replace") for byte in range(128, 256)}
_R_HEADER = re.compile(r'"[^"]*"( "[^"]*")+')
_SAMPLE = 200
"""The delimiter is chosen on this many lines."""


def read_delimited(data: bytes) -> Grid:
    """The cells of a text file, whose columns are set apart by commas, semicolons, tabs, bars or spaces."""
    notes: list[str] = []
    data = _as_utf8(data, notes)
    if not data.strip():
        return Grid(np.empty((0, 0), object))
    check_shape(data.count(b"\n") + 1, 1)
    delimiter = _delimiter(data)
    return Grid(_split(data, delimiter), delimiter, tuple(notes))


def _encoding(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    # Without a mark, UTF-16 shows by its zero bytes.
    even_zeros = data[:200:2].count(0)
    odd_zeros = data[1:200:2].count(0)
    if max(even_zeros, odd_zeros) < 3:
        return "utf-8-sig"
    return "utf-16-le" if odd_zeros > even_zeros else "utf-16-be"


def _as_utf8(data: bytes, notes: list[str]) -> bytes:
    foreign = ValueError(f"The file is in a format that subsetlab does not read. {FORMATS}")
    if data.startswith(_FOREIGN):
        raise foreign
    encoding = _encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        if encoding != "utf-8-sig":
            raise ValueError(f"The file is damaged, or is not a table. {FORMATS}") from None
        text = data.decode(encoding, errors="surrogateescape").translate(_WINDOWS)
        notes.append("Read what is not UTF-8 as Windows-1252. If a name looks wrong, save the file as UTF-8.")
    text = text.rstrip("\x00\x1a")
    if "\x00" in text:
        raise foreign
    return text.encode().replace(b"\r\n", b"\n").replace(b"\r", b"\n")


class _Fit(NamedTuple):
    """How well a delimiter splits the first lines. Fits are compared field by field."""

    splits_all_alike: bool
    has_numbers: bool
    has_header: bool
    agreeing: int
    """The number of lines that have the commonest width."""


def _cells(line: str, delimiter: str) -> list[str]:
    return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])


def _fit(lines: list[str], delimiter: str) -> _Fit:
    rows = [_cells(line, delimiter) for line in lines]
    rows = [row for row in rows if len(row) > 1]
    if not rows:
        return _Fit(splits_all_alike=False, has_numbers=False, has_header=False, agreeing=0)
    numeric = [any(is_number(cell.strip()) for cell in row[-50:]) for row in rows]
    width, agreeing = Counter(map(len, rows)).most_common(1)[0]
    rival = re.compile("[" + _DELIMITERS.replace(delimiter, "") + "]")  # A header may hold numbers.
    has_header = any(
        len(row) >= width and not (has_number and rival.search("".join(row)))
        for row, has_number in zip(rows, numeric, strict=True)
    )
    return _Fit(agreeing == len(lines), any(numeric), has_header, agreeing)


def _delimiter(data: bytes) -> str:
    """The delimiter under which the first lines hold numbers, a header spans them, and widths agree."""
    stated = re.match(rb'"?sep=([\t;,|])', data)
    if stated:
        return stated[1].decode()
    head = data[:1_000_000].split(b"\n", _SAMPLE)[:_SAMPLE]
    lines = [line[:100_000].decode(errors="ignore") for line in head if line.strip()]
    fits = {delimiter: _fit(lines, delimiter) for delimiter in _DELIMITERS}
    best = max(fits, key=fits.__getitem__)
    return " " if lines and _is_spaced(lines, best, fits[best]) else best


def _is_spaced(lines: list[str], rival: str, rival_fit: _Fit) -> bool:
    """Whether spaces set the columns apart. Names hold spaces too, so this is the last resort."""
    if any(_R_HEADER.fullmatch(line.strip()) for line in lines[:5]):
        return True
    splits_most = 2 * rival_fit.agreeing > len(lines)
    if (rival_fit.has_numbers and rival_fit.has_header) or (splits_most and rival in lines[0]):
        return False
    widths = [len(_cells(line.strip(), " ")) for line in lines]
    width, agreeing = Counter(widths).most_common(1)[0]
    return width > 1 and 2 * agreeing >= len(lines) and widths[0] >= width - 1 and rival not in lines[0]


def _width(data: bytes, delimiter: str) -> int:
    """The most cells on any line."""
    mark = delimiter.encode()
    if b'"' in data:
        data = re.sub(rb'(?<![^\n%b]) *+"[^"]*+(?:""[^"]*+)*+"' % mark, b"q", data)
    if delimiter == " ":
        data = re.sub(rb"[ \t]+", b" ", data)
    return 1 + max(line.count(mark) for line in io.BytesIO(data))


def _split(data: bytes, delimiter: str) -> Texts:
    width = _width(data, delimiter)
    check_shape(data.count(b"\n") + 1, width)
    full_line = delimiter.join("x" * width).encode() + b"\n"  # It makes pandas admit ragged rows.
    try:
        frame = pd.read_csv(
            io.BytesIO(full_line + data),
            sep=r"\s+" if delimiter == " " else delimiter,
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
    return frame.to_numpy()[1:]
