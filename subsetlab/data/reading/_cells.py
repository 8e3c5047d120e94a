"""From a grid of text to named columns: find the header, and drop what is not data."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from subsetlab.data.reading._files import Source, read_grid
from subsetlab.data.reading._text import (
    Texts,
    Unclear,
    counted,
    is_missing,
    is_number,
    is_numeric,
    plain,
    quoted,
    trim,
)

_SAMPLE = 200
"""The header is sought among this many rows."""


@dataclass(frozen=True, eq=False)
class Cells:
    """The rows under the header, as text, with the line of the file that each came from."""

    columns: dict[str, Texts]
    lines: NDArray[np.int64]
    delimiter: str
    notes: tuple[str, ...]

    def rows(self, keep: NDArray[np.bool_] | slice) -> "Cells":
        columns = {name: texts[keep] for name, texts in self.columns.items()}
        return replace(self, columns=columns, lines=self.lines[keep])

    def block(self, names: list[str]) -> Texts:
        return np.column_stack([self.columns[name] for name in names])

    def find(self, name: object, argument: str) -> str:
        """The column that the user means by `name`, whatever its case and spacing."""
        typed = " ".join(trim(str(name)).split())
        if typed in self.columns:
            return typed
        alike = [column for column in self.columns if plain(column).casefold() == plain(typed).casefold()]
        if len(alike) == 1:
            return alike[0]
        problem = f"There is no column {quoted([typed])}. The columns are {quoted(self.columns, 40)}."
        raise Unclear(problem, argument, list(self.columns))


def read_cells(source: Source, sheet: str | None = None) -> Cells:
    notes: list[str] = []
    grid, delimiter = read_grid(source, sheet, notes)
    filled = grid != ""
    lines = np.flatnonzero(filled.any(axis=1)) + 1
    positions = np.flatnonzero(filled.any(axis=0)) + 1
    grid = grid[np.ix_(lines - 1, positions - 1)]
    if len(grid) < 2:
        raise ValueError("The file has no rows of data under a header.")
    if len(positions) < 2:
        raise ValueError(
            "The file has one column, so no rows with both items and a response. "
            "Separate the columns by commas, semicolons or tabs."
        )
    first, header, last = _find_header(grid[:_SAMPLE].tolist(), lines)
    names = _names(grid[first : header + 1].tolist())
    if last + 1 < len(grid) and all(re.fullmatch(r"|\(\D*\)|\[\D*\]|%", text) for text in grid[last + 1]):
        last += 1  # A row of units.
    if skipped := first + last - header:
        notes.append(f"The header is line {lines[header]}: skipped {counted(skipped, 'line')} of titles.")
    body, lines = grid[last + 1 :], lines[last + 1 :]
    if (repeats := (body == grid[header]).all(axis=1)).any():
        notes.append(f"Left out {counted(repeats.sum())} repeating the header.")
        body, lines = body[~repeats], lines[~repeats]
    if not len(body):
        raise ValueError("The file has no rows of data under its header.")
    if delimiter and not names[-1] and (spills := body[:, -1] != "").any():
        if spills.mean() > 0.5 and "".join(body[:, 0]).isdigit() and len(set(body[:, 0])) == len(body):
            names = ["", *names[:-1]]  # R writes row numbers with no cell for them in the header.
        elif delimiter == "," and any(map(is_number, body[spills, -1][:_SAMPLE])):
            raise ValueError(
                f"Line {lines[spills][0]} has more cells than the header has names. "
                "Name every column, and put quotes round any cell that holds a comma."
            )
    columns: dict[str, Texts] = {}
    for name, position, texts in zip(names, positions, body.T, strict=True):
        if name or (texts != "").any():
            while name in columns or not name:
                name = f"{name} (column {position})".lstrip()
            columns[name] = texts
    if twice := [name for name, count in Counter(names).items() if name and count > 1]:
        notes.append(f"Several columns are called {quoted(twice)}: the later ones carry their position.")
    return Cells(columns, lines, delimiter, tuple(notes))


def _find_header(rows: list[list[str]], lines: NDArray[np.int64]) -> tuple[int, int, int]:
    """The header's first row, its main row, and the last row before the data.

    A header has words above columns of numbers, and unlike a title it spans the table.
    """
    sizes = [sum(map(bool, row)) for row in rows]
    least = max(2, sorted(sizes)[len(sizes) // 2] // 2 + 1)
    full = [i for i, size in enumerate(sizes) if size >= least]
    lower = [rows[i] for i in full[len(full) // 2 :]]
    numeric = [is_numeric(set(column)) for column in zip(*lower, strict=True)]

    def worded(i: int) -> bool:
        cells = zip(rows[i], numeric, strict=True)
        return any(number and not (is_missing(text) or is_number(text)) for text, number in cells)

    def like_data(i: int) -> bool:
        """Whether the row has a number, or a word that comes again lower in its column."""
        below = [row for row in rows[i + 1 :] if row != rows[i]]
        return any(map(is_number, rows[i])) or any(recurs(rows[i][j], below, j) for j in range(len(numeric)))

    def recurs(text: str, below: list[list[str]], j: int) -> bool:
        words = set() if numeric[j] else set(re.findall(r"\w+", text))
        return bool(words) and words <= set(re.findall(r"\w+", " ".join(row[j] for row in below)))

    if not any(numeric):
        top = (full or [0])[0]
        return top, top, top
    start = next((i for i, j in pairwise(full) if not worded(i) and not worded(j)), len(rows))
    above = [i for i in full if i < start and worded(i)]
    if labels := [i for i in above if not like_data(i)]:
        header = max(labels, key=lambda i: (len(set(rows[i]) - {""}), i))
        run = header
        while run + 1 in labels:
            run += 1
        named = [text for text in rows[header] if text]
        stacked = header > 0 and sizes[header - 1] > 1 and len(set(named)) < len(named)
        return header - stacked, header, run
    top = max(above, key=lambda i: sizes[i]) if above else full[0]
    whole = all(text.isdigit() for text in rows[top] if is_number(text))  # Columns named by years, say.
    if above or (whole and not all(numeric)):
        named_by_item = any(recurs(text, rows[top + 1 :], j) for j, text in enumerate(rows[top]))
        if not named_by_item or (above and top == full[0]):
            return top, top, top
    raise ValueError(f"Line {lines[full[0]]} looks like data. Add a header above it that names the columns.")


def _names(header: list[list[str]]) -> list[str]:
    """Column names. In a header of two rows, the upper one tells apart the names that the lower repeats."""
    names = header[-1]
    if len(header) > 1:
        counts, group = Counter(names), ""
        for j, (upper, name) in enumerate(zip(header[0], names, strict=True)):
            group = upper or group
            names[j] = upper if not name else f"{group} {name}" if counts[name] > 1 else name
    return [" ".join(name.split()) for name in names]
