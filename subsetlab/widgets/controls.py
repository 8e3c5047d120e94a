"""The panel of controls, which holds the state of a page and tells plots and questions when it changes."""

import inspect
from collections.abc import Callable, Collection, Iterable, Mapping
from typing import Any, ClassVar, NamedTuple, Protocol

from subsetlab.johnson import Johnson
from subsetlab.stories import item_names
from subsetlab.theory import Setting
from subsetlab.widgets import address, host, stills
from subsetlab.widgets.catalog import CARRIED, CATALOG, PRESETS, SETTING
from subsetlab.widgets.kinds import Control, Items, Values
from subsetlab.widgets.view import ControlsView, static
from subsetlab.words import number


class _Derived(NamedTuple):
    """An argument that a live function may take besides the controls."""

    needs: tuple[str, ...]
    make: Callable[..., Any]


_DERIVED = {
    "setting": _Derived(SETTING, Setting),
    "J": _Derived(("d", "k"), Johnson),
    "names": _Derived(("story", "d"), item_names),
}


class Follower(Protocol):
    """A plot, a question or a "Try it"."""

    controls: "Controls"
    _is_remark: bool

    def refresh(self) -> None: ...
    def close(self) -> None: ...


class Controls(ControlsView):
    """The controls of a page, which hold its state.

    Parameters
    ----------
    *controls : str or Control
        Any of "d", "k", "s", "B", "sigma", "n", "D", "story" and "seed", or controls of the page's own,
        such as a `Slider`.
    presets : mapping
        The label of each button, and the values that it sets. The usual ones need "d" and "k".
    beside : collection of str
        Controls that stand on the first plot that takes them, instead of in the panel.
    **defaults
        The values on which the page opens, unless its address says otherwise.

    Examples
    --------
    >>> controls = Controls("d", "k", "n", d=20, k=6)
    >>> controls.set(d=5)
    >>> controls["k"], controls.setting.domain.size
    (4, 5)
    """

    _esm = static("dom.js", "requests.js", "controls.js", "links.js", "panel.js")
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
        kinds = [CATALOG[control] if isinstance(control, str) else control for control in controls]
        own = {kind.name: kind for kind in kinds}
        self._own = list(own)
        self._kinds = {name: CATALOG[name] for name in CARRIED} | own
        _known([*defaults, *beside], self._kinds)

        usual = {name: kind.default for name, kind in self._kinds.items()}
        self._defaults = self._settle(defaults, usual)
        self._link = address.read(host.query(), self._kinds, self._defaults)
        self._values = self._link.values
        self._notice = self._link.notice
        self._only = self._link.only
        self._presets = self._offered(presets)

        self._followers: dict[str, Follower] = {}
        self._plots: dict[str, Collection[str]] = {}  # the name of each plot, and the controls that it uses
        self._beside = dict.fromkeys(beside, "")  # the plot on which each of these stands
        self._take_over_cell()
        self._publish()
        stills.explain_saved_widgets()

    def __getitem__(self, name: str) -> Any:
        """The value of a control, or one of `setting`, `J` and `names`."""
        if name not in _DERIVED:
            return self._values[name]
        derived = _DERIVED[name]
        return derived.make(**{need: self._values[need] for need in derived.needs})

    def __repr__(self) -> str:
        values = getattr(self, "_values", None)  # ipywidgets may ask before there are any
        shown = [f"{name}={values[name]!r}" for name in self._own] if values else []
        return f"Controls({', '.join(shown)})"

    @property
    def setting(self) -> Setting:
        """The `Setting` on the sliders."""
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
        needs: set[str] = set()
        for name in parameters:
            needs.update(_DERIVED[name].needs if name in _DERIVED else [name])
            kind = self._kinds.get(name)
            if isinstance(kind, Items):
                needs.add(kind.size)
        return {name: value for name, value in self._values.items() if name in needs}

    def _call(self, function: Callable[..., Any]) -> Any:
        arguments = {name: self[name] for name in inspect.signature(function).parameters}
        return function(**arguments)

    def _follow(self, follower: Follower, name: str) -> None:
        """Refresh `follower` after each change, in place of what an earlier run of its cell made."""
        key = f"{host.running_cell() or id(follower)} {name}"
        if key in self._followers:
            self._followers[key].close()
        self._followers[key] = follower

    def _add_plot(self, name: str, uses: Collection[str]) -> None:
        self._plots[name] = uses
        for control, holder in self._beside.items():
            if control in uses and not holder:
                self._beside[control] = name
        self._publish()

    def _strip(self, plot: str, uses: Collection[str]) -> list[dict[str, Any]]:
        """The controls that a plot uses. Those marked `spare` show only where the panel is out of sight."""
        with_panel = host.is_page() and not self._only
        return [
            control | {"spare": with_panel and self._beside.get(control["name"]) != plot}
            for control in self._describe(uses)
        ]

    def _start(self, values: Values) -> dict[str, Any]:
        """The page's own setting with `values` put in. The story is the reader's, and stays."""
        _known(values, self._kinds)
        return self._settle(values, self._defaults | {"story": self["story"]})

    def _visible(self, values: Values) -> dict[str, Any]:
        """The part of a preset that this page may change: a teacher's hidden values stay."""
        return {name: values[name] for name in self._own if name in values and name not in self._link.hidden}

    def _label(self, name: str) -> str:
        """What a sentence calls a control: its symbol, if it has one."""
        kind = self._kinds[name]
        return getattr(kind, "symbol", "") or f"“{kind.meaning}”"

    # The state itself.

    def _settle(self, wanted: Values, fallback: Values) -> dict[str, Any]:
        return address.settle(self._kinds, wanted, fallback)

    def _change(self, wanted: dict[str, Any]) -> None:
        self._values = self._settle(wanted, self._values)
        self._notice = ""
        if "only" in wanted:
            self._show_whole_page()
        remarks_last = sorted(self._followers.values(), key=lambda follower: follower._is_remark)
        for follower in remarks_last:
            follower.refresh()
        self._publish()

    def _show_whole_page(self) -> None:
        """The browser asks for this when the reader does, and when no plot has the name in the address."""
        if self._only and self._only not in self._plots:
            choices = ", ".join(self._plots)
            self._notice = address.notice([f"{address.quote(self._only)} is none of the plots {choices}"])
        self._only = ""

    def _offered(self, presets: Mapping[str, Values]) -> dict[str, Values]:
        """The presets of this page, then the ways back to where the reader came from."""
        suited = presets is not PRESETS or {"d", "k"} <= set(self._own)
        offered = dict(presets) if suited else {}
        previous = self._visible(self._link.previous)
        if any(value != self._values[name] for name, value in previous.items()):
            offered["As on the last page"] = previous
        if any(self._values[name] != self._defaults[name] for name in self._own):
            offered["As linked"] = self._link.values
        return offered

    def _take_over_cell(self) -> None:
        """When the cell of the controls is run again, the plots below it follow the new ones."""
        cell = host.running_cell()
        if cell is None:
            return
        earlier = self._by_cell.get(cell)
        self._by_cell[cell] = self
        if earlier is None or not self._kinds.keys() >= earlier._kinds.keys():
            return
        self._followers = earlier._followers
        self._plots = earlier._plots
        earlier.close()
        for follower in self._followers.values():
            follower.controls = self
            follower.refresh()

    # What the browser is told.

    def _describe(self, names: Collection[str]) -> list[dict[str, Any]]:
        shown = [self._kinds[name] for name in self._visible(self._values) if name in names]
        return [
            {"name": kind.name, "meaning": kind.meaning, "value": self._values[kind.name]}
            | kind.details(self._values)
            for kind in shown
        ]

    def _publish(self) -> None:
        in_panel = [name for name in self._own if name not in self._beside]
        on_plots = {name for uses in self._plots.values() for name in uses}
        defaults = {name: value for name, value in self._defaults.items() if name not in self._link.hidden}
        self._state = {
            "controls": self._describe(in_panel),
            "on_plots": [name for name in in_panel if name in on_plots],
            "summary": f"{number(self['J'].size)} subsets" if "d" in self._own else "",
            "presets": [[label, self._visible(values)] for label, values in self._presets.items()],
            "defaults": defaults,
            "start": self._way_back(),
            "notice": self._notice,
            "page": self._page() if host.is_page() else None,
        }

    def _way_back(self) -> dict[str, Any] | None:
        """The opening setting, which the prose describes whatever the seed. None while the page is on it."""
        start = self._visible(self._start({"seed": self["seed"]}))
        return None if start.items() <= self._values.items() else start

    def _page(self) -> dict[str, Any]:
        """What a page needs to keep its address and its links up to date."""
        stated = {*self._own, *self._link.given}
        values = {name: value for name, value in self._values.items() if name in stated}
        return {
            "query": address.write(self._kinds, values, self._link.hidden),
            "onward": address.onward(self._kinds, self._link, self._values, self._own),
            "only": self._only,
            "plots": list(self._plots),
        }


def _known(names: Iterable[str], allowed: Collection[str]) -> None:
    for name in names:
        if name not in allowed:
            raise ValueError(f"There is no control {name!r}. The names are: {', '.join(allowed)}.")
