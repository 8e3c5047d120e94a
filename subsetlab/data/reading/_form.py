"""The arguments of `read_table` as menus, whose options come from the file."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import count, islice
from typing import Any

import pandas as pd

from subsetlab.data.reading._caution import Remedy
from subsetlab.data.reading._cells import Cells, read_cells
from subsetlab.data.reading._guess import guess_items, measures
from subsetlab.data.reading._interpret import arrange, interpret
from subsetlab.data.reading._request import Request, as_names
from subsetlab.data.reading._table import Table
from subsetlab.data.reading._text import Unclear, quoted

# These bound what is sent to the browser, however large the table is.
_MOST_OPTIONS = 500  # in one menu
_PREVIEW_COLUMNS = 60  # in the preview of the file
_PREVIEW_LETTERS = 60  # in one cell of that preview

_LAYOUTS = {
    "list": "a list in one column",
    "slots": "one column a slot",
    "indicators": "one column an item",
    "bits": "bit strings",
    "long": "one row a member",
    "matrix": "a matrix of pairs",
}
_LABELS = {
    "response": "Read {} as replicates",
    "weight": "Weight the rows by {}",
    "block": "Give each {} its own offset",
    "covariate": "Fit a slope for {}",
    "scale": "Fit on the {} scale",
    "all_sizes": "Learn from rows of all sizes",
    "pools": "Make each column a pool",
}


def label(remedy: Remedy) -> str:
    """What a button says that applies a remedy.

    >>> label({"block": ["soil"]})
    "Give each 'soil' its own offset"
    """
    parts = []
    for argument, value in remedy.items():
        if argument == "where":
            parts += [f"Keep only {name} = {text}" for name, text in value.items()]
        else:
            shown = value if argument == "scale" else quoted(as_names(value), 4)
            parts.append(_LABELS.get(argument, f"Set {argument} to {{}}").format(shown))
    return "; ".join(parts)


@dataclass
class Form:
    """A file in memory, the choices made about it, and the menus that offer them.

    An argument that takes several columns has a chain of menus: block, block1, block2 and so on.
    """

    data: bytes
    chosen: dict[str, Any] = field(default_factory=dict)
    menus: list[dict[str, Any]] = field(default_factory=list)
    _sheets: tuple[str, ...] = ()
    _cells: Cells | None = None

    def choose(self, wanted: dict[str, Any]) -> None:
        """Set menus by name. Another sheet starts afresh."""
        if "sheet" in wanted:
            self.chosen = {}
            self._cells = None
        self.chosen |= wanted

    def apply(self, remedy: Remedy) -> None:
        """Set the menus as a warning's remedy says."""
        for argument, value in remedy.items():
            if argument == "where":
                for column, text in value.items():
                    self._add_filter(column, text)
            elif argument in ("response", "block", "covariate"):
                earlier = [] if argument == "response" else self._chain(argument)
                self._set_chain(argument, [*earlier, *as_names(value)])
            elif argument == "items":
                self.chosen["items"] = list(as_names(value))
            else:
                self.chosen[argument] = "yes" if value is True else str(value)

    def preview(self, rows: int = 3) -> list[list[str]]:
        """The header and the first rows, cut to size."""
        columns = islice(self._cells.columns.items(), _PREVIEW_COLUMNS) if self._cells else ()
        lines = zip(*([name, *texts[:rows]] for name, texts in columns), strict=True)
        return [[text[:_PREVIEW_LETTERS] for text in line] for line in lines]

    def read(self) -> Table:
        """The table under the present choices. The menus are brought up to date even if that fails."""
        self.menus = []
        cells = self._open()
        request = self._request(cells)
        try:
            table = interpret(cells, replace(request, all_sizes=False))
        except Unclear as error:
            if error.argument != "k":
                raise
            unset = "the commonest" if request.all_sizes else "choose…"
            k = self._menu("k", "items in a subset", unset, map(str, error.candidates))
            if k is None and not request.all_sizes:
                raise
            return interpret(cells, replace(request, k=int(k) if k else None))
        return interpret(cells, request) if request.all_sizes else table

    def _open(self) -> Cells:
        sheet = self._menu("sheet", "sheet", "choose…", self._sheets) if self._sheets else None
        try:
            self._cells = self._cells or read_cells(self.data, sheet)
        except Unclear as error:
            if self._sheets:
                raise
            self._sheets = error.candidates
            return self._open()
        return self._cells

    def _request(self, cells: Cells) -> Request:
        """Offer a menu for each argument but `k`, and gather what they say."""
        layout = self.chosen.get("layout") if self.chosen.get("layout") in _LAYOUTS else None
        cells, arranged = arrange(cells, Request(layout=layout))
        items = [name for name in cells.columns if name in (self.chosen.get("items") or ())]
        shown = items or list(arranged.items) or self._guessed_items(cells)
        options = [[name, name] for name in islice(cells.columns, _MOST_OPTIONS)]
        meaning = "columns that hold the items"
        self.menus.append(
            {"name": "items", "meaning": meaning, "kind": "toggles", "options": options, "value": shown}
        )

        # Each menu offers only the columns that those before it leave free.
        numeric = measures(cells, items)
        response = self._menus("response", "response", "guess", numeric, "a replicate of it")
        numeric = [name for name in numeric if name not in (*shown, *response)]
        weight = self._menu("weight", "weight of a row", "none", numeric)
        free = [name for name in cells.columns if name not in (*shown, *response, weight)]
        block = self._menus("block", "block (plate, site, day)", "none", free, "another block")
        numeric = [name for name in numeric if name not in (weight, *block)]
        covariate = self._menus("covariate", "covariate (has a slope)", "none", numeric, "another covariate")
        return Request(
            items=tuple(items),
            response=tuple(response),
            weight=weight,
            block=tuple(block),
            covariate=tuple(covariate),
            scale=self._menu("scale", "scale", "linear", ["log", "logit"]) or "linear",
            all_sizes=bool(self._menu("all_sizes", "learn from all sizes", "no", ["yes"])),
            pools=bool(self._menu("pools", "each column is a pool", "no", ["yes"])),
            layout=self._menu("layout", "layout", "guess", _LAYOUTS),
            where=self._filters(cells),
        )

    def _guessed_items(self, cells: Cells) -> list[str]:
        response = [name for name in self._chain("response") if name in cells.columns]
        taken = [*response, *self._chain("weight"), *self._chain("block"), *self._chain("covariate")]
        with suppress(Unclear):
            return guess_items(cells, taken, response, pools=bool(self.chosen.get("pools")))
        return []

    def _filters(self, cells: Cells) -> dict[str, str]:
        """A pair of menus for each filter in use, and one menu to add another."""
        where = {}
        free = list(cells.columns)
        for i in count():
            column = self._menu(f"where{i}", "only rows where", "any", free)
            if column is None:
                break
            free.remove(column)
            texts = sorted(pd.unique(cells.columns[column]), key=lambda text: (len(text), text))
            options = {f"={text}": text or "(empty)" for text in texts}
            value = self._menu(f"is{i}", "is", "anything", options)
            if value:
                where[column] = value.removeprefix("=")
        return where

    def _add_filter(self, column: str, text: object) -> None:
        i = next(i for i in count() if self.chosen.get(f"where{i}", "") in ("", column))
        self.chosen |= {f"where{i}": column, f"is{i}": f"={text}"}

    def _chain(self, name: str) -> list[str]:
        """The columns chosen in a chain of menus."""
        values = (self.chosen.get(_link(name, i)) for i in range(len(self.chosen)))
        return [value for value in values if value]

    def _set_chain(self, name: str, columns: list[str]) -> None:
        for i in range(len(self.chosen)):
            self.chosen.pop(_link(name, i), None)
        self.chosen |= {_link(name, i): column for i, column in enumerate(dict.fromkeys(columns))}

    def _menus(self, name: str, meaning: str, unset: str, columns: list[str], further: str) -> list[str]:
        """A menu for each column chosen, and one to add another."""
        chosen = list(dict.fromkeys(column for column in self._chain(name) if column in columns))
        self._set_chain(name, chosen)
        self._menu(name, meaning, unset, columns)
        for i in range(1, len(chosen) + 1):
            left = [column for column in columns if column not in chosen[:i]]
            if left:
                self._menu(_link(name, i), further, "none", left)
        return chosen

    def _menu(self, name: str, meaning: str, unset: str, options: Iterable[str]) -> str | None:
        """Offer a menu, and return its value if that is among the options, which may map to labels."""
        labels = options if isinstance(options, Mapping) else {option: option for option in options}
        value = self.chosen.get(name)
        if value not in labels:
            value = None
        listed = {"": unset} | dict(islice(labels.items(), _MOST_OPTIONS))
        if value:
            listed[value] = labels[value]
        menu = {"name": name, "meaning": meaning, "kind": "choice", "options": list(listed.items())}
        self.menus.append(menu | {"value": value or ""})
        return value


def _link(name: str, i: int) -> str:
    """The name of the menu at place i of a chain."""
    return f"{name}{i}" if i else name
