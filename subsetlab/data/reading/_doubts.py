"""Signs that a table is not what it was read as. None of them needs a fitted model."""

import math
import re
import unicodedata
from collections.abc import Iterator
from itertools import combinations

import numpy as np
import pandas as pd

from subsetlab.data.reading._caution import Caution
from subsetlab.data.reading._cells import Cells
from subsetlab.data.reading._headings import REPLICATE, alike, halves, is_dose, sides, stem
from subsetlab.data.reading._layouts import Members, Rows
from subsetlab.data.reading._lists import SEPARATORS, split
from subsetlab.data.reading._mutations import are_mutations
from subsetlab.data.reading._numbers import is_numeric, rough_numbers
from subsetlab.data.reading._roles import Roles
from subsetlab.data.reading._shapes import groupings
from subsetlab.data.reading._text import counted, distinct, is_missing, quoted

_VERSUS = re.compile(r"[ '_]vs\.?[ '_]|'v'")


def about_rows(cells: Cells, roles: Roles, found: Members, rows: Rows) -> list[Caution]:
    """Warnings that these rows are something else than subsets with a response each."""
    cells = cells.rows(rows)
    pools = list(_pools(roles, found, rows))
    return [
        *_contest(cells, roles, found),
        *_doses(cells, roles, found),
        *(pools or _repeated_members(found, rows)),
        *_members_in_rows(cells, roles, found, rows),
    ]


def _contest(cells: Cells, roles: Roles, found: Members) -> Iterator[Caution]:
    consequence = (
        "An item helps one side and harms the other, which a subset cannot express, so the effects mean "
        "little. subsetlab models one subset a row, not a contest between two teams."
    )
    if found.layout == "indicators":
        marks = set(pd.unique(cells.block(roles.items)[:200].ravel()))
        if marks & {"-1", "−1", "-1.0"} and marks & {"", "0", "0.0"}:
            yield Caution(
                f"The marks 1, −1 and 0 suggest two opposed sides; −1 was read as absent. {consequence}"
            )
    if found.layout not in ("list", "slots") or found.pools:
        return
    worded = [name for name in roles.unused(cells) if not is_numeric(cells.columns[name][:50])]
    opposed = sides(roles.items) or halves(roles.items) or sides(roles.items + worded)
    if opposed and set(roles.items) & {*opposed[0], *opposed[1]}:
        first, second = (quoted(side, 6) for side in opposed)
        yield Caution(f"The columns look like two opposed sides: {first} against {second}. {consequence}")
    elif _VERSUS.search(found.how) or any(map(_VERSUS.search, found.names)):
        yield Caution(f"The word 'vs' suggests that each row holds two opposed sides. {consequence}")


def _doses(cells: Cells, roles: Roles, found: Members) -> Iterator[Caution]:
    if found.amounts_vary:
        yield Caution(
            "The item columns hold doses or proportions that vary from row to row. Only whether an item "
            "is present is modelled, so what its amount does passes for noise or for interaction."
        )
    unused = roles.unused(cells)
    doses = [name for name in unused + roles.covariate if is_dose(name)]
    if found.layout == "slots":
        for group in alike(unused):
            if len(group) == len(roles.items) > 1 and _are_levels_from_zero(cells, group):
                doses += [name for name in group if name not in doses]
    levels = {name: distinct(cells.columns[name]) for name in doses}
    # A dose is one of a few levels. A column in the same unit with a new value in each row was measured.
    doses = [name for name in doses if 1 < len(levels[name]) <= len(cells.lines) / 2]
    at_zero = sum(rough_numbers(cells.columns[name]) == 0 for name in doses)
    if np.any(at_zero) or set(doses) & set(unused):
        zeros = (
            f", even at a dose of 0 ({counted(int(np.count_nonzero(at_zero)))})" if np.any(at_zero) else ""
        )
        yield Caution(
            f"There seem to be doses in {quoted(doses)}. Doses are not modelled: an item that a row names "
            f"counts as present{zeros}. Keep the rows of one dose, and empty the cell of an absent item."
        )


def _are_levels_from_zero(cells: Cells, columns: list[str]) -> bool:
    """Whether columns hold a few numbers from 0 up, as a dose for each slot would."""
    if REPLICATE.fullmatch(stem(columns[0])):
        return False
    values = rough_numbers(cells.block(columns))
    return bool(values.min() == 0 and len(np.unique(values)) <= len(values) / 4)


