"""Reading a user's table, and analysing it."""

from subsetlab.data.reading import Unclear, read_table
from subsetlab.data.table import Table

__all__ = ["Table", "Unclear", "read_table"]
