"""What `analyse` finds in a table. Every number is finite, and in the response's units unless stated."""

from dataclasses import dataclass, field

import pandas as pd


@dataclass(frozen=True)
class Validation:
    """Root mean squared error on subsets that the fit did not see, against their average response."""

    model: float
    """Of the method used."""
    additive: float
    """Of ridge regression on the items alone."""
    mean: float
    """Of predicting the average."""
    folds: int
    """The distinct subsets are dealt into this many folds, so replicates stay together."""


@dataclass(frozen=True)
class BlindSpots:
    """What the choice of subsets hides, whatever the responses are."""

    size: int
    """N, the number of possible subsets. It can be too large for a float."""
    coverage: float
    """The share of them that was measured."""
    pair_coverage: float
    """The share of pairs of items that occur together at least once; 1 if k = 1."""
    ranks: tuple[tuple[int, int, int], ...]
    """(r, rank, dimension): the data determine `rank` of the `dimension` directions of level r, once the
    lower levels are fitted. From level 1 up, as far as is quick to compute; it can be empty."""
    together: tuple[tuple[str, ...], ...]
    """Groups of items that always occur together, so that their effects cannot be told apart."""
    always: tuple[str, ...]
    """Items that are in every subset."""
    imbalance: float
    """How unevenly the items occur, as a multiple of what uniform sampling gives on average: about 1 for
    uniform sampling, 0 for a balanced design, and far above 1 when some items are favoured."""
    uniform: bool
    """False if items, pairs or repeats are clearly more uneven than under uniform sampling."""
    sentences: tuple[str, ...]
    """All of the above in plain words."""


@dataclass(frozen=True, eq=False)
class Analysis:
    """The answer to "what do my measurements say, and what should I try next?"."""

    d: int
    """Items that occur in the rows used."""
    k: int
    """Items in a subset."""
    n: int
    """Rows used."""
    distinct: int
    """Distinct subsets among them."""
    items: tuple[str, ...]
    """The items' names, sorted."""
    response: str
    """The response's name."""
    minimize: bool
    """Whether a lower response is better."""
    method: str
    """The model that was fitted, as a short phrase."""
    average: float
    """The fitted response, averaged over all N subsets. Effects are departures from it."""
    variation: pd.DataFrame
    """One row a source of variation. Columns: `source` (such as "single items (level 1)"; high levels share
    a row, and the last row is "noise"), `variance` (squared units) and `share` (summing to 1, or all 0)."""
    item_effects: pd.DataFrame
    """One row an item, in the order of `items`. Columns: `item`, `effect` (they sum to zero), `std`, and
    `low` and `high`, the ends of a 95% interval."""
    pair_effects: pd.DataFrame
    """One row a pair, the largest effect in size first. Columns: `first`, `second`, `effect`, `std`, `low`,
    `high`. Empty when k is 1 or d - 1. On very large tables pairs may be left out, and a note says so."""
    validation: Validation | None
    """None when there are too few subsets to hold any out."""
    blind_spots: BlindSpots
    best: pd.DataFrame
    """At most ten subsets, the best prediction first. Columns: `items` (a tuple of names), `mean`, `std`
    (of the true response, without noise), `low`, `high` (a 95% interval) and `measured` (bool)."""
    to_measure: pd.DataFrame
    """At most ten unmeasured subsets, the most promising first, in the columns of `best`. When every subset
    has been measured, these are the ones most worth repeating."""
    exhaustive: bool
    """Whether `best` and `to_measure` come from all N subsets, and not from a search by swaps."""
    predictions: pd.DataFrame
    """In the columns of `best`, the best first: all N subsets if `exhaustive`, else the measured ones and
    those of `best` and `to_measure`."""
    notes: tuple[str, ...]
    """The table's notes, then those of the analysis, as plain sentences."""
    warnings: tuple[str, ...]
    """Reasons to distrust the answer, as plain sentences. They are not repeated in `notes`."""
    scale: str = "linear"
    held_out: pd.DataFrame = field(default_factory=pd.DataFrame)
    adjustments: pd.DataFrame = field(default_factory=pd.DataFrame)

    def __setstate__(self, state: dict) -> None:
        self.__dict__.update({"held_out": pd.DataFrame(), "adjustments": pd.DataFrame()} | state)
