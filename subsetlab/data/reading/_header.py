"""Finding the header among the first rows of a file."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from subsetlab.data.reading._numbers import is_number, is_numeric
from subsetlab.data.reading._text import is_missing

_UNIT = re.compile(r"""|\([^0-9'"]*\)|\[[^0-9'"]*\]|%""")
_SLIP = re.compile(r"(about|approx|ca?)?\W*([0-9]+[.,][0-9]+|inf(inity)?)\W*|[<>~≈≤≥] ?[0-9]+", re.IGNORECASE)


@dataclass(frozen=True)
class Header:
    """Which rows name the columns. What lies above `first` is a title, and the data follow `last`."""

    first: int
    main: int
    last: int


def find_header(rows: list[list[str]], lines: NDArray[np.int64]) -> Header:
    """A header has words above columns of numbers, and unlike a title it spans the table."""
    header = _Search(rows, lines).header()
    below = header.last + 1
    if below < len(rows) and all(map(_UNIT.fullmatch, rows[below])):
        return Header(header.first, header.main, below)
    return header


def column_names(header: list[list[str]]) -> list[str]:
    """In a header of two rows, the upper one tells apart the names that the lower repeats."""
    names = header[-1]
    if len(header) > 1:
        counts = Counter(names)
        group = ""
        for j, (upper, name) in enumerate(zip(header[0], names, strict=True)):
            group = upper or group
            if not name:
                names[j] = upper
            elif counts[name] > 1:
                names[j] = f"{group} {name}"
    return names


class _Search:
    """The first rows, with those that span the table and the columns that hold numbers."""

    def __init__(self, rows: list[list[str]], lines: NDArray[np.int64]) -> None:
        self.rows = rows
        self.lines = lines
        self.sizes = [sum(map(bool, row)) for row in rows]
        usual_size = sorted(self.sizes)[len(rows) // 2]
        least = max(2, usual_size // 2 + 1)
        self.full = [i for i, size in enumerate(self.sizes) if size >= least]
        lower_half = [rows[i] for i in self.full[len(self.full) // 2 :]]
        self.numeric = [is_numeric(set(column)) for column in zip(*lower_half, strict=True)]

    def header(self) -> Header:
        top = self.full[0] if self.full else 0
        if not any(self.numeric):
            # With no numbers to go by, the header is the first row that names every column but the first.
            complete = (i for i in self.full[:5] if all(self.rows[i][1:]) and not self._like_data(i))
            top = next(complete, top)
            return Header(top, top, top)
        for i in self.full[:5]:
            if self._heads_a_matrix(i):
                return Header(i, i, i)
        two_of_data = (i for i, j in pairwise(self.full) if not self._worded(i) and not self._worded(j))
        start = next(two_of_data, len(self.rows))
        worded = [i for i in self.full if i < start and self._worded(i)]
        labels = [i for i in worded if not self._like_data(i)]
        if labels:
            return self._among_labels([labels[0], *(i for i in labels[1:] if not self._has_a_slip(i))])

        # No row is plainly of labels. The header may yet hold numbers, as when years name the columns.
        widest = max(worded, key=self.sizes.__getitem__, default=top)
        whole = all(text.isdigit() for text in self.rows[widest] if is_number(text))
        if worded or (whole and not all(self.numeric)):
            names_an_item = self._recurs(widest, self.rows[widest + 1 :])
            if not names_an_item or (worded and widest == top):
                return Header(widest, widest, widest)
        raise ValueError(
            f"Line {self.lines[top]} looks like data. Add a header above it that names the columns."
        )

    def _among_labels(self, labels: list[int]) -> Header:
        """The row with the most different names, with a row of groups above it and any labels below."""
        main = max(labels, key=lambda i: (len(set(self.rows[i]) - {""}), i))
        last = main
        while last + 1 in labels:
            last += 1
        names = [text for text in self.rows[main] if text]
        stacked = main > 0 and self.sizes[main - 1] > 1 and len(set(names)) < len(names)
        return Header(main - 1 if stacked else main, main, last)

    def _heads_a_matrix(self, i: int) -> bool:
        """Whether the row's cells come again, in order, down the first column."""
        across = [text for text in self.rows[i][1:] if text]
        down = [row[0] for row in self.rows[i + 1 :]]
        return len(set(across)) > 2 and across == down[: len(across)] and not is_number(self.rows[i][0])

    def _worded(self, i: int) -> bool:
        """Whether the row has a word in a column of numbers."""
        cells = zip(self.rows[i], self.numeric, strict=True)
        return any(numeric and not (is_missing(text) or is_number(text)) for text, numeric in cells)

    def _has_a_slip(self, i: int) -> bool:
        """Whether the row's word in a column of numbers is a mistyped value, such as "about 1.5"."""
        cells = zip(self.rows[i], self.numeric, strict=True)
        return any(numeric and _SLIP.fullmatch(text) for text, numeric in cells)

    def _like_data(self, i: int) -> bool:
        below = [row for row in self.rows[i + 1 :] if row != self.rows[i]]
        return any(map(is_number, self.rows[i])) or self._recurs(i, below)

    def _recurs(self, i: int, below: list[list[str]]) -> bool:
        """Whether the words of some cell of the row come again lower in its column."""
        for j, numeric in enumerate(self.numeric):
            words = set() if numeric else set(re.findall(r"\w+", self.rows[i][j]))
            if words and words <= set(re.findall(r"\w+", " ".join(row[j] for row in below))):
                return True
        return False
