"""A sheet of subsets to measure, which `read_table` reads back once its responses are filled in."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterable

__all__ = ["blank_sheet"]

_ORDINARY = re.compile(r"[^\W_]+([ ._-][^\W_]+)*")
"""Words joined by single spaces, dots, hyphens or underscores."""

_MEANINGFUL = re.compile(r".* (x|and|vs?\.?) .*|w(ild)?[ _-]?t(ype)?|\d+[.-]\d+[.-]\d.*", re.IGNORECASE)
"""Ordinary names in which the reader would see a list, the wild type or a date."""

_FORMULA = re.compile(r"""[,;][\s"]*[=+\-@]""")
"""A spreadsheet may split a cell at a comma or a semicolon, and run what follows."""

_STRAIGHT = str.maketrans("‘’“”−", "''\"\"-")
"""A spreadsheet may curl a quote as it is typed, so the reader takes both forms for one."""


def blank_sheet(subsets: Iterable[Iterable[str]]) -> str:
    """CSV text with the columns `items` and `response`: a row for each subset, and no responses yet.

    Names are joined by " + ". If that could be misread, or taken for a formula by a spreadsheet, every
    row is written as a list of quoted names in brackets instead.

    Parameters
    ----------
    subsets : iterable of iterables of str
        The names in each subset, in the order of the rows.

    Returns
    -------
    str
        To be saved as UTF-8. Unless it is all ASCII, it starts with the byte-order mark that Excel needs.

    Examples
    --------
    >>> print(blank_sheet([("NA", "007"), ("007", "vitamin C")]), end="")
    items,response
    NA + 007,
    007 + vitamin C,
    >>> print(blank_sheet([("=A1", "K+")]), end="")
    items,response
    "['=A1', 'K+']",
    """
    rows = [[str(name) for name in subset] for subset in subsets]
    names = dict.fromkeys(name for row in rows for name in row)
    spellings: dict[str, str] = {}
    for name in names:
        _check(name)
        twin = spellings.setdefault(unicodedata.normalize("NFKC", name).translate(_STRAIGHT), name)
        if twin != name:
            raise ValueError(f"The names {twin!r} and {name!r} look the same in a sheet. Change one of them.")
    joinable = all(map(_is_ordinary, names)) and all(len(row) > 1 for row in rows)

    file = io.StringIO()
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(["items", "response"])
    for row in rows:
        writer.writerow([" + ".join(row) if joinable else quoted_list(row), ""])
    text = file.getvalue()
    return text if text.isascii() else "\ufeff" + text


def quoted_list(names: Iterable[str]) -> str:
    """Names as Python writes a list of them, which the reader takes letter for letter."""
    escaped = (name.replace("\\", "\\\\").replace("'", "\\'") for name in names)
    return "[" + ", ".join(f"'{name}'" for name in escaped) + "]"


def _is_ordinary(name: str) -> bool:
    return bool(_ORDINARY.fullmatch(name)) and not _MEANINGFUL.fullmatch(name)


def _check(name: str) -> None:
    """Refuse a name that would not come back from a spreadsheet as it went in."""
    tidy = unicodedata.normalize("NFC", " ".join(name.split()))
    if not name or name != tidy or not name.isprintable():
        raise ValueError(
            f"The name {name!a} cannot go in a sheet: it is empty, or holds a stray space, a loose accent "
            "or an invisible character. Type it again."
        )
    if _FORMULA.search(name):
        raise ValueError(
            f"The name {name!r} cannot go in a sheet: a spreadsheet could take what follows its comma or "
            "semicolon for a formula. Choose another name."
        )
