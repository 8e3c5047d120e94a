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
    """A number from `low` to `high`, which may depend on other values. Whole if `default` is an int."""

    low: Limit
    high: Limit
    _: KW_ONLY
    symbol: str = ""
    step: float = 1
    log: bool = False
    play: bool = False

    def limits(self, values: Values) -> tuple[float, float]:
        low, high = (limit(values) if callable(limit) else limit for limit in (self.low, self.high))
        return low, high

    def nearest(self, wanted: object, values: Values) -> float | None:
        number = _number(wanted)
        if math.isnan(number):
            return None
        low, high = self.limits(values)
        number = min(max(number, low), high)
        return round(number) if isinstance(self.default, int) else float(number) + 0.0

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
        return tuple(sorted(islice(dict.fromkeys([*named, *range(d)]), values[self.size])))

    def details(self, values: Values) -> dict[str, Any]:
        return {"kind": "items", "options": list(enumerate(item_names(values["story"], values["d"])))}


@dataclass(frozen=True)
class Picks(Control):
    """Up to `most` subsets picked by clicking on a plot, as their positions in a table."""

    most: int = 30

    def nearest(self, wanted: object, values: Values) -> tuple[int, ...]:
        N = math.comb(values["d"], values["k"])
        return tuple(int(x) for x in map(_number, _parts(wanted)) if 0 <= x < min(N, 10**6))[-self.most :]

    def details(self, values: Values) -> dict[str, Any]:
        return {"kind": "picks"}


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
    stops = [float(f"{x}e{power}") for power in decades for x in (1, 1.25, 1.6, 2, 2.5, 3.2, 4, 5, 6.4, 8)]
    return sorted({low, high} | {round(x) if whole else x for x in stops if low < x < high})
