"""What the name of a column says about it."""

import re
from collections.abc import Collection, Iterable, Sequence

_NUMBERING = re.compile(
    r"[0-9]+(st|nd|rd|th)?|(?<=[a-z])[A-Z]$|(?<=[ _.-])[A-Za-z]$|^(?i:first|second|third|fourth|fifth|sixth)"
)
_WORD = re.compile(r"[A-Z]?[a-zµμ]+|[A-Z]+(?![a-z])|[0-9]+")
_DOSE = re.compile(r"conc|concentrations?|doses?|dosage|amounts?|proportions?|(u|µ|μ|n|m)mol|mg|ug|ppm")
_MOLAR = re.compile(r"(?<![A-Za-z])[unmµμ]M\b")
_OPPOSED = (
    ("home", "away"),
    ("home", "visitor"),
    ("winner", "loser"),
    ("winners", "losers"),
    ("winning", "losing"),
    ("red", "blue"),
    ("white", "black"),
    ("radiant", "dire"),
    ("offense", "defense"),
    ("offence", "defence"),
    ("attacker", "defender"),
    ("ally", "enemy"),
    ("team", "opponent"),
    ("player", "opponent"),
)

INDEX = re.compile(r"\(column 1\)|unnamed: 0|\.\.\.1|index|(\w+[ _.])?id|row|#|no\.", re.IGNORECASE)
REMARKS = re.compile(r"(note|comment|remark)s?", re.IGNORECASE)
REPLICATE = re.compile(r"r|rep(licate|lication|eat)?s?", re.IGNORECASE)
PLACE = re.compile(r"rep(licate)?|plate|batch|block|run|trial|plot|row|col(umn)?", re.IGNORECASE)
"""Where or in which round a measurement was taken, which is never the measurement itself."""

OUTCOME = re.compile(r"won|win|result|outcome|success|survived|passed", re.IGNORECASE)
BOOKKEEPING = re.compile(r"rep(licate)?s?|plate|batch|block|run|trial|day|time|weights?", re.IGNORECASE)
"""What a column of numbers may be called that is no item."""


def stem(name: str) -> str:
    """A column's name without its numbering: 'drug' for drug1, drug_2, DrugC and 'fourth drug'."""
    return _NUMBERING.sub("", name).strip(" _.-").casefold()


def alike(names: Iterable[str]) -> list[list[str]]:
    """The columns, in groups that differ only in their numbering."""
    groups: dict[str, list[str]] = {}
    for name in names:
        groups.setdefault(stem(name), []).append(name)
    return list(groups.values())


def words(name: str) -> list[str]:
    """The words and numbers in a name: team, 1 and player for 'Team1_player'."""
    return [word.casefold() for word in _WORD.findall(name)]


def is_dose(name: str) -> bool:
    """Whether a name speaks of an amount."""
    return any(map(_DOSE.fullmatch, words(name))) or bool(_MOLAR.search(name))


def coordinates(names: Collection[str]) -> set[str]:
    """The columns that come as an x and a y, such as shelf_x and shelf_y."""
    axes: dict[tuple[str, ...], dict[str, str]] = {}
    for name in names:
        parts = words(name)
        for axis in {"x", "y"} & set(parts):
            others = tuple(part for part in parts if part != axis)
            axes.setdefault(others, {})[axis] = name
    return {name for pair in axes.values() if len(pair) == 2 for name in pair.values()}


def sides(names: Sequence[str]) -> tuple[list[str], list[str]] | None:
    """The columns of two opposed sides, if there are such: home and away, or team 1 and team 2."""
    spelled = {name: " ".join(["", *words(name), ""]) for name in names}
    numbered = [(f"{side} {one}", f"{side} {two}") for side in ("team", "side") for one, two in ("12", "ab")]
    for one, other in (*_OPPOSED, *numbered):
        first = [name for name in names if f" {one} " in spelled[name]]
        second = [name for name in names if f" {other} " in spelled[name] and name not in first]
        if first and len(first) == len(second):
            return first, second
    return None


def halves(names: Sequence[str]) -> tuple[list[str], list[str]] | None:
    """Four or more columns that fall into two equal groups by name, as a1, a2, b1 and b2 do."""
    if len(names) < 4 or len(names) % 2:
        return None
    first = list(names[: len(names) // 2])
    second = list(names[len(names) // 2 :])
    if any(len(words(one)) != len(words(other)) for one, other in zip(first, second, strict=True)):
        return None
    changes = {
        tuple((a, b) for a, b in zip(words(one), words(other), strict=True) if a != b)
        for one, other in zip(first, second, strict=True)
    }
    return (first, second) if len(changes) == 1 and changes != {()} else None
