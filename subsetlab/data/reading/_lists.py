"""Cells that list several names: what separates the names, and which names stand for no item."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain

from subsetlab.data.reading._mutations import WILD_TYPE, are_mutations, is_genotype, without_hgvs_marks
from subsetlab.data.reading._text import Texts, is_missing

SEPARATORS = (
    *(" + ", "+", ", ", ",", "; ", ";", " | ", "|", "\n", " - ", " – ", " / ", " & ", " x ", "×", " and "),
    *("＋", "，", "；", "、", "__", "::", " vs ", " vs. "),
    *(" v ", " with ", "___", "_x_", "_and_", "_vs_"),
)
LETTERS = ""
"""The separator of ABC and of AcDgPl: nothing, but each name begins with a capital or is one letter."""

_SOMETIMES_IN_NAMES = ("/", "&", "*", ":", "~")
_OFTEN_IN_NAMES = ("--", " ", "_", "-", "–", ".", "x")
_BRACKETS = re.compile(r"(?:c?\((.*)\)|\[(.*)\]|\{(.*)\})", re.DOTALL)
_QUOTED = re.compile(r"""'((?:[^'\\]|\\.)*+)'|"((?:[^"\\]|\\.)*+)\"""", re.DOTALL)
_QUOTED_LIST = re.compile(rf"(?:(?:{_QUOTED.pattern}),?\s*)*+", re.DOTALL)
_CONTROL = re.compile(r"control|ctrl|vehicle|dmso|untreated|empty|blank|nothing", re.IGNORECASE)

_FEW_LETTERS = 12
"""Codes that repeat letters are taken for lists only if they use no more than this many."""

_SAMPLE = 5000
"""The separator is chosen on about this many different cells."""


@dataclass(frozen=True)
class Lists:
    """The names in each different text, and how they were told apart."""

    names_in: dict[str, list[str]]
    marks: tuple[str, ...] = ()
    exact: bool = False
    """Whether the names came in quotes, and so are to be taken letter for letter."""

    @property
    def how(self) -> str:
        if self.exact:
            return "lists of quoted names"
        if self.marks == (LETTERS,):
            return "lists with no separator, in which each letter or capital begins an item"
        marks = " and ".join(repr(mark.strip(" ") or mark) for mark in self.marks)
        return f"lists separated by {marks}" if marks else "one item a cell, with no separator"


def read_lists(texts: Sequence[str], trusted: Sequence[str], *, sure: bool = False) -> Lists:
    """Split each of the distinct `texts`. How to do so is learnt from the `trusted` ones.

    `sure` is that of `separator`.
    """
    inner = {text: _inside_brackets(text) for text in texts}
    filled = [text for text in trusted if not is_missing(text)]
    bracketed = bool(filled) and all(inner[text] != text for text in filled)
    if bracketed and all(_QUOTED_LIST.fullmatch(inner[text]) for text in filled):
        return Lists({text: _quoted_names(inner[text]) for text in texts}, exact=True)
    if not bracketed:
        is_hgvs = any(text[1:3] == ".[" for text in filled)
        inner = {text: without_hgvs_marks(text) if is_hgvs else text for text in texts}

    mark = separator([inner[text] for text in trusted], sure=sure)
    if mark is None and len(trusted) < len(texts):
        mark = separator(list(inner.values()), sure=sure)
    quotes = "'\"‘’“”" if bracketed else ""
    names_in = {text: [name.strip(quotes) for name in split(inner[text], mark)] for text in texts}
    marks = [] if mark is None else [mark]

    # Names may be lists in their turn, as in A4P/S9T:WT, or where two people kept the table.
    while further := _further_separator({name for text in trusted for name in names_in[text]}, marks):
        marks.append(further)
        for text, names in names_in.items():
            names_in[text] = [part for name in names for part in split(name, further)]
    return Lists(names_in, tuple(marks))


def split(text: str, mark: str | None) -> list[str]:
    """The names in a cell. A dash alone is no name."""
    parts = (" ".join(part.split()) for part in _parts(text, mark))
    return [part for part in parts if part.strip("-–—")]


