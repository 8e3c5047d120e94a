"""Compressed files, and files past the limits."""

import bz2
import gzip
import io
import lzma
import subprocess
import sys
import zipfile

import openpyxl
import pytest

from subsetlab import limits, read_table
from tests.data.reading.tables import (
    SETS,
    listed,
    sets,
    text,
    workbook,
)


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


def zipped(data, *names):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name in names or ("folder/table.csv", "__MACOSX/._table.csv"):
            archive.writestr(name, data)
    return file.getvalue()


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress, zipped])
def test_a_compressed_file_is_read_within_the_limit_or_refused(pack, monkeypatch):
    data = text(listed()).encode()
    assert sets(read_table(pack(data))) == sets(read_table(pack(workbook(a=listed())))) == SETS
    with pytest.raises(ValueError, match=r"damaged|not a readable"):
        read_table(pack(data)[:-30])
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 10_000)
    with pytest.raises(ValueError, match="once unpacked, above the limit"):
        read_table(pack(data + b"\n" * 10_000))


def test_a_zip_file_of_two_tables_is_refused():
    with pytest.raises(ValueError, match=r"one table.*'a.csv', 'b.csv'"):
        read_table(zipped(b"mix,y\na+b,1\n", "a.csv", "b.csv"))
