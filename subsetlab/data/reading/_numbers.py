"""Numbers as people write them: with either decimal mark, a unit, as a duration, or as yes and no."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from subsetlab.data.reading._text import Texts, distinct, each, is_missing, plain, quoted

YES = {"yes", "y", "true", "t", "x", "+", "✓", "✔", "present", "on", "oui", "vrai", "ja", "wahr", "sí", "si"}
NO = {"no", "n", "false", "f", "", "-", "–", "—", "absent", "off", "non", "faux", "nein", "falsch"}

_GOOD = YES | {"1", "win", "won", "w", "victory", "success", "pass", "passed", "alive", "positive", "hit"}
_BAD = NO | {
    "0",
    "loss",
    "lost",
    "lose",
    "l",
    "defeat",
    "failure",
    "fail",
    "failed",
    "dead",
    "negative",
    "miss",
}

_UNIT = re.compile(r"\s*[%$€£¥]\s*")
_STYLE = r"[-+]?(?:(?:[0-9]+|[1-9][0-9]{0,2}(?:[%s '][0-9]{3})+)(?:%s[0-9]*)?|%s[0-9]+)(?:[eE][-+]?[0-9]+)?"
_POINT = re.compile(_STYLE % (",", r"\.", r"\."))  # 1,234.5
_COMMA = re.compile(_STYLE % (".", ",", ","))  # 1.234,5
_CLOCK = re.compile(r"(?:([0-9]{1,9}):(?=[0-5][0-9]:))?([0-9]{1,9}):([0-5][0-9](?:[.,][0-9]+)?)")  # 1:14:03
_SPELLED = re.compile(  # 1h 14m 3s, and ISO's PT1H14M3S
    r"(?:PT)?(?=[0-9])(?:([0-9]{1,9}) ?h ?)?(?:([0-9]{1,9}) ?m(?:in)? ?)?(?:([0-9]{1,9}(?:\.[0-9]+)?) ?s)",
    re.IGNORECASE,
)

_LARGEST = 1e100
"""Squares and their sums must stay far below the largest float."""


def _bare(text: str) -> str:
    """A number without its unit, and with an accountant's (2.5) or 2.5- written as -2.5."""
    text = _UNIT.sub("", plain(text).removeprefix("'"), count=1)
    if text.startswith("(") and text.endswith(")") and "." in text:  # But (1,2) is a pair.
        return "-" + text[1:-1]
    return "-" + text[:-1] if text.endswith("-") else text


def is_number(text: str) -> bool:
    """Whether a text is a number, under either decimal mark."""
    text = _bare(text)
    return bool(_POINT.fullmatch(text) or _COMMA.fullmatch(text))


def is_numeric(texts: Iterable[str]) -> bool:
    """Whether most of what a column holds is numbers."""
    votes = [is_number(text) for text in texts if not is_missing(text)]
    return 2 * sum(votes) > len(votes)


def is_whole(texts: Iterable[str]) -> bool:
    """Whether a column holds nothing but whole numbers of at least 0, as labels and counts are."""
    return all(re.fullmatch(r"[0-9]{1,15}(\.0)?", text) or is_missing(text) for text in texts)


def is_yes_no(texts: Texts) -> bool:
    """Whether a column holds nothing but outcomes such as True and False, or win and loss."""
    words = {text.casefold() for text in distinct(texts)}
    return bool(words) and words <= _GOOD | _BAD


def is_duration(text: str) -> bool:
    """Whether a text is a length of time, such as 14:03."""
    return bool(_CLOCK.fullmatch(text) or _SPELLED.fullmatch(text))


def rough_numbers(texts: Texts) -> NDArray[np.float64]:
    """Cells as floats, NaN where that fails. It serves guesses, and so refuses nothing."""

    def value(text: str) -> float:
        text = _bare(text)
        if _POINT.fullmatch(text):
            return _value(text, decimal_comma=False)
        return _value(text, decimal_comma=True) if _COMMA.fullmatch(text) else np.nan

    values = each(value, texts, float)
    return np.where(np.abs(values) <= _LARGEST, values, np.nan)


@dataclass(frozen=True)
class _Column:
    name: str
    texts: Texts
    lines: NDArray[np.int64]

    def refusal(self, text: str, problem: str) -> ValueError:
        line = self.lines[np.argmax(self.texts == text)]
        return ValueError(f"Line {line}: {quoted([text])} in the column {quoted([self.name])} {problem}")


