"""A user's table: reading it, modelling it, and wording the answer.

The reader is imported on first use, so that `subsetlab.data.sheet` needs no pandas.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from subsetlab.data.reading import Table, Unclear, read_table

__all__ = ["Table", "Unclear", "read_table"]

_MODULES = ("analysis", "example", "export", "reading", "sheet")


def __getattr__(name: str) -> Any:
    if name in _MODULES:
        return import_module(f"{__name__}.{name}")
    if name in __all__:
        return getattr(import_module(f"{__name__}.reading"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
