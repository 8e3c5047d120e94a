"""The subsets of a table, whether or not they have been measured yet."""

from contextlib import suppress

import numpy as np

from subsetlab.data.reading._cells import read_cells
from subsetlab.data.reading._files import Source, load
from subsetlab.data.reading._interpret import _one_row_a_subset, arrange
from subsetlab.data.reading._layouts import members
from subsetlab.data.reading._request import Request
from subsetlab.data.reading._roles import named_roles, with_items, with_response


def read_subsets(path: Source) -> list[tuple[str, ...]]:
    """The names in each row that holds any. Unlike `read_table`, this needs no response.

    >>> read_subsets(b"items,response\\nbasil + feta,\\nfeta + olive,\\n")
    [('basil', 'feta'), ('feta', 'olive')]
    """
    cells, request = arrange(read_cells(load(path)), Request())
    roles = with_items(cells, named_roles(cells, request), pools=False)
    layout = request.layout
    with suppress(ValueError):  # Only a long table needs its response, to tell which rows belong together.
        cells, roles, layout = _one_row_a_subset(cells, with_response(cells, roles), layout)
    found = members(cells, roles.items, layout)
    return [tuple(found.names[j] for j in np.flatnonzero(row)) for row in found.X if row.any()]
