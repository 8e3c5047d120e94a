"""From a file or a DataFrame to named columns of text."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from subsetlab.data.reading._files import read_grid, refuse_sheet, unpack
from subsetlab.data.reading._frames import PARQUET, frame_texts, read_parquet
from subsetlab.data.reading._grid import Grid
from subsetlab.data.reading._header import column_names, find_header
from subsetlab.data.reading._numbers import is_number
from subsetlab.data.reading._text import Texts, Unclear, counted, each, plain, quoted, trim

_SAMPLE = 200
"""The header is sought among this many rows."""


@dataclass(frozen=True, eq=False)
class Cells:
    """The rows under the header, as text, with the line of the file that each came from."""

    columns: dict[str, Texts]
    lines: NDArray[np.int64]
    delimiter: str
    notes: tuple[str, ...]

    def rows(self, keep: NDArray[np.bool_] | NDArray[np.intp] | slice) -> "Cells":
        columns = {name: texts[keep] for name, texts in self.columns.items()}
        return replace(self, columns=columns, lines=self.lines[keep])

    def noting(self, *notes: str) -> "Cells":
        return replace(self, notes=(*self.notes, *notes))

    def block(self, names: Sequence[str]) -> Texts:
        """These columns, side by side."""
        return np.column_stack([self.columns[name] for name in names])

    def match(self, name: object) -> str | None:
        """The column that the user means by `name`, whatever its case and spacing, if there is one."""
        typed = _one_line(str(name))
        if typed in self.columns:
            return typed
        alike = [column for column in self.columns if plain(column).casefold() == plain(typed).casefold()]
        return alike[0] if len(alike) == 1 else None

    def find(self, name: object, argument: str) -> str:
        """The same as `match`, for a name that was given as `argument` and has to be there."""
        column = self.match(name)
        if column is None:
            problem = f"There is no column {quoted([str(name)])}. The columns are {quoted(self.columns, 40)}."
            raise Unclear(problem, argument, list(self.columns))
        return column


def read_cells(source: bytes | pd.DataFrame, sheet: str | None = None) -> Cells:
    """The named columns of a DataFrame, or of the file that has these bytes."""
    if not isinstance(source, pd.DataFrame):
        data = unpack(source)
        if not (data.startswith(PARQUET) and b"\x00" in data):
            return _from_grid(read_grid(data, sheet))
        source = read_parquet(data)
    refuse_sheet(sheet)
    names, texts = frame_texts(source)
    if not texts.size:
        raise ValueError("The table has no rows of data.")
    notes: list[str] = []
    columns = _named(names, np.arange(len(names)) + 1, each(trim, texts), notes)
    return Cells(columns, np.arange(len(texts)) + 2, "", tuple(notes))


def _one_line(name: str) -> str:
    return " ".join(trim(name).split())


def _from_grid(grid: Grid) -> Cells:
    texts = each(trim, grid.texts)
    filled = texts != ""
    lines = np.flatnonzero(filled.any(axis=1)) + 1
    positions = np.flatnonzero(filled.any(axis=0)) + 1
    texts = texts[np.ix_(lines - 1, positions - 1)]
    if len(texts) < 2:
        raise ValueError("The file has no rows of data under a header.")
    if len(positions) < 2:
        raise ValueError(
            "The file has one column, so no rows with both items and a response. "
            "Separate the columns by commas, semicolons or tabs."
        )

    notes = list(grid.notes)
    header = find_header(texts[:_SAMPLE].tolist(), lines)
    skipped = header.first + header.last - header.main
    if skipped:
        notes.append(
            f"The header is line {lines[header.main]}: skipped {counted(skipped, 'line')} of titles."
        )
    is_data = np.arange(len(texts)) > header.last
    repeats = is_data & (texts == texts[header.main]).all(axis=1)
    if repeats.any():
        notes.append(f"Left out {counted(repeats.sum())} repeating the header.")
    body = texts[is_data & ~repeats]
    lines = lines[is_data & ~repeats]
    if not len(body):
        raise ValueError("The file has no rows of data under its header.")

    names = column_names(texts[header.first : header.main + 1].tolist())
    if grid.delimiter and not names[-1]:
        names = _mend_short_header(names, body, lines, grid.delimiter)
    columns = _named(names, positions, body, notes)
    return Cells(columns, lines, grid.delimiter, tuple(notes))


def _mend_short_header(names: list[str], body: Texts, lines: NDArray[np.int64], delimiter: str) -> list[str]:
    """Rows run past the header if R wrote their names with no cell above, or if a cell was split."""
    spills = body[:, -1] != ""
    first = body[:, 0]
    like_row_names = "".join(first).isdigit() or delimiter == " " or names[:-1] == list(first)
    if spills.mean() > 0.5 and like_row_names and len(set(first)) == len(first):
        return ["", *names[:-1]]
    splits_numbers = delimiter == "," and any(map(is_number, body[spills, -1][:_SAMPLE]))
    if splits_numbers or (delimiter == " " and spills.any()):
        mark = "comma" if delimiter == "," else "space"
        raise ValueError(
            f"Line {lines[spills][0]} has more cells than the header has names. "
            f"Name every column, and put quotes round any cell that holds a {mark}."
        )
    return names


def _named(names: list[str], positions: NDArray[np.intp], body: Texts, notes: list[str]) -> dict[str, Texts]:
    """Each column under a name of its own. One that has no name, or an earlier one's, gets its position."""
    names = [_one_line(name) for name in names]
    columns: dict[str, Texts] = {}
    for name, position, texts in zip(names, positions, body.T, strict=True):
        if name or (texts != "").any():
            while name in columns or not name:
                name = f"{name} (column {position})".lstrip()
            columns[name] = texts
    twice = [name for name, count in Counter(names).items() if name and count > 1]
    if twice:
        notes.append(f"Several columns are called {quoted(twice)}: the later ones carry their position.")
    return columns
