"""What reading a table gives: subsets, their responses, and all else that is known about the rows."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from subsetlab.data.reading._caution import Caution
from subsetlab.data.reading._numbers import is_numeric, numbers
from subsetlab.data.reading._request import Request

Groups = Mapping[str, tuple[str, ...]]


@dataclass(frozen=True, eq=False)
class Table:
    """The n rows used, each a subset of the d items, with what it scored. `read_table` makes one.

    Attributes
    ----------
    X : DataFrame of bool, shape (n, d)
        One column an item, sorted by name.
    y : ndarray, shape (n,)
        The finite responses, in their own units whatever the `scale`.
    weights : ndarray of shape (n,), or None
        Positive weights, if a column of them was named.
    notes : tuple of str
        Every guess made, and every row left out with its count and reason.
    response : str
        The name of the response's column.
    warnings : tuple of str
        Signs that the table is not what it was read as. Each has `remedies`, as arguments of `read_table`.
    size : int or None
        If rows of all sizes were kept, the size that effects and rankings are for. See also `k`.
    scale : {"linear", "log", "logit"}
        The scale to fit on.
    lines : ndarray of int, shape (n,)
        The line of the file that each row came from. Replicates in columns share a line.
    blocks, covariates : DataFrame with n rows
        The columns named as such: text for blocks, and finite numbers for covariates.
    unused : DataFrame of str with n rows
        The columns that play no part.
    slots : DataFrame of int with n rows
        The order in which each row names its items, as positions among the columns of `X`, with -1 for an
        empty slot. It has no columns if the layout shows no order.
    pools, sites : dict
        Named groups of items, of which a subset can hold only one each. See `possible`.
    pending : tuple of tuples of str
        The subsets that stand in the table with no response, and in no row used.
    """

    X: pd.DataFrame
    y: NDArray[np.float64]
    weights: NDArray[np.float64] | None = None
    notes: tuple[str, ...] = ()
    response: str = "response"
    warnings: tuple[Caution, ...] = ()
    size: int | None = None
    scale: str = "linear"
    lines: NDArray[np.int64] = field(default_factory=lambda: np.empty(0, np.int64), repr=False)
    blocks: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)
    covariates: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)
    unused: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)
    slots: pd.DataFrame = field(default_factory=pd.DataFrame, repr=False)
    pools: Groups = field(default_factory=dict, repr=False)
    sites: Groups = field(default_factory=dict, repr=False)
    pending: tuple[tuple[str, ...], ...] = field(default=(), repr=False)
    _reader: Callable[..., "Table"] | None = field(default=None, init=False, repr=False)

    def __post_init__(self) -> None:
        """Give a table that was made by hand its lines, and empty frames of the right height."""
        n = len(self.X)
        if len(self.lines) != n:
            object.__setattr__(self, "lines", np.arange(n) + 2)
        for name in ("blocks", "covariates", "unused", "slots"):
            if len(getattr(self, name)) != n:
                object.__setattr__(self, name, pd.DataFrame(index=range(n)))

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Open a pickle, giving the fields that it lacks their defaults."""
        self.__dict__.update(vars(Table(state["X"], state["y"])) | state)

    @property
    def all_sizes(self) -> bool:
        """Whether rows of all sizes were kept. They may then hold any number of items, even none."""
        return self.size is not None

    @property
    def k(self) -> int:
        """The number of items in the subsets that effects and rankings are for."""
        return int(self.X.iloc[0].sum()) if self.size is None else self.size

    @property
    def binary(self) -> bool:
        """Whether the response is yes or no, which is to say that it holds both 0 and 1 and nothing else."""
        return np.array_equal(np.unique(self.y), [0, 1])

    def unused_numbers(self) -> pd.DataFrame:
        """Those of the `unused` columns that hold numbers, as floats, with NaN where one is missing."""
        columns = {}
        for name, column in self.unused.items():
            texts = column.to_numpy(object)
            if is_numeric(texts[:1000]):
                with suppress(ValueError):
                    columns[name] = numbers(str(name), texts, self.lines, "", [])
        return pd.DataFrame(columns, index=self.unused.index)

    def possible(self, subsets: NDArray[np.integer]) -> NDArray[np.bool_]:
        """Which subsets could be made: those with one mutation a site, and one item of each pool, at most.

        Where rows take several items from a pool, a subset may take as many.

        Parameters
        ----------
        subsets : ndarray of int, shape (m, k)
            Positions among the columns of `X`.

        Returns
        -------
        ndarray of bool, shape (m,)
        """
        allowed = np.ones(len(subsets), bool)
        for group in (*self.pools.values(), *self.sites.values()):
            in_group = self.X.columns.isin(group)
            most = self.X.loc[:, in_group].to_numpy().sum(axis=1).max(initial=1)
            allowed &= in_group[subsets].sum(axis=1) <= most
        return allowed

    def reread(self, **arguments: Any) -> "Table":
        """Read the same cells again, with these arguments of `read_table` in place of the earlier ones."""
        if not arguments:
            return self
        if self._reader is not None:
            return self._reader(**arguments)
        if set(arguments) == {"scale"}:
            return replace(self, scale=Request(**arguments).scale)
        return self._reread_own_columns(arguments)

    def _reread_own_columns(self, arguments: dict[str, Any]) -> "Table":
        """A table that was made by hand has no file to go back to, and so stands in for one."""
        from subsetlab.data.reading._read import read_table  # That module imports this one.

        frame = pd.concat([self.blocks, self.covariates, self.unused], axis=1).reset_index(drop=True)
        frame["(items)"] = [list(self.X.columns[row]) for row in self.X.to_numpy(bool)]
        frame[self.response] = self.y
        if self.weights is not None:
            frame["(weight)"] = self.weights
        earlier: dict[str, Any] = {
            "items": "(items)",
            "response": self.response,
            "weight": None if self.weights is None else "(weight)",
            "k": self.size,
            "all_sizes": self.all_sizes,
            "block": list(self.blocks),
            "covariate": list(self.covariates),
            "scale": self.scale,
        }
        return read_table(frame, **(earlier | arguments))
