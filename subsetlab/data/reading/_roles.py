"""The part that each column plays: as the request names it, or else as guessed."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from subsetlab.data.reading._cells import Cells
from subsetlab.data.reading._guess import guess_items, guess_response
from subsetlab.data.reading._headings import alike
from subsetlab.data.reading._request import Request
from subsetlab.data.reading._text import quoted, trim


@dataclass(frozen=True)
class Roles:
    """Columns by their names in the table."""

    items: list[str]
    response: list[str]
    weight: list[str]
    """One column, or none."""
    block: list[str]
    covariate: list[str]
    where: dict[str, list[str]]
    """The texts wanted in each column."""

    @property
    def named(self) -> list[str]:
        """The columns that are read. A column can be one of them and choose rows as well."""
        return [*self.items, *self.response, *self.weight, *self.block, *self.covariate]

    def unused(self, cells: Cells) -> list[str]:
        """The columns that play no part. One that `where` leaves several values in may yet matter."""
        used = {*self.named, *(name for name, texts in self.where.items() if len(set(texts)) == 1)}
        return [name for name in cells.columns if name not in used]


def named_roles(cells: Cells, request: Request) -> Roles:
    """The columns that the request names."""
    roles = Roles(
        items=_columns(cells, request.items, "items"),
        response=_columns(cells, request.response, "response"),
        weight=[] if request.weight is None else [cells.find(request.weight, "weight")],
        block=_columns(cells, request.block, "block"),
        covariate=_columns(cells, request.covariate, "covariate"),
        where=_conditions(cells, request.where),
    )
    named = roles.named
    if len(set(named)) < len(named):
        twice = quoted(sorted({name for name in named if named.count(name) > 1}))
        raise ValueError(
            f"The column {twice} can be only one of items, response, weight, block and covariate."
        )
    return roles


def with_items(cells: Cells, roles: Roles, pools: bool) -> Roles:
    """The roles, with the items guessed if they were not named."""
    if roles.items:
        return roles
    # A column that chooses rows holds no items, unless it has a fellow: drug1 stays with drug2.
    filters = [group[0] for group in alike(cells.columns) if len(group) == 1 and group[0] in roles.where]
    return replace(roles, items=guess_items(cells, {*roles.named, *filters}, roles.response, pools))


def with_response(cells: Cells, roles: Roles) -> Roles:
    """The roles, with the response guessed if it was not named."""
    if roles.response:
        return roles
    return replace(roles, response=[guess_response(cells, {*roles.named, *roles.where})])


def _columns(cells: Cells, names: tuple[str, ...], argument: str) -> list[str]:
    """The columns of these names, where FIRST..LAST stands for a run."""
    order = list(cells.columns)
    found = []
    for name in names:
        first, dots, last = name.partition("..")
        if dots and cells.match(name) is None:
            start, end = sorted(order.index(cells.find(one, argument)) for one in (first, last))
            found += order[start : end + 1]
        else:
            found.append(cells.find(name, argument))
    return list(dict.fromkeys(found))


def _conditions(cells: Cells, where: Mapping[str, object] | tuple[str, ...]) -> dict[str, list[str]]:
    pairs: list[tuple[object, object]] = []
    if isinstance(where, Mapping):
        for name, wanted in where.items():
            values = wanted if isinstance(wanted, list | tuple | set) else [wanted]
            pairs += [(name, value) for value in values]
    else:
        pairs += [_column_and_value(cells, text) for text in where]
    conditions: dict[str, list[str]] = {}
    for column, value in pairs:
        conditions.setdefault(cells.find(column, "where"), []).append(trim(str(value)))
    return conditions


def _column_and_value(cells: Cells, text: str) -> tuple[str, str]:
    cuts = [i for i, sign in enumerate(text) if sign == "="]  # A column's name may hold one too.
    if not cuts:
        raise ValueError(f"where must have the form COLUMN=VALUE, got {text!r}.")
    cut = next((i for i in cuts if text[:i].strip() in cells.columns), cuts[0])
    return text[:cut], text[cut + 1 :]