def separator(texts: Sequence[str], *, sure: bool = False) -> str | None:
    """The separator that spells the distinct `texts` with the fewest names.

    A mark that is common within names is tried last, and counts only if it makes the names fewer.
    With `sure`, that is asked of every mark, and the common ones are not tried.
    """
    texts = [text for text in texts if text]
    texts = texts[:: len(texts) // _SAMPLE + 1]
    mark = _cheapest(texts, SEPARATORS, sure)
    if mark is not None or sure:
        return mark
    letters = [LETTERS] if _are_letters(texts) else []
    return _cheapest(texts, [*_SOMETIMES_IN_NAMES, *_OFTEN_IN_NAMES, *letters], sure)


def _parts(text: str, mark: str | None) -> list[str]:
    if mark is None:
        return [text]
    if mark != LETTERS:
        return text.split(mark)
    if not text.isalpha() or _may_be_nothing(text):
        return [text]
    return list(text) if text.islower() else re.findall(r".[a-z]*", text)


def _cheapest(texts: list[str], marks: Iterable[str], sure: bool) -> str | None:
    costs = {}
    for mark in marks:
        holding = sum(mark in text for text in texts)
        if not holding:
            continue
        parts = [part.strip() for text in texts for part in _parts(text, mark)]
        names = len(set(parts) - {""})
        gaps = parts.count("")
        if mark in _OFTEN_IN_NAMES and 2 * gaps > holding:
            continue  # It begins or ends the names, as in x1 and x2.
        in_most = 2 * holding >= len(texts)
        could_be = mark in SEPARATORS or (names == len(texts) and mark not in (LETTERS, ".", "x"))
        if names < len(texts) or (in_most and could_be and not sure):
            costs[mark] = names + gaps
    return min(costs, key=costs.__getitem__, default=None)


def _are_letters(texts: list[str]) -> bool:
    """Whether the texts, but for a few slips, are like ABC and ABD. Words are not: they repeat letters.

    So do AAB and ABB, but many of those are spelled with a few capitals.
    """
    texts = [text for text in texts if not _may_be_nothing(text)]
    spellings = [_parts(text, LETTERS) for text in texts if text.isalpha()]
    unrepeated = sum(len(set(parts)) == len(parts) for parts in spellings)
    joined = "".join(texts)
    few_capitals = (
        joined.isalpha() and joined.isupper() and len(set(joined)) <= min(len(texts) / 2, _FEW_LETTERS)
    )
    one_length = len(set(map(len, texts))) == 1
    return bool(texts) and (unrepeated >= 0.9 * len(texts) or (few_capitals and one_length))


def _further_separator(names: set[str], used: list[str]) -> str | None:
    """A mark that only ever joins names that also stand alone, or mutations."""
    joined = "\x00".join(names)
    plainly_separated = any(mark in SEPARATORS for mark in used)
    for mark in (*SEPARATORS, *_SOMETIMES_IN_NAMES, *(() if plainly_separated else " _-")):
        if mark in used or mark not in joined:
            continue
        parts = {part.strip() for name in names if mark in name for part in name.split(mark)}
        known = parts <= names and mark not in _OFTEN_IN_NAMES
        if known or all(is_genotype(piece) for part in parts for piece in re.split("[/:]", part)):
            return mark
    return None


def _inside_brackets(text: str) -> str:
    """What stands inside a list as Python and R print one: ['a', 'b'], or c("a", "b")."""
    match = _BRACKETS.fullmatch(text)
    return "".join(match.groups("")) if match else text


def _quoted_names(text: str) -> list[str]:
    names = (single or double for single, double in _QUOTED.findall(text))
    return [re.sub(r"""\\(['"\\])""", r"\1", name).strip() for name in names if name.strip()]


def _may_be_nothing(name: str) -> bool:
    return is_missing(name) or bool(WILD_TYPE.fullmatch(name) or _CONTROL.fullmatch(name))


def placeholders(block: Texts, names_in: dict[str, list[str]]) -> list[str]:
    """The names such as NA, WT and DMSO that the rows show to stand for no item.

    Any of them can be a real name. It is not if it never stands beside another name though the others
    do, or if it alone comes twice in a row. Among mutations the wild type is none, and among numbers
    nothing is that comes twice.
    """
    names = set(chain.from_iterable(names_in.values()))
    suspects = {name for name in names if _may_be_nothing(name)}
    if not suspects:
        return []
    rows = [[name for text in row for name in names_in[text]] for row in set(map(tuple, block))]
    real_rows = [[name for name in row if name not in suspects] for row in rows]
    real = set(chain.from_iterable(real_rows))
    others_combine = any(len(set(row)) > 1 for row in real_rows)
    others_repeat = any(len(set(row)) < len(row) for row in real_rows)
    numbered = all(name.isdigit() for name in real)

    found = []
    for name in sorted(suspects):
        own_rows = [row for row in rows if name in row]
        alone = others_combine and all(set(row) == {name} for row in own_rows)
        twice = any(row.count(name) > 1 for row in own_rows) and (numbered or not others_repeat)
        wild = bool(WILD_TYPE.fullmatch(name)) and are_mutations(real)
        if own_rows and (alone or twice or wild):
            found.append(name)
    return found
