"""The panel of controls, which holds the state of a page and tells plots and questions when it changes."""

import inspect
import os
from collections.abc import Callable, Collection, Mapping
from typing import Any, ClassVar, Protocol

from subsetlab.johnson import Johnson
from subsetlab.stories import item_names
from subsetlab.theory import Setting
from subsetlab.widgets import address
from subsetlab.widgets.catalog import CARRIED, CATALOG, PRESETS, SETTING
from subsetlab.widgets.kinds import Control, Items, Values
from subsetlab.widgets.view import ControlsView, running_cell, static
from subsetlab.words import number

# Arguments that a live function may take besides the controls: what each needs, and how it is made.
_DERIVED: dict[str, tuple[tuple[str, ...], Callable[..., Any]]] = {
    "setting": (SETTING, Setting),
    "J": (("d", "k"), Johnson),
    "names": (("story", "d"), item_names),
}


class Follower(Protocol):
    """A plot or a question."""

    controls: "Controls"

    def refresh(self) -> None: ...
    def close(self) -> None: ...


class Controls(ControlsView):
    """Controls by name ("d", "k", "s", "B", "sigma", "n", "D", "story", "seed") or of a page's own.

    Keywords give the values on which the page opens, unless its address says otherwise. Controls named in
    `beside` appear above the first plot that takes them, instead of in the panel.

    >>> controls = Controls("d", "k", "n", d=20, k=6)
    >>> controls.set(d=5)
    >>> controls["k"], controls.setting.domain.size
    (4, 5)
    """

    _esm = static("controls.js", "panel.js")
    _by_cell: ClassVar[dict[str, "Controls"]] = {}

    def __init__(
        self,
        *controls: str | Control,
        presets: Mapping[str, Values] = PRESETS,
        beside: Collection[str] = (),
        **defaults: Any,
    ) -> None:
        super().__init__()
        _known((name for name in controls if isinstance(name, str)), CATALOG)
        own = {c.name: c for c in (CATALOG[c] if isinstance(c, str) else c for c in controls)}
        self._kinds = {name: CATALOG[name] for name in CARRIED} | own
        _known([*defaults, *beside], self._kinds)
        self._own, self._beside = list(own), dict.fromkeys(beside, "")
        self._defaults = self._settle(defaults, {name: kind.default for name, kind in self._kinds.items()})
        self._link = address.read(os.environ.get("QUERY_STRING", ""), self._kinds, self._defaults)
        self._values, self._notice = self._link.values, self._link.notice
        self._as_linked = bool(self._link.given)
        self._presets = dict(presets) if {"d", "k"} <= set(own) or presets is not PRESETS else {}
        if any(self._values[name] != self._defaults[name] for name in own):
            self._presets["As linked"] = self._link.values
        self._in_voila = os.environ.get("SERVER_SOFTWARE", "").startswith("voila")
        self._followers: dict[str, Follower] = {}
        self._take_over_cell()
        self._publish()

    def __getitem__(self, name: str) -> Any:
        """The value of a control, or one of `setting`, `J` and `names`."""
        if name in _DERIVED:
            needs, make = _DERIVED[name]
            return make(**{need: self._values[need] for need in needs})
        return self._values[name]

    @property
    def setting(self) -> Setting:
        return self["setting"]

    def set(self, **values: Any) -> None:
        """Move controls, each to its nearest valid value."""
        _known(values, self._kinds)
        self._change(values)

    # What plots and questions use.

    def _inputs(self, function: Callable[..., Any]) -> dict[str, Any]:
        """The values of the controls on which a live function depends."""
        parameters = inspect.signature(function).parameters
        _known(parameters, [*self._kinds, *_DERIVED])
        needs = {need for name in parameters for need in (_DERIVED[name][0] if name in _DERIVED else [name])}
        needs |= {kind.size for kind in map(self._kinds.get, needs) if isinstance(kind, Items)}
        return {name: value for name, value in self._values.items() if name in needs}

    def _call(self, function: Callable[..., Any]) -> Any:
        return function(**{name: self[name] for name in inspect.signature(function).parameters})

    def _follow(self, follower: Follower, function: Callable[..., Any]) -> str:
        """Refresh `follower` after each change, in place of what an earlier run of its cell made."""
        key = f"{running_cell() or id(follower)} {function.__name__}"
        inputs = self._inputs(function)
        if key in self._followers:
            self._followers[key].close()
        self._followers[key] = follower
        self._beside |= {name: key for name, holder in self._beside.items() if name in inputs and not holder}
        return key

    def _strip(self, key: str, inputs: Collection[str]) -> list[dict[str, Any]]:
        """The controls above one plot. In JupyterLab the panel scrolls away, so they are all of its own."""
        return self._describe(
            [name for name in inputs if not self._in_voila or self._beside.get(name) == key]
        )

    # The state itself.

    def _settle(self, wanted: Values, fallback: Values) -> dict[str, Any]:
        return address.settle(self._kinds, wanted, fallback)

    def _change(self, wanted: dict[str, Any]) -> None:
        self._values, self._notice, self._as_linked = self._settle(wanted, self._values), "", False
        for follower in list(self._followers.values()):
            follower.refresh()
        self._publish()

    def _take_over_cell(self) -> None:
        """When the cell of the controls is run again, the plots below it follow the new ones."""
        cell = running_cell()
        if cell is None:
            return
        earlier, self._by_cell[cell] = self._by_cell.get(cell), self
        if earlier is not None and self._kinds.keys() >= earlier._kinds.keys():
            self._followers = earlier._followers
            earlier.close()
            for follower in self._followers.values():
                follower.controls = self
                follower.refresh()

    def _describe(self, names: Collection[str]) -> list[dict[str, Any]]:
        shown = [self._kinds[name] for name in self._own if name in names and name not in self._link.hidden]
        return [
            {"name": c.name, "meaning": c.meaning, "value": self._values[c.name]} | c.details(self._values)
            for c in shown
        ]

    def _query(self, names: Collection[str], hidden: Collection[str]) -> str:
        stated = {*self._own, *self._link.given} & {*names}
        return address.write(self._kinds, {n: v for n, v in self._values.items() if n in stated}, hidden)

    def _visible(self, values: Values) -> dict[str, Any]:
        """The part of a preset that this page may change: a teacher's hidden values stay."""
        return {name: values[name] for name in self._own if name in values and name not in self._link.hidden}

    def _publish(self) -> None:
        hidden = self._link.hidden
        moved = {name for name, value in self._values.items() if value != self._defaults[name]}
        defaults = {name: value for name, value in self._defaults.items() if name not in hidden}
        # A reader who has chosen nothing, or has reset, lets the next lesson open on its own best setting.
        chosen = self._as_linked or hidden or moved & {*CARRIED}
        # The prose describes the opening setting, whatever the story and the seed.
        start = {name: defaults[name] for name in self._visible(defaults) if name not in ("story", "seed")}
        self._state = {
            "controls": self._describe([name for name in self._own if name not in self._beside]),
            "summary": f"{number(self['J'].size)} subsets" if "d" in self._own else "",
            "presets": [[label, self._visible(values)] for label, values in self._presets.items()],
            "defaults": defaults,
            "start": start if moved & start.keys() else None,
            "notice": self._notice,
            "query": self._query(self._kinds, hidden) if self._in_voila else None,
            "carried": self._query(CARRIED if chosen else (), [name for name in hidden if name in CARRIED]),
        }


def _known(names: Any, allowed: Collection[str]) -> None:
    for name in names:
        if name not in allowed:
            raise ValueError(f"There is no control {name!r}. The names are: {', '.join(allowed)}.")
