"""Read a table as it was saved. Every guess, and every row left out, goes into the notes.

A table passes through these steps, each with files of its own:

1. `_files` turns bytes into a grid of text, with `_delimited`, `_workbooks` and `_frames`.
2. `_cells` finds the header, and `_shapes` brings the table to one row a measurement.
3. `_roles` gives each column its part, asking `_guess` about those that the `_request` leaves open.
4. `_layouts` and `_lists` read the items, and `_numbers` the responses.
5. `_interpret` chooses the rows and builds the `_table`, with the warnings of `_doubts`.
"""

from subsetlab.data.reading._caution import Caution
from subsetlab.data.reading._read import read_table
from subsetlab.data.reading._table import Table
from subsetlab.data.reading._text import Unclear

__all__ = ["Caution", "Table", "Unclear", "read_table"]
