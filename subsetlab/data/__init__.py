"""A user's table: reading it, modelling it, and wording the answer.

The reader is imported on first use, so that `subsetlab.data.sheet` needs no pandas.
"""

from typing import TYPE_CHECKING

from subsetlab import _lazy

__all__ = ["Table", "Unclear", "read_table"]

# Editors and type checkers read these imports, which never run.
if TYPE_CHECKING:
    from subsetlab.data import analysis, example, export, reading, sheet  # noqa: F401
    from subsetlab.data.reading import Table, Unclear, read_table
else:
    __getattr__, __dir__ = _lazy.attach(__name__, dict.fromkeys(__all__, "reading"))
