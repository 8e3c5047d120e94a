"""What the readers of all formats share: a grid of text, its limits, and how a value becomes text."""

import datetime
from dataclasses import dataclass

import numpy as np

from subsetlab import limits
from subsetlab._checks import within
from subsetlab.data.reading._text import Texts

SMALLER = "Save only the rows and columns that you need."
FORMATS = "Save the table as CSV, TSV or xlsx."


@dataclass(frozen=True, eq=False)
class Grid:
    """Every cell of a file as text, one row a line. Only a text file has a delimiter."""

    texts: Texts
    delimiter: str = ""
    notes: tuple[str, ...] = ()


def check_shape(rows: int, columns: int) -> None:
    """Refuse a table past the limits, before it is built."""
    within(columns, limits.MAX_COLUMNS, "columns", "List each row's items in one column instead.")
    within(rows, limits.MAX_ROWS, "rows", SMALLER)
    within(rows * columns, limits.MAX_TABLE, "cells", SMALLER)


def as_text(value: object) -> str:
    """A value as it would be typed: 15 and not 15.0, a date without midnight, a duration as on a clock."""
    if isinstance(value, bool | np.bool_):
        return str(bool(value))
    if isinstance(value, float | np.floating):
        return str(value).removesuffix(".0")
    if isinstance(value, datetime.timedelta) and value >= datetime.timedelta(0):
        minutes, seconds = divmod(value.total_seconds(), 60)
        hours, minutes = divmod(int(minutes), 60)
        return f"{hours}:{minutes:02}:{seconds:09.6f}".removesuffix(".000000")
    if isinstance(value, datetime.datetime):
        return str(value).removesuffix(" 00:00:00")
    return "" if value is None else str(value)
