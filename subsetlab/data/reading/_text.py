"""The text in cells: how it is tidied, which of it is missing, and how a message quotes it."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from subsetlab.data.reading._caution import Remedy, as_flags

Texts = NDArray[np.object_]

_MISSING = re.compile(
    r"|[-–—.?]+|n[./]?[ad]\.?|<na>|nan|null|none|missing|pending|tbd|not (measured|done)|#[\w/]+[!?]?",
    re.IGNORECASE,
)
_INVISIBLE = re.compile(r"\x1b\[[0-9;]*m|[\u200b\ufeff\x00-\x08\x0e-\x1b\x7f-\x84\x86-\x9f]")
_PLAINER = str.maketrans("‘’“”−０１２３４５６７８９．，＋－", "''\"\"-0123456789.,+-")


class Unclear(ValueError):
    """The table has several readings, or none, and an argument of `read_table` has to say which.

    Attributes
    ----------
    problem : str
        What is unclear.
    argument : str
        The argument that settles it.
    candidates : tuple
        The values that it could take.
    remedies : tuple of dict
        Other ways out, as arguments of `read_table`.
    """

    def __init__(
        self,
        problem: str,
        argument: str = "",
        candidates: Sequence[Any] = (),
        remedies: Sequence[Remedy] = (),
    ) -> None:
        otherwise = f", or use {' or '.join(map(as_flags, remedies))}" if remedies else ""
        super().__init__(f"{problem} Choose with --{argument}{otherwise}.")
        self.problem = problem
        self.argument = argument
        self.candidates = tuple(candidates)
        self.remedies = tuple(remedies)

    def __reduce__(self) -> tuple[Any, ...]:
        return Unclear, (self.problem, self.argument, self.candidates, self.remedies)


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
    """A count with its noun."""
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
    """Whether a cell is empty, or says that it has no value: NA, n.d., a dash, a spreadsheet's error."""
    return bool(_MISSING.fullmatch(text))


def distinct(texts: Texts) -> list[str]:
    """The different texts that are not missing, in order of appearance."""
    return [text for text in pd.unique(texts.ravel()) if not is_missing(text)]
