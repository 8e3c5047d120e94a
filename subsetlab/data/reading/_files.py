"""From a file to a grid of text, one row a line of the file. The format is told by the first bytes."""

import bz2
import gzip
import io
import lzma
import os
import zipfile
import zlib
from typing import IO, Any

from subsetlab import limits
from subsetlab._checks import within
from subsetlab.data.reading._delimited import read_delimited
from subsetlab.data.reading._grid import FORMATS, SMALLER, Grid
from subsetlab.data.reading._text import quoted
from subsetlab.data.reading._workbooks import is_workbook, read_workbook

Source = str | os.PathLike[str] | bytes | bytearray | memoryview

_ZIP = b"PK\x03\x04"
_COMPRESSORS: dict[tuple[bytes, ...], Any] = {
    (b"\x1f\x8b",): gzip,
    tuple(b"BZh%d1AY" % level for level in range(1, 10)): bz2,
    (b"\xfd7zXZ",): lzma,
}
_DAMAGE = (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, RuntimeError, UnicodeError)
"""What unpacking raises on a file that is cut short, corrupt or locked by a password."""

_CHUNK = 1 << 20


def load(source: Source) -> bytes:
    """The bytes of a file, if it is within the limit."""
    if isinstance(source, str | os.PathLike):
        with open(os.path.expanduser(source), "rb") as file:
            within(os.fstat(file.fileno()).st_size, limits.MAX_FILE_BYTES, "bytes of file", SMALLER)
            return _read_to_limit(file, "bytes of file")  # A pipe does not tell its size.
    if not isinstance(source, bytes | bytearray | memoryview):
        kind = type(source).__name__
        raise ValueError(f"path must be a path, the bytes of a file or a pandas DataFrame, got a {kind}.")
    within(len(source), limits.MAX_FILE_BYTES, "bytes of file", SMALLER)
    return bytes(source)


def unpack(data: bytes) -> bytes:
    """What a gzip, bzip2, xz or zip file holds. Any other file comes back as it is."""
    try:
        for signatures, module in _COMPRESSORS.items():
            if data.startswith(signatures):
                with module.open(io.BytesIO(data)) as file:
                    return _read_to_limit(file, "bytes or more once unpacked")
        if data.startswith(_ZIP) and not is_workbook(data):
            return _only_member(data)
    except _DAMAGE as error:
        raise ValueError(f"The compressed file is damaged, cut short or locked. {FORMATS}") from error
    return data


def read_grid(data: bytes, sheet: str | None) -> Grid:
    """The cells of a workbook or of a text file."""
    if data.startswith(_ZIP):
        return read_workbook(data, sheet)
    refuse_sheet(sheet)
    return read_delimited(data)


def refuse_sheet(sheet: str | None) -> None:
    if sheet is not None:
        raise ValueError(f"Only an xlsx or ods file has sheets, got sheet={sheet!r} for another table.")


def _only_member(data: bytes) -> bytes:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        files = [member.filename for member in archive.infolist() if not member.is_dir()]
        files = [name for name in files if not os.path.basename(name).startswith(".")]  # macOS adds these.
        if len(files) != 1:
            raise ValueError(f"A zip file must hold one table, and this holds {quoted(files) or 'none'}.")
        member = archive.getinfo(files[0])
        within(member.file_size, limits.MAX_FILE_BYTES, "bytes once unpacked", SMALLER)
        with archive.open(member) as file:
            return _read_to_limit(file, "bytes or more once unpacked")


def _read_to_limit(file: IO[bytes], what: str) -> bytes:
    content = io.BytesIO()
    while chunk := file.read(_CHUNK):
        within(content.tell() + len(chunk), limits.MAX_FILE_BYTES, what, SMALLER)
        content.write(chunk)
    return content.getvalue()
