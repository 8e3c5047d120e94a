"""Reading a user's table, and analysing it."""

from typing import TYPE_CHECKING

from subsetlab import _lazy
from subsetlab.data.reading import Table, Unclear, read_table

__all__ = ["Table", "Unclear", "read_table"]

# Each module is imported on first use. Editors and type checkers read these imports, which never run.
if TYPE_CHECKING:
    from subsetlab.data import analysis, example, export, reading  # noqa: F401
else:
    __getattr__, __dir__ = _lazy.attach(__name__)
