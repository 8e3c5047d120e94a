"""What the user asks of a table."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from subsetlab._checks import flag, integer

Columns = str | Iterable[str] | None
Where = Mapping[str, object] | Iterable[str] | str | None

LAYOUTS = ("list", "slots", "indicators", "bits", "long", "matrix")
SCALES = ("linear", "log", "logit")


@dataclass(frozen=True)
class Request:
    """The arguments of `read_table` that say what the cells mean. Columns are named as they were typed."""

    items: tuple[str, ...] = ()
    response: tuple[str, ...] = ()
    weight: str | None = None
    where: Mapping[str, object] | tuple[str, ...] = ()
    k: int | None = None
    layout: str | None = None
    block: tuple[str, ...] = ()
    covariate: tuple[str, ...] = ()
    all_sizes: bool = False
    scale: str = "linear"
    pools: bool = False

    def __post_init__(self) -> None:
        if self.k is not None:
            integer("k", self.k, 1)
        flag("all_sizes", self.all_sizes)
        flag("pools", self.pools)
        if self.layout not in (None, *LAYOUTS):
            raise ValueError(f"layout must be one of {LAYOUTS}, got layout={self.layout!r}.")
        if self.scale not in SCALES:
            raise ValueError(f"scale must be one of {SCALES}, got scale={self.scale!r}.")


def as_names(columns: object) -> tuple[str, ...]:
    """No name, one name or several, as a tuple."""
    if columns is None:
        return ()
    if isinstance(columns, Iterable) and not isinstance(columns, str):
        return tuple(str(name) for name in columns)
    return (str(columns),)


def as_conditions(where: Where) -> Mapping[str, object] | tuple[str, ...]:
    """A copy of `where` that can be read more than once."""
    return dict(where) if isinstance(where, Mapping) else as_names(where)
