"""DataFrames and Parquet files, whose columns have names and types already."""

import io

import numpy as np
import pandas as pd

from subsetlab import limits
from subsetlab._checks import within
from subsetlab.data.reading._grid import FORMATS, SMALLER, as_text, check_shape
from subsetlab.data.reading._text import Texts
from subsetlab.data.sheet import quoted_list

PARQUET = b"PAR1"


def read_parquet(data: bytes) -> pd.DataFrame:
    """The table in a Parquet file, if what it declares of itself is within the limits."""
    try:
        import pyarrow
        from pyarrow import parquet
    except ImportError:
        raise ValueError(
            f"A Parquet file needs the package pyarrow: pip install pyarrow. Or: {FORMATS}"
        ) from None
    try:
        about = parquet.read_metadata(io.BytesIO(data))
        check_shape(about.num_rows, about.num_columns)
        groups = [about.row_group(i) for i in range(about.num_row_groups)]
        chunks = [group.column(j) for group in groups for j in range(about.num_columns)]
        unpacked = sum(chunk.total_uncompressed_size for chunk in chunks)
        within(unpacked, limits.MAX_FILE_BYTES, "bytes once unpacked", SMALLER)
        within(sum(chunk.num_values for chunk in chunks), limits.MAX_TABLE, "cells", SMALLER)
        # A text that stands in many rows is stored once, and has to stay so in memory.
        paths = [about.schema.column(j).path for j in range(about.num_columns)]
        file = parquet.ParquetFile(io.BytesIO(data), read_dictionary=paths)
        return file.read(use_threads=False).to_pandas(use_threads=False)
    except (pyarrow.ArrowException, OSError) as error:
        raise ValueError(f"The file is not a readable Parquet file. {FORMATS}") from error


def frame_texts(frame: pd.DataFrame) -> tuple[list[str], Texts]:
    """The names of the columns, and the cells as text. An index that says something comes first."""
    check_shape(*frame.shape)
    columns = []
    for level, name in enumerate(frame.index.names):
        labels = frame.index.get_level_values(level)
        labels_a_matrix = len(labels) > 2 and labels.equals(frame.columns)
        if name is not None or labels_a_matrix or not pd.api.types.is_integer_dtype(labels):
            columns.append((name, labels.to_series()))
    columns += frame.items()

    texts = np.empty((len(frame), len(columns)), object)
    for j, (_, column) in enumerate(columns):
        texts[:, j] = _column_texts(column)
    return [_heading(name) for name, _ in columns], texts


def _heading(name: object) -> str:
    levels = name if isinstance(name, tuple) else (name,)
    return " ".join(map(as_text, levels))


def _column_texts(column: pd.Series) -> Texts:
    if column.dtype == object:  # Its cells may be lists, and 1 must not be merged with True.
        return np.fromiter(map(_cell_text, column), object, len(column))
    try:
        codes, values = pd.factorize(column)
    except NotImplementedError:  # Arrow's lists cannot be compared.
        return _column_texts(column.astype(object))
    texts = np.array([*map(_cell_text, values), ""], object)
    return texts[codes]  # A missing value has the code -1.


def _cell_text(value: object) -> str:
    if isinstance(value, set | frozenset):
        return quoted_list(sorted(map(_cell_text, value)))
    if isinstance(value, list | tuple | np.ndarray | pd.Index):
        return quoted_list(filter(None, map(_cell_text, value)))
    return "" if pd.isna(value) is True else as_text(value)
