"""The state of a page as the query of its address, and back.

Besides the names of controls, a query may hold three keys. `hide=s,B` takes controls off the page,
`only=NAME` shows one plot alone, and `from=d:20,k:3` is the setting of the page that the reader came from.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any
from urllib.parse import parse_qsl, urlencode

from subsetlab.widgets.catalog import CARRIED, SETTING
from subsetlab.widgets.kinds import Control, Values

Kinds = Mapping[str, Control]

_FOR_THE_SERVER = {"token", "redirects", "_xsrf"}
_FOR_THE_PAGE = {"hide", "only", "from"}

# A notice stays within a line or two, whatever the address holds.
_MOST_CHANGES_NAMED = 4
_LONGEST_QUOTE = 24  # characters of a visitor's own text


@dataclass(frozen=True)
class Link:
    """What an address asks for."""

    values: dict[str, Any]
    """A valid value for every control."""
    given: frozenset[str]
    """The controls that the address names."""
    hidden: tuple[str, ...]
    only: str
    """The name of the one plot to show, or nothing."""
    previous: dict[str, Any]
    """The setting of the page that the reader came from, as far as that page had one."""
    notice: str
    """What had to change, in one line of plain text."""


def settle(controls: Kinds, wanted: Values, fallback: Values) -> dict[str, Any]:
    """The nearest valid value of each control in turn, from `fallback` where `wanted` has none."""
    values: dict[str, Any] = {}
    for name, control in controls.items():
        value = control.nearest(wanted[name], values) if name in wanted else None
        if value is None:
            value = control.nearest(fallback[name], values)
        values[name] = value
    return values


def read(query: str, controls: Kinds, defaults: Values) -> Link:
    """The valid state nearest to a query. Any text at all gives one."""
    pairs = parse_qsl(query, keep_blank_values=True)
    settings = [(key, text) for key, text in pairs if key not in _FOR_THE_SERVER | _FOR_THE_PAGE]
    asked = dict(settings)
    values = settle(controls, asked, defaults)
    hide = _listed("hide", pairs)

    came_from = dict(entry.partition(":")[::2] for entry in _listed("from", pairs))
    previous = settle(controls, came_from, defaults)

    return Link(
        values=values,
        given=frozenset(asked) & frozenset(controls),
        hidden=tuple(name for name in controls if name in hide),
        only=dict(pairs).get("only", "").strip(),
        previous={name: previous[name] for name in SETTING if name in came_from and name in controls},
        notice=notice(_changes(controls, settings, hide, values)),
    )


def write(controls: Kinds, values: Values, hidden: Collection[str], previous: Values | None = None) -> str:
    """The query that `read` turns back into these values."""
    pairs = {name: controls[name].text(value) for name, value in values.items()}
    if hidden:
        pairs["hide"] = ",".join(hidden)
    if previous:
        pairs["from"] = ",".join(f"{name}:{controls[name].text(value)}" for name, value in previous.items())
    return urlencode(pairs, safe=",:")


def onward(controls: Kinds, link: Link, values: Values, own: Collection[str]) -> str:
    """The query of a link to another page, which opens on its own setting and offers this one as a preset.

    The story goes along. So do the values of a teacher's link, which is one that hides controls.
    """
    hidden = [name for name in link.hidden if name in CARRIED]
    held = {*link.given, *hidden} if link.hidden else set()
    if "k" in held:
        held.add("d")  # or a page that opens on fewer items would lower k
    carried = {name: link.values[name] for name in CARRIED if name in held}
    if "story" in carried or values["story"] != controls["story"].default:
        carried["story"] = values["story"]
    setting = {name: values[name] for name in SETTING if name in own}
    return write(controls, carried, hidden, previous=setting)


def notice(changes: list[str]) -> str:
    """One sentence on what an address asked for in vain."""
    if not changes:
        return ""
    if len(changes) > _MOST_CHANGES_NAMED + 1:
        changes = [*changes[:_MOST_CHANGES_NAMED], f"and {len(changes) - _MOST_CHANGES_NAMED} more"]
    return f"The link was changed: {'; '.join(changes)}."


def quote(text: str) -> str:
    """The start of a visitor's text, fit to stand in a notice."""
    shown = "".join(sign if sign.isprintable() else " " for sign in text[:_LONGEST_QUOTE])
    ellipsis = "…" if len(text) > _LONGEST_QUOTE else ""
    return f"“{shown}{ellipsis}”"


def _listed(key: str, pairs: list[tuple[str, str]]) -> list[str]:
    """The entries of a list with commas, which the query may give in several parts."""
    entries = ",".join(text for name, text in pairs if name == key).split(",")
    return [entry.strip() for entry in entries if entry.strip()]


def _changes(controls: Kinds, settings: list[tuple[str, str]], hide: list[str], values: Values) -> list[str]:
    changes = []
    for name, text in dict.fromkeys(settings):
        if name not in controls:
            changes.append(f"{quote(name)} is not a control here")
        elif not controls[name].matches(text, values[name]):
            changes.append(f"{name} = {quote(text)} became {controls[name].text(values[name]):.40}")
    changes += [f"{quote(name)} is not a control to hide" for name in hide if name not in controls]
    return changes