def _pools(roles: Roles, found: Members, rows: Rows) -> Iterator[Caution]:
    """Columns that never share a name, or that share only their numbering."""
    if len(roles.items) < 2 or list(found.slots) != roles.items or are_mutations(found.names):
        return
    slots = np.column_stack(list(found.slots.values()))[rows]
    pools = [set(np.unique(slot)) - {-1} for slot in slots.T]
    everyone = set().union(*pools)
    columns = quoted(roles.items)
    if sum(map(len, pools)) == len(everyone) and len(slots) >= len(everyone):
        problem = (
            f"No item stands in more than one of {columns}, so each column may be a pool of its own. "
            "If so, a subset that is suggested should take one item from each."
        )
        yield Caution(problem, {"pools": True})
        return
    names = [found.names[j] for j in sorted(everyone)]
    are_codes = all(name.isdigit() or len(name) == 1 for name in names) or len(names) <= 3
    is_grid = len(np.unique(slots, axis=0)) == math.prod(map(len, pools))
    is_rectangle = is_grid and any(pool != everyone for pool in pools)
    if (are_codes or is_rectangle) and found.repeats[rows].any() and _has_both_orders(slots):
        problem = (
            f"The label {quoted(names[:1])} is read as one item in all of {columns}, and so are the others. "
            "If each column numbers items of its own, then each is a pool, and this reading is wrong."
        )
        yield Caution(problem, {"pools": True})


def _has_both_orders(slots: np.ndarray) -> bool:
    for first, second in combinations(slots.T[:4].tolist(), 2):
        pairs = set(zip(first, second, strict=True))
        if any(a != b and (b, a) in pairs for a, b in pairs):
            return True
    return False


def _repeated_members(found: Members, rows: Rows) -> Iterator[Caution]:
    """An item crossed with itself is that item alone. Beside other items, a repeat is a double share."""
    repeats = found.repeats & rows
    if (found.X[repeats].sum(axis=1) > 1).any():
        yield Caution(
            f"A member is repeated in {counted(repeats.sum())}. A subset holds an item once or not at all, "
            "so those rows count as smaller ones. If a repeated member counts twice, that is not modelled."
        )


def _members_in_rows(cells: Cells, roles: Roles, found: Members, rows: Rows) -> Iterator[Caution]:
    if found.layout != "list" or found.X[rows].sum(axis=1).max() > 1:
        return
    for key, _ in groupings(cells, roles.items[0], roles.unused(cells)):
        if len(key) == 1:
            yield Caution(
                f"Each row was read as one item alone. If rows with the same {quoted(key)} are the members "
                "of one subset, give them all the response of the whole subset, such as their sum."
            )
        return


def about_spelling(X: pd.DataFrame, blocks: pd.DataFrame) -> list[Caution]:
    """Warnings about items, or values of a block, that differ only in case, punctuation or form of letter."""
    cautions = list(_spelled_alike("items", X.sum().to_dict()))
    for name, values in blocks.items():
        cautions += _spelled_alike(f"values of {quoted([str(name)])}", values.value_counts().to_dict())
    return cautions


def _spelled_alike(what: str, rows_with: dict[str, int]) -> Iterator[Caution]:
    spellings: dict[str, list[str]] = {}
    for name in sorted(rows_with):
        spellings.setdefault(_skeleton(name), []).append(f"{quoted([name])} ({counted(rows_with[name])})")
    groups = [" and ".join(group[:4]) for skeleton, group in spellings.items() if skeleton and len(group) > 1]
    if groups:
        more = f"; and {len(groups) - 5} more" if len(groups) > 5 else ""
        yield Caution(
            f"Some names are spelled almost alike, and were kept as different {what}: "
            f"{'; '.join(groups[:5])}{more}. If they mean the same, correct the table."
        )


def _skeleton(name: str) -> str:
    """A name without case, accents, spaces, punctuation or leading zeros. But 1.2 stays apart from 12."""
    name = unicodedata.normalize("NFKD", name).casefold()
    name = re.sub(r"(?<=[0-9])[\W_](?=[0-9])", "|", name)
    letters = (letter for letter in name if unicodedata.category(letter)[0] in "LNS")
    return "".join(letters).lstrip("0")


def notes_on_names(names: list[str]) -> Iterator[str]:
    """Notes on names that may not be what the user meant."""
    blanks = [name for name in names if is_missing(name)]
    if blanks:
        yield f"Read {quoted(blanks)} as an item's name. If it means no item, empty those cells."
    known = set(names)
    joined = [
        name
        for name in names
        if any(mark in name and set(split(name, mark)) <= known - {name} for mark in SEPARATORS)
    ]
    if joined:
        yield f"Read {quoted(joined, 3)} as one item each. If they are lists, use one separator."
