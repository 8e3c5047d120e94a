"""Reading a user's table, and analysing it."""

from subsetlab.data.reading import Table, Unclear, read_table

__all__ = ["Table", "Unclear", "read_table"]
