"""The arguments of `read_table` as menus, whose options come from the file."""

from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

import pandas as pd

from subsetlab.data.reading import Table, interpret
from subsetlab.data.reading._cells import Cells, read_cells
from subsetlab.data.reading._guess import guess_items, responses
from subsetlab.data.reading._text import Unclear

_MOST_OPTIONS = 500
_LAYOUTS = {
    "list": "a list in one column",
    "slots": "one column a slot",
    "indicators": "one column an item",
    "bits": "bit strings",
}


@dataclass
class Form:
    """A file in memory, the choices made about it, and the menus that offer them."""

    data: bytes
    chosen: dict[str, Any] = field(default_factory=dict)
    menus: list[dict[str, Any]] = field(default_factory=list)
    _sheets: tuple[str, ...] = ()
    _cells: Cells | None = None

    def choose(self, wanted: dict[str, Any]) -> None:
        if "sheet" in wanted:
            self.chosen, self._cells = {}, None
        self.chosen |= wanted

    def preview(self, rows: int = 3) -> list[list[str]]:
        """The header and the first rows, cut to size."""
        columns = islice(self._cells.columns.items(), 60) if self._cells else ()
        lines = zip(*([name, *texts[:rows]] for name, texts in columns), strict=True)
        return [[text[:60] for text in line] for line in lines]

    def read(self) -> Table:
        """The table under the present choices. The menus are brought up to date even if that fails."""
        self.menus = []
        cells = self._open()
        names = list(cells.columns)
        items = [name for name in names if name in (self.chosen.get("items") or ())]
        shown = items
        if not items:
            with suppress(Unclear):
                taken = [self.chosen.get(name, "") for name in ("response", "weight")]
                shown = guess_items(cells, taken, not self.chosen.get("response"))
        options = [[name, name] for name in names[:_MOST_OPTIONS]]
        meaning = "columns that hold the items"
        self.menus.append(
            {"name": "items", "meaning": meaning, "kind": "toggles", "options": options, "value": shown}
        )
        numeric = {name: name for name in responses(cells, items)}
        response = self._menu("response", "response", "guess", numeric)
        weight = self._menu("weight", "weight", "none", numeric)
        layout = self._menu("layout", "layout", "guess", _LAYOUTS)
        where = self._filters(cells)
        try:
            return interpret(cells, items, response, weight, where, None, layout)
        except Unclear as error:
            if error.argument != "k":
                raise
            k = self._menu("k", "items in a subset", "choose…", {str(k): str(k) for k in error.candidates})
            if k is None:
                raise
            return interpret(cells, items, response, weight, where, int(k), layout)

    def _open(self) -> Cells:
        sheet = (
            self._menu("sheet", "sheet", "choose…", {s: s for s in self._sheets}) if self._sheets else None
        )
        try:
            self._cells = self._cells or read_cells(self.data, sheet)
        except Unclear as error:
            if not self._sheets:
                self._sheets = error.candidates
                return self._open()
            raise
        return self._cells

    def _filters(self, cells: Cells) -> dict[str, str]:
        """A pair of menus for each filter in use, and one menu to add another."""
        where: dict[str, str] = {}
        free = {name: name for name in cells.columns}
        while column := self._menu(f"where{len(cells.columns) - len(free)}", "only rows where", "any", free):
            texts = sorted(pd.unique(cells.columns[column]), key=lambda text: (len(text), text))
            name = f"is{len(cells.columns) - len(free)}"
            if value := self._menu(name, "is", "anything", {f"={text}": text or "(empty)" for text in texts}):
                where[column] = value[1:]
            del free[column]
        return where

    def _menu(self, name: str, meaning: str, unset: str, options: dict[str, str]) -> str | None:
        """Offer a menu, and return its value if that is still among the options."""
        value = self.chosen.get(name) if self.chosen.get(name) in options else None
        listed = [("", unset), *islice(options.items(), _MOST_OPTIONS)]
        self.menus.append(
            {"name": name, "meaning": meaning, "kind": "choice", "options": listed, "value": value or ""}
        )
        return value
