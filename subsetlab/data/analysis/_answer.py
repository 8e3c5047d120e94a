"""What `analyse` finds in a table. Every number is finite."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import pandas as pd

if TYPE_CHECKING:
    from subsetlab.data.analysis._predictor import Predictor


@dataclass(frozen=True)
class Validation:
    """Root mean squared errors on subsets that the fit did not see, in the response's own units.

    Attributes
    ----------
    model : float
        Of the method used.
    additive : float
        Of ridge regression on the items alone, with any blocks and covariates.
    mean : float
        Of predicting the average, likewise.
    folds : int
        The distinct subsets are dealt into this many folds, so replicates stay together.
    """

    model: float
    additive: float
    mean: float
    folds: int


@dataclass(frozen=True)
class BlindSpots:
    """What the choice of subsets hides, whatever the responses are.

    Attributes
    ----------
    size : int
        N, the number of subsets of k items. It can be too large for a float.
    coverage : float
        The share of them that was measured.
    pair_coverage : float
        The share of pairs of items that occur together at least once; 1 if k = 1.
    ranks : tuple of (r, rank, dimension)
        The data determine `rank` of the `dimension` directions of level r, once the lower levels are fitted.
        From level 1 up, as far as is quick to compute; it can be empty.
    together : tuple of tuples of str
        Groups of items that always occur together, so that their effects cannot be told apart.
    always : tuple of str
        Items that are in every subset.
    imbalance : float
        How unevenly the items occur, as a multiple of what uniform sampling gives on average: about 1 for
        uniform sampling, 0 for a balanced design, and far above 1 when some items are favoured.
    uniform : bool
        False if items, pairs or repeats are clearly more uneven than under uniform sampling.
    sentences : tuple of str
        All of the above in plain words.
    """

    size: int
    coverage: float
    pair_coverage: float
    ranks: tuple[tuple[int, int, int], ...]
    together: tuple[tuple[str, ...], ...]
    always: tuple[str, ...]
    imbalance: float
    uniform: bool
    sentences: tuple[str, ...]


def _empty(*columns: str) -> Callable[[], pd.DataFrame]:
    return lambda: pd.DataFrame(columns=list(columns))


@dataclass(frozen=True, eq=False)
class Analysis:
    """The answer to "what do my measurements say, and what should I try next?". `analyse` makes one.

    Effects and variances are on the `scale` of the fit. Predictions are in the response's own units.
    `low` and `high` are always the ends of a 95% interval.

    Attributes
    ----------
    warnings : tuple of str
        Reasons to distrust the answer. One that has a remedy names its flag, and holds the same as arguments
        of `analyse` in its `remedies`.
    notes : tuple of str
        The table's notes, then those of the analysis.
    d, k, n, distinct : int
        The items, the size that effects and rankings are for, the rows, and the distinct subsets among them.
        Copies and outliers count among the rows.
    items : tuple of str
        The items' names, sorted.
    response, method, scale : str
        The response's name, the model that was fitted, and "linear", "log" or "logit".
    minimize, all_sizes : bool
        Whether a lower response is better, and whether rows of all sizes were fitted.
    distorted : bool
        Whether a floor, a ceiling or skew was found. No pair is then called clear.
    average : float
        The fitted response, averaged over all subsets on the scale of the fit, and then put in its own units.
    item_effects : DataFrame
        One row an item, in the order of `items`: `item`, `effect` (they sum to zero), `std`, `low`, `high`,
        and `group`, a number that is shared by the items that can be compared.
    pair_effects : DataFrame
        One row a pair: `first`, `second`, `effect`, `std`, `low`, `high`, `rows` (how many hold the pair) and
        `clear` (whether it stands out even among so many pairs). The observed pairs come first, the largest
        in size first. Empty when k is 1 or d − 1. On very large tables pairs are left out, and a note
        says so.
    adjustments : DataFrame
        One row for each value of a block and each covariate: `column`, `value` (None for a slope), `effect`,
        `low`, `high`. The offsets of a block sum to zero.
    outliers : DataFrame
        The rows left out of the fit: `line`, `items`, `value`, `expected`.
    variation : DataFrame
        One row a source, the last being "noise": `source`, `variance`, `share` (summing to 1, or all 0).
    validation : Validation or None
        None when there are too few subsets to hold any out.
    held_out : DataFrame
        What was measured and what cross-validation predicted, with replicates averaged: `items`, `value`,
        `predicted`.
    blind_spots : BlindSpots
    best : DataFrame
        At most ten possible subsets, the best prediction first: `items` (a tuple of names), `mean`, `std`,
        `low`, `high` (of the true response, without noise) and `measured`.
    to_measure : DataFrame
        At most ten that are neither measured nor awaiting a result, the most promising first, in the columns
        of `best`. When none is left, these are the ones most worth repeating.
    exhaustive : bool
        Whether `best` and `to_measure` come from all possible subsets, and not from a search by swaps.
    predictions : DataFrame
        In the columns of `best`, the best first: all possible subsets if `exhaustive`, else the measured ones
        and those of `best` and `to_measure`.
    """

    d: int
    k: int
    n: int
    distinct: int
    items: tuple[str, ...]
    response: str
    minimize: bool
    method: str
    average: float
    variation: pd.DataFrame
    item_effects: pd.DataFrame
    pair_effects: pd.DataFrame
    validation: Validation | None
    blind_spots: BlindSpots
    best: pd.DataFrame
    to_measure: pd.DataFrame
    exhaustive: bool
    predictions: pd.DataFrame
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    scale: str = "linear"
    all_sizes: bool = False
    distorted: bool = False
    adjustments: pd.DataFrame = field(default_factory=_empty("column", "value", "effect", "low", "high"))
    outliers: pd.DataFrame = field(default_factory=_empty("line", "items", "value", "expected"))
    held_out: pd.DataFrame = field(default_factory=_empty("items", "value", "predicted"))
    _predictor: "Predictor | None" = field(default=None, repr=False)

    def __post_init__(self) -> None:
        """Complete the tables of an analysis that was made without groups, or without counts of pairs."""
        if "group" not in self.item_effects:
            object.__setattr__(self, "item_effects", self.item_effects.assign(group=0))
        if "clear" not in self.pair_effects:
            pairs = self.pair_effects
            holders = defaultdict(set)
            for row, items in enumerate(self.predictions.query("measured")["items"]):
                for item in items:
                    holders[item].add(row)
            names = zip(pairs["first"], pairs["second"], strict=True)
            rows = pd.Series([len(holders[a] & holders[b]) for a, b in names], pairs.index, int)
            clear = ((pairs["low"] > 0) | (pairs["high"] < 0)) & (rows > 0)
            object.__setattr__(self, "pair_effects", pairs.assign(rows=rows, clear=clear))

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Open a pickle, giving the fields that it lacks their defaults."""
        self.__dict__.update(vars(Analysis(**state)))

    def predict(self, subsets: Iterable[Iterable[str] | str] | str) -> pd.DataFrame:
        """Predict subsets that are given by name, for the average block and covariates.

        Parameters
        ----------
        subsets : list of lists of str
            The names in each subset. A subset may also be one text, such as "ash + elm". Each holds k items,
            or with `all_sizes` any number that the table spans. One flat list of names is one subset.

        Returns
        -------
        DataFrame
            A row for each subset, in the order given and in the columns of `best`.

        Examples
        --------
        >>> import subsetlab as sl
        >>> found = sl.analyse(sl.data.example.example_csv())
        >>> new = found.predict([["drug C", "drug H", "drug J"], "drug B + drug D + drug K"])
        >>> [round(mean, -1) for mean in new["mean"]]
        [70.0, 30.0]
        """
        given: list[Any] = [subsets] if isinstance(subsets, str) else list(subsets)
        if self.k > 1 and given and all(isinstance(name, str) and name in self.items for name in given):
            given = [given]
        named = [self._names_in(subset) for subset in given]
        if self._predictor is not None:
            return self._predictor.by_name(named)
        row_of = {tuple(sorted(items)): row for row, items in enumerate(self.predictions["items"])}
        if not set(named) <= set(row_of):
            raise ValueError("This analysis holds no model, only its `predictions`. Call analyse again.")
        return self.predictions.iloc[[row_of[subset] for subset in named]].reset_index(drop=True)

    def _names_in(self, subset: Iterable[str] | str) -> tuple[str, ...]:
        if isinstance(subset, str):
            subset = [subset] if subset in self.items else [name.strip() for name in subset.split("+")]
        names = sorted(str(name) for name in subset)
        for name in names:
            if name not in self.items:
                raise ValueError(f"There is no item {name!r} in the table. Its items are in `items`.")
            if names.count(name) > 1:
                raise ValueError(f"A subset holds each item once, got {name!r} twice in {names}.")
        return tuple(names)

    def _repr_html_(self) -> str:
        """How a notebook shows the analysis."""
        from subsetlab.data.export import cards  # That package imports this one.

        return cards.for_notebook(self)
