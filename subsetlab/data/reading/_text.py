"""The text in cells: which of it is a number, which is missing, and how a message quotes it."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Texts = NDArray[np.object_]

_MISSING = re.compile(r"|[-–—.?]+|n[./]?[ad]\.?|<na>|nan|null|none|missing|#[\w/]+[!?]?", re.IGNORECASE)
_INVISIBLE = re.compile(r"\x1b\[[0-9;]*m|[\u200b\ufeff\x00-\x08\x0e-\x1b\x7f-\x84\x86-\x9f]")
_PLAINER = str.maketrans("‘’“”−０１２３４５６７８９．，＋－", "''\"\"-0123456789.,+-")
_UNIT = re.compile(r"\s*[%$€£¥]\s*")
_STYLE = r"[-+]?(?:(?:[0-9]+|[1-9][0-9]{0,2}(?:[%s '][0-9]{3})+)(?:%s[0-9]*)?|%s[0-9]+)(?:[eE][-+]?[0-9]+)?"
_POINT = re.compile(_STYLE % (",", r"\.", r"\."))  # 1,234.5
_COMMA = re.compile(_STYLE % (".", ",", ","))  # 1.234,5


class Unclear(ValueError):
    """The table has several readings, or none: `argument` has to say which. `candidates` are the choices."""

    def __init__(self, problem: str, argument: str = "", candidates: Sequence[Any] = ()) -> None:
        super().__init__(f"{problem} Choose with --{argument}.")
        self.problem, self.argument, self.candidates = problem, argument, tuple(candidates)


def each(function: Callable[[str], Any], texts: Texts, dtype: type = object) -> NDArray[Any]:
    """Apply `function` to every cell, computing it once for each distinct text."""
    codes, distinct = pd.factorize(texts.ravel())
    return np.fromiter(map(function, distinct), dtype, len(distinct))[codes].reshape(texts.shape)


def quoted(texts: Iterable[str], most: int = 12) -> str:
    """A list for a message, kept short.

    >>> quoted(["a", "b", "c"], most=2)
    "'a', 'b' and 1 more"
    """
    texts = list(texts)
    shown = ", ".join(repr(text if len(text) <= 60 else text[:59] + "…") for text in texts[:most])
    return shown + (f" and {len(texts) - most:,} more" if len(texts) > most else "")


def counted(count: int, noun: str = "row") -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def trim(text: str) -> str:
    """A text without stray spaces or invisible characters, and with its accents spelled one way."""
    if text.isascii() and text.isprintable():
        return " ".join(text.split())
    text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
    return "\n".join(" ".join(line.split()) for line in text.strip().splitlines())


def plain(text: str) -> str:
    """A text with straight quotes, and with ASCII digits and signs."""
    return text if text.isascii() else text.translate(_PLAINER)


def is_missing(text: str) -> bool:
    return bool(_MISSING.fullmatch(text))


def _bare(text: str) -> str:
    """A number without its unit, and with an accountant's (2.5) or 2.5- written as -2.5."""
    text = _UNIT.sub("", plain(text).removeprefix("'"), count=1)
    if text.startswith("(") and text.endswith(")") and "." in text:  # But (1,2) is a pair.
        return "-" + text[1:-1]
    return "-" + text[:-1] if text.endswith("-") else text


def is_number(text: str) -> bool:
    text = _bare(text)
    return bool(_POINT.fullmatch(text) or _COMMA.fullmatch(text))


def is_numeric(texts: Iterable[str]) -> bool:
    """Whether most of what a column holds is numbers."""
    votes = [is_number(text) for text in texts if not is_missing(text)]
    return 2 * sum(votes) > len(votes)


def numbers(
    name: str, texts: Texts, lines: NDArray[np.int64], delimiter: str, notes: list[str]
) -> NDArray[np.float64]:
    """A column as floats, NaN where a value is missing. The whole column has one decimal mark."""

    def refuse(text: str, problem: str) -> ValueError:
        line = lines[np.argmax(texts == text)]
        return ValueError(f"Line {line}: {quoted([text])} in the column {quoted([name])} {problem}")

    bare = {text: _bare(text) for text in pd.unique(texts) if not is_missing(text)}
    not_point = [text for text in bare if not _POINT.fullmatch(bare[text])]
    for text in not_point:
        if not _COMMA.fullmatch(bare[text]):
            raise refuse(text, "is not a number. Correct it, or empty the cell to leave the row out.")
    not_comma = next((text for text in bare if not _COMMA.fullmatch(bare[text])), None)
    if not_point and not_comma:
        other = quoted([not_comma])
        raise refuse(not_point[0], f"has a decimal comma, but {other} has a point. Use one throughout.")
    comma = bool(not_point)
    if not comma and not not_comma:  # Every value can be read both ways, as 1,234 and 1.234 can.
        commas, points = ([text for text in bare if mark in text] for mark in ",.")
        if delimiter == ";" and points and any(re.fullmatch("-?[0-9]{3}", text) for text in bare):
            raise refuse(points[0], "may hold a decimal point or mark thousands. Save it without the mark.")
        if commas:
            comma = delimiter == ";" or (delimiter != "," and len(commas) == len(bare))
            mark = "a decimal mark" if comma else "marking thousands"
            notes.append(f"Read the comma in {quoted(commas[:1])}, column {quoted([name])}, as {mark}.")
    if percent := [text for text in bare if "%" in text]:
        if any("%" not in text and text != "0" for text in bare):
            raise refuse(percent[0], "is a percentage, but others are not. Use one unit throughout.")
        notes.append(f"The column {quoted([name])} is in percent: 50% is read as 50.")
    marks = str.maketrans(",", ".", ". '") if comma else str.maketrans("", "", ", '")
    values = each(lambda text: float(bare.get(text, "nan").translate(marks)), texts, float)
    if (huge := np.abs(values) > 1e100).any():
        raise refuse(texts[huge][0], "is above the limit of 1e100. Use a larger unit.")
    return values
