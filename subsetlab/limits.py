"""The largest requests that subsetlab serves. A larger one is refused before anything is allocated."""

MAX_DIGITS = 10_000
"""Decimal digits of the number of subsets, which is kept as an exact integer."""

MAX_TABLE = 50_000_000
"""Values in a table, coefficients in a model, or items that subsets are drawn from."""

MAX_ARRAY = 250_000_000
"""Entries in any one array or sparse matrix: 2 GB of floats."""

MAX_EDGES = 5_000_000
"""Edges of a networkx graph."""

MAX_REPEATS = 10_000_000
"""Repetitions in one Monte Carlo run."""

MAX_GP_SUBSETS = 5_000
"""Distinct subsets in a Gaussian process. Time grows with their cube, and memory with their square."""

MAX_CHOSEN = 5_000
"""Subsets that `design.choose` picks in one call. Time grows with their square."""

MAX_PLAN_WORK = 100_000_000_000
"""New subsets × all subsets × k × d in `subsetlab plan`, with which its time grows."""

MAX_FILE_BYTES = 200_000_000
"""Size of a user's table, also after a workbook or a compressed file is unpacked."""

MAX_ROWS = 5_000_000
"""Rows of a user's table."""

MAX_COLUMNS = 20_000
"""Columns of a user's table."""

MAX_CELL_LENGTH = 1_000_000
"""Characters in one cell that lists items."""

MAX_UPLOAD_BYTES = 8_000_000
"""Size of a file dropped on a page, which the server holds in memory for each reader."""

MAX_EXPORT_POSITIONS = 2_500
"""Combinations of the varied controls in one export, each of which is computed in advance."""

MAX_EXPORT_BYTES = 10_000_000
"""Size of an exported file."""