def numbers(
    name: str, texts: Texts, lines: NDArray[np.int64], delimiter: str, notes: list[str]
) -> NDArray[np.float64]:
    """A column as floats, NaN where a value is missing. The whole column has one decimal mark."""
    column = _Column(name, texts, lines)
    written = distinct(texts)
    if is_yes_no(texts) and not set(written) <= {"0", "1"}:
        return _outcomes(column, notes)

    values = {text: _minutes(text) for text in written if is_duration(text)}
    if values:
        notes.append(f"Read the durations in {quoted([name])} as minutes: 14:30 is 14.5, and 1:00:00 is 60.")
    bare = {text: _bare(text) for text in written if text not in values}
    decimal_comma = _has_decimal_comma(column, bare, delimiter, notes)
    _check_percent(column, list(bare), notes)
    for text, digits in bare.items():
        values[text] = _value(digits, decimal_comma)
        if abs(values[text]) > _LARGEST:
            raise column.refusal(text, "is above the limit of 1e100. Use a larger unit.")
    return each(lambda text: values.get(text, np.nan), texts, float)


_FROM_COMMA = str.maketrans(",", ".", ". '")
_FROM_POINT = str.maketrans("", "", ", '")


def _value(digits: str, decimal_comma: bool) -> float:
    return float(digits.translate(_FROM_COMMA if decimal_comma else _FROM_POINT))


def _minutes(text: str) -> float:
    match = _CLOCK.fullmatch(text) or _SPELLED.fullmatch(text)
    assert match
    hours, minutes, seconds = (float(part.replace(",", ".")) for part in match.groups("0"))
    return 60 * hours + minutes + seconds / 60


def _outcomes(column: _Column, notes: list[str]) -> NDArray[np.float64]:
    """Yes as 1 and no as 0. Beside a plus or a tick a dash is a no, and otherwise it is missing."""
    written = sorted(pd.unique(column.texts))
    dash_is_no = bool({"+", "✓", "✔"} & set(written))
    answers = [text for text in written if not is_missing(text) or (dash_is_no and text in ("-", "–", "—"))]
    values = {text: float(text.casefold() in _GOOD) for text in answers}
    meanings = ", ".join(f"{text!r} as {value:g}" for text, value in values.items())
    notes.append(f"The column {quoted([column.name])} is yes or no: read {meanings}.")
    return each(lambda text: values.get(text, np.nan), column.texts, float)


def _has_decimal_comma(column: _Column, bare: dict[str, str], delimiter: str, notes: list[str]) -> bool:
    """Which decimal mark the column has. `bare` maps each text to its digits."""
    need_comma = [text for text, digits in bare.items() if not _POINT.fullmatch(digits)]
    words = [text for text in need_comma if not _COMMA.fullmatch(bare[text])]
    if words:
        strange = [text for text in words if text.casefold() not in _GOOD | _BAD]
        if strange and len(strange) < len(words):
            problem = "is neither yes nor no. Write it as a number, or empty the cell to leave the row out."
            raise column.refusal(strange[0], problem)
        raise column.refusal(words[0], "is not a number. Correct it, or empty the cell to leave the row out.")
    needs_point = next((text for text, digits in bare.items() if not _COMMA.fullmatch(digits)), None)
    if need_comma and needs_point:
        problem = f"has a decimal comma, but {quoted([needs_point])} has a point. Use one throughout."
        raise column.refusal(need_comma[0], problem)
    if need_comma or needs_point:
        return bool(need_comma)

    # Every value can be read both ways, as 1,234 and 1.234 can.
    commas = [text for text in bare if "," in text]
    points = [text for text in bare if "." in text]
    if delimiter == ";" and points and any(re.fullmatch("-?[0-9]{3}", text) for text in bare):
        problem = "may hold a decimal point or mark thousands. Save it without the mark."
        raise column.refusal(points[0], problem)
    if not commas:
        return False
    decimal = delimiter == ";" or (delimiter != "," and len(commas) == len(bare))
    mark = "a decimal mark" if decimal else "marking thousands"
    notes.append(f"Read the comma in {quoted(commas[:1])}, column {quoted([column.name])}, as {mark}.")
    return decimal


def _check_percent(column: _Column, written: list[str], notes: list[str]) -> None:
    percentages = [text for text in written if "%" in text]
    if not percentages:
        return
    if any("%" not in text and text != "0" for text in written):
        raise column.refusal(percentages[0], "is a percentage, but others are not. Use one unit throughout.")
    notes.append(f"The column {quoted([column.name])} is in percent: 50% is read as 50.")
