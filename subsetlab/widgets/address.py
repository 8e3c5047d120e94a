"""The state of a page as the query of its address, and back."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any
from urllib.parse import parse_qsl, urlencode

from subsetlab.widgets.kinds import Control, Values

_FOR_THE_SERVER = {"token", "redirects", "_xsrf"}
_MOST_CHANGES_NAMED = 4


@dataclass(frozen=True)
class Link:
    """What an address asks for. `notice` says what had to change, in one line of plain text."""

    values: dict[str, Any]
    given: frozenset[str]
    hidden: tuple[str, ...]
    notice: str


def settle(controls: Mapping[str, Control], wanted: Values, fallback: Values) -> dict[str, Any]:
    """The nearest valid value of each control in turn, from `fallback` where `wanted` has none."""
    values: dict[str, Any] = {}
    for name, control in controls.items():
        value = control.nearest(wanted[name], values) if name in wanted else None
        values[name] = control.nearest(fallback[name], values) if value is None else value
    return values


def read(query: str, controls: Mapping[str, Control], defaults: Values) -> Link:
    """The valid state nearest to a query. Any text at all gives one."""
    pairs = [pair for pair in parse_qsl(query, keep_blank_values=True) if pair[0] not in _FOR_THE_SERVER]
    asked = dict(pairs)
    asked.pop("hide", None)
    hide = [
        name.strip() for key, names in pairs if key == "hide" for name in names.split(",") if name.strip()
    ]
    values = settle(controls, asked, defaults)

    changes = []
    for name, text in dict.fromkeys(pairs):
        if name in controls and not controls[name].matches(text, values[name]):
            changes.append(f"{name} = {_quote(text)} became {controls[name].text(values[name]):.40}")
        elif name not in controls and name != "hide":
            changes.append(f"{_quote(name)} is not a control here")
    changes += [f"{_quote(name)} is not a control to hide" for name in hide if name not in controls]
    if len(changes) > _MOST_CHANGES_NAMED + 1:
        changes[_MOST_CHANGES_NAMED:] = [f"and {len(changes) - _MOST_CHANGES_NAMED} more"]

    notice = f"The link was changed: {'; '.join(changes)}." if changes else ""
    hidden = tuple(name for name in controls if name in hide)
    return Link(values, frozenset(asked) & frozenset(controls), hidden, notice)


def write(controls: Mapping[str, Control], values: Values, hidden: Collection[str]) -> str:
    """The query that `read` turns back into these values."""
    pairs = {name: controls[name].text(value) for name, value in values.items()}
    return urlencode(pairs | ({"hide": ",".join(hidden)} if hidden else {}), safe=",")


def _quote(text: str) -> str:
    shown = "".join(sign if sign.isprintable() else " " for sign in text[:24])
    return f"“{shown}{'…' if len(text) > 24 else ''}”"
