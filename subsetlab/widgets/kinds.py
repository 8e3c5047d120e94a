"""The kinds of control. Each turns anything at all into its nearest valid value, and describes itself."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass
from functools import cache
from itertools import islice
from typing import Any

from subsetlab.stories import item_names

Values = Mapping[str, Any]
Limit = float | Callable[[Values], float]

_MOST_POSITIONS = 10**6  # no plot draws more subsets than this, so none beyond it can be picked


@dataclass(frozen=True)
class Control(ABC):
    """`name` is the control's name in the address and in a live function; `meaning` is its label."""

    name: str
    meaning: str
    default: Any

    @abstractmethod
    def nearest(self, wanted: object, values: Values) -> Any:
        """The valid value nearest to `wanted`, given the controls before this one. None if unreadable."""

    @abstractmethod
    def details(self, values: Values) -> dict[str, Any]:
        """What the browser needs to draw this control, besides its name, meaning and value."""

    def text(self, value: Any) -> str:
        """The value as it stands in an address."""
        return ",".join(map(str, value)) if isinstance(value, tuple) else str(value)

    def matches(self, text: str, value: Any) -> bool:
        """Whether `text` asks for exactly `value`."""
        return set(_parts(text)) == set(_parts(self.text(value)))


@dataclass(frozen=True)
class Slider(Control):
    """A number, which is whole if `default` is an int.

    Parameters
    ----------
    name : str
        The control's name in the address, and as the argument of a live function.
    meaning : str
        Its label.
    default : int or float
    low, high : float or callable
        The limits. A function receives the values of the controls before this one, as `top_level` does.
    symbol : str
        A letter that stands before the label.
    step : float
        The distance between two positions of the slider.
    log : bool
        Space the positions evenly in the logarithm instead, ten to a decade.
    play : bool
        Add a button that runs the slider to its end.
    """

    low: Limit
    high: Limit
    _: KW_ONLY
    symbol: str = ""
    step: float = 1
    log: bool = False
    play: bool = False

    def limits(self, values: Values) -> tuple[float, float]:
        low = self.low(values) if callable(self.low) else self.low
        high = self.high(values) if callable(self.high) else self.high
        return low, high

    def nearest(self, wanted: object, values: Values) -> float | None:
        number = _number(wanted)
        if math.isnan(number):
            return None
        low, high = self.limits(values)
        number = min(max(number, low), high)
        if isinstance(self.default, int):
            return round(number)
        return float(number) + 0.0  # the sum turns −0 into 0

    def text(self, value: float) -> str:
        return repr(value).removesuffix(".0")

    def matches(self, text: str, value: float) -> bool:
        return _number(text) == value

    def details(self, values: Values) -> dict[str, Any]:
        low, high = self.limits(values)
        stops = _stops(low, high, isinstance(self.default, int)) if self.log else None
        scale = {"low": low, "high": high, "step": self.step, "stops": stops}
        return {"kind": "slider", "symbol": self.symbol, "play": self.play, **scale}


@dataclass(frozen=True)
class Seed(Slider):
    """The seed of everything random on a page, with a button that draws again."""

    def details(self, values: Values) -> dict[str, Any]:
        return {"kind": "seed", "high": self.high}


@dataclass(frozen=True)
class Choice(Control):
    """One of `options`, which maps each value to its label."""

    options: Mapping[str, str]

    def nearest(self, wanted: object, values: Values) -> str | None:
        return wanted if isinstance(wanted, str) and wanted in self.options else None

    def details(self, values: Values) -> dict[str, Any]:
        return {"kind": "choice", "options": list(self.options.items())}


@dataclass(frozen=True)
class Steps(Choice):
    """A `Choice` shown as a row of buttons. It suits a picture that is built one part at a time."""

    def details(self, values: Values) -> dict[str, Any]:
        return super().details(values) | {"kind": "steps"}


@dataclass(frozen=True)
class Toggles(Control):
    """One or more of `options`, as a tuple."""

    options: Mapping[str, str]

    def nearest(self, wanted: object, values: Values) -> tuple[str, ...] | None:
        parts = _parts(wanted)
        return tuple(option for option in self.options if option in parts) or None

    def details(self, values: Values) -> dict[str, Any]:
        return {"kind": "toggles", "options": list(self.options.items())}


@dataclass(frozen=True)
class Items(Control):
    """A subset of the d items, as an ascending tuple. Its size is the value of the control `size`."""

    size: str = "k"

    def nearest(self, wanted: object, values: Values) -> tuple[int, ...]:
        d = values["d"]
        named = [int(x) for x in map(_number, _parts(wanted)) if 0 <= x < d]
        in_order_of_preference = dict.fromkeys([*named, *range(d)])
        return tuple(sorted(islice(in_order_of_preference, values[self.size])))

    def details(self, values: Values) -> dict[str, Any]:
        return {"kind": "items", "options": list(enumerate(item_names(values["story"], values["d"])))}


@dataclass(frozen=True)
class Picks(Control):
    """Up to `most` subsets picked by clicking on a plot, as their positions in a table."""

    most: int = 30

    def nearest(self, wanted: object, values: Values) -> tuple[int, ...]:
        positions = min(math.comb(values["d"], values["k"]), _MOST_POSITIONS)
        picked = [int(x) for x in map(_number, _parts(wanted)) if 0 <= x < positions]
        return tuple(picked[-self.most :])

    def details(self, values: Values) -> dict[str, Any]:
        return {"kind": "picks"}


@dataclass(frozen=True)
class Groups(Control):
    """Up to `most` subsets of `size` out of the first `items` items, which the reader builds item by item.

    The value lists the items in the order in which they were picked. Picking an item of the unfinished
    subset again takes it out. A click on a plot picks the item in the point's `customdata`, if its trace has
    ``meta={"sets": [name], "adds": True}``.
    """

    items: int
    size: int
    most: int = 20

    def nearest(self, wanted: object, values: Values) -> tuple[int, ...]:
        finished: list[int] = []
        begun: list[int] = []
        for item in (int(x) for x in map(_number, _parts(wanted)) if 0 <= x < self.items):
            if item in begun:
                begun.remove(item)
            else:
                begun.append(item)
            if len(begun) == self.size:
                finished += begun
                begun = []
        return (*finished, *begun)[: self.most * self.size]

    def matches(self, text: str, value: tuple[int, ...]) -> bool:
        return _parts(text) == _parts(self.text(value))

    def details(self, values: Values) -> dict[str, Any]:
        options = list(enumerate(item_names(values["story"], self.items)))
        return {"kind": "groups", "options": options, "size": self.size}


def _number(wanted: Any) -> float:
    try:
        return float(str(wanted))
    except ValueError:
        return math.nan


def _parts(wanted: object) -> list[str]:
    parts = wanted if isinstance(wanted, list | tuple) else str(wanted).split(",")
    return [str(part).strip() for part in parts]


@cache
def _stops(low: float, high: float, whole: bool) -> list[float]:
    """Ten round numbers a decade. The paper's n = 40, 80, 160, 320 and 640 are among them."""
    decades = range(math.floor(math.log10(low)), math.ceil(math.log10(high)))
    leads = (1, 1.25, 1.6, 2, 2.5, 3.2, 4, 5, 6.4, 8)  # each about 10^0.1 times the one before
    stops = [float(f"{lead}e{power}") for power in decades for lead in leads]
    return sorted({low, high} | {round(x) if whole else x for x in stops if low < x < high})
