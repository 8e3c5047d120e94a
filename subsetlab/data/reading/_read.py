"""`read_table`, the one way in."""

from functools import partial

import pandas as pd

from subsetlab.data.reading._cells import read_cells
from subsetlab.data.reading._files import Source, load
from subsetlab.data.reading._interpret import interpret
from subsetlab.data.reading._request import Columns, Request, Where, as_conditions, as_names
from subsetlab.data.reading._table import Table


def read_table(
    path: Source | pd.DataFrame,
    items: Columns = None,
    response: Columns = None,
    weight: str | None = None,
    where: Where = None,
    k: int | None = None,
    sheet: str | None = None,
    *,
    layout: str | None = None,
    block: Columns = None,
    covariate: Columns = None,
    all_sizes: bool = False,
    scale: str = "linear",
    pools: bool = False,
) -> Table:
    """Read subsets and their responses from a file or a DataFrame.

    Parameters
    ----------
    path : path, bytes or DataFrame
        A CSV, TSV, xlsx, ods or Parquet file, which may be compressed, or its bytes. In a DataFrame a
        cell may hold a list of names, and the first row counts as line 2.
    items : str or list of str, optional
        The columns that hold the items. "FIRST..LAST" stands for a run of columns. They are guessed if
        only one reading makes sense.
    response : str or list of str, optional
        The column of measurements: numbers, durations, or yes and no. Several columns are replicates.
        It is guessed if only one column could be it.
    weight : str, optional
        A column that says how much each row counts, such as the number of replicates that it averages.
    where : dict, or "COLUMN=VALUE" strings, optional
        Keep the rows whose cells have these texts. Several texts for one column keep any of them.
    k : int, optional
        Keep the rows of this many items. With `all_sizes`, the size that effects and rankings are for,
        which is by default the commonest.
    sheet : str, optional
        The sheet of a workbook, if several hold a table.
    layout : {"list", "slots", "indicators", "bits", "long", "matrix"}, optional
        How the table says which items a row holds, if the guess is wrong.
    block : str or list of str, optional
        Columns of which each value has an offset of its own: a plate, a site, a day.
    covariate : str or list of str, optional
        Columns of numbers that each have a slope.
    all_sizes : bool
        Keep the rows of every size.
    scale : {"linear", "log", "logit"}
        The scale to fit on. The table keeps the responses in their own units.
    pools : bool
        Each item column draws on items of its own, so that female 1 is not male 1.

    Returns
    -------
    Table
        Read its `notes` and `warnings`. Its `X`, `y` and `weights` go straight into an estimator.

    Raises
    ------
    Unclear
        If the table leaves a choice open. This ValueError carries the `argument` to pass, and its
        `candidates`.

    Examples
    --------
    >>> table = read_table(b"toppings;score\\nbasil + feta;7,5\\nfeta + olive;6,25\\n")
    >>> table.X
       basil  feta  olive
    0   True  True  False
    1  False  True   True
    >>> table.y
    array([7.5 , 6.25])
    """
    request = Request(
        items=as_names(items),
        response=as_names(response),
        weight=weight,
        where=as_conditions(where),
        k=k,
        layout=layout,
        block=as_names(block),
        covariate=as_names(covariate),
        all_sizes=all_sizes,
        scale=scale,
        pools=pools,
    )
    source = path.copy() if isinstance(path, pd.DataFrame) else load(path)
    table = interpret(read_cells(source, sheet), request)
    object.__setattr__(table, "_reader", partial(read_table, source, sheet=sheet, **vars(request)))
    return table
