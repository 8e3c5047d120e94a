"""The positions that an export computes: every combination of the stops of its varied controls."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from subsetlab import limits
from subsetlab.widgets import Choice, Controls, Slider
from subsetlab.widgets.kinds import Seed

Values = dict[str, Any]

_DIGITS = 12  # a stop is rounded to these, so that three steps of 0.1 make 0.3, as in the browser


def check(controls: Controls, vary: Sequence[str]) -> list[str]:
    """The names in `vary`, in the order of the page. Raises ValueError unless they can all be varied."""
    only = controls._only
    if only and only not in controls._plots:
        raise ValueError(f"there is no plot {only!r}. The plots are: {', '.join(controls._plots)}.")
    used = controls._plots[only] if only else controls._own
    shown = [name for name in controls._visible(controls._values) if name in used]
    movable = [name for name in controls._kinds if name in shown and _has_stops(controls._kinds[name])]
    for name in vary:
        if name not in movable:
            subject = f"the plot {only}" if only else "this page"
            advice = f"For {subject} it takes: {', '.join(movable)}."
            if not movable:
                advice = f"No slider or menu is shown with {subject}."
            raise ValueError(f"--vary cannot take {name!r}. {advice}")

    varied = [name for name in movable if name in vary]
    total = count(controls, varied)
    if total > limits.MAX_EXPORT_POSITIONS:
        raise ValueError(
            f"--vary {' '.join(varied)} makes {total:,} positions, and the limit is "
            f"{limits.MAX_EXPORT_POSITIONS:,}. {_what_to_drop(controls, varied)}"
        )
    return varied


def every(controls: Controls, varied: Sequence[str]) -> list[Values]:
    """The values of all controls at each position, starting with the present one."""

    def extend(chosen: Values, names: Sequence[str]) -> Iterator[Values]:
        if not names:
            yield controls._settle(chosen, controls._values)
            return
        for stop in _stops(controls, names[0], chosen):
            yield from extend(chosen | {names[0]: stop}, names[1:])

    return sorted(extend({}, varied), key=lambda values: values != controls._values)


def count(controls: Controls, varied: Sequence[str]) -> int:
    """How many positions there are. Only the controls on which a limit depends are gone through."""
    levers = _levers(controls)

    def extend(chosen: Values, names: Sequence[str]) -> int:
        if not names:
            return 1
        stops = _stops(controls, names[0], chosen)
        if names[0] in levers and names[1:]:
            return sum(extend(chosen | {names[0]: stop}, names[1:]) for stop in stops)
        return len(stops) * extend(chosen, names[1:])

    return extend({}, varied)


def _has_stops(kind: object) -> bool:
    return isinstance(kind, Slider | Choice) and not isinstance(kind, Seed)


def _stops(controls: Controls, name: str, chosen: Values) -> Sequence[Any]:
    """Where a control can stand, given those before it. The link's own value is one of the stops."""
    kind = controls._kinds[name]
    if isinstance(kind, Choice):
        return list(kind.options)
    values = controls._settle(chosen, controls._values)
    scale = kind.details(values)
    stops = scale["stops"]
    if stops is None:
        steps = math.floor(round((scale["high"] - scale["low"]) / scale["step"], _DIGITS))
        if steps > limits.MAX_EXPORT_POSITIONS:
            return range(steps + 1)  # these are only ever counted
        stops = [round(scale["low"] + i * scale["step"], _DIGITS) for i in range(steps + 1)]
    return sorted({*stops, values[name]})


def _levers(controls: Controls) -> set[str]:
    """The controls that the limits of a slider look at."""
    looked_at = set()

    class Watched(dict[str, Any]):
        def __getitem__(self, name: str) -> Any:
            looked_at.add(name)
            return super().__getitem__(name)

    for kind in controls._kinds.values():
        if isinstance(kind, Slider):
            kind.limits(Watched(controls._values))
    return looked_at


def _what_to_drop(controls: Controls, varied: list[str]) -> str:
    """Advice that drops the controls with the most stops, until the rest fit."""
    by_size = sorted(varied, key=lambda name: -count(controls, [name]))
    for number in range(1, len(varied)):
        dropped = by_size[:number]
        left = count(controls, [name for name in varied if name not in dropped])
        if left <= limits.MAX_EXPORT_POSITIONS:
            return f"Drop {' and '.join(dropped)}, which leaves {left:,}."
    return f"Drop {' and '.join(varied)}, or use a slider with a larger step."
