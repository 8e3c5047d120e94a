"""The best subsets, and those most worth measuring, among the subsets that could be made."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from subsetlab.data.analysis._groups import Groups
from subsetlab.data.analysis._predictor import Predictor
from subsetlab.data.analysis._rows import Rows, incidence
from subsetlab.data.analysis._search import search
from subsetlab.data.reading import Table
from subsetlab.estimators.internals import pool
from subsetlab.johnson import Johnson

LISTED = 100_000
LISTED_ITEMS = 100 * LISTED
"""Up to this many subsets, which hold up to this many items in all, every one is predicted."""

SUGGESTED = 10
"""The length of the list of the best subsets, and of those to measure next."""


class Suggestions(NamedTuple):
    """The fields of `Analysis` of the same names."""

    best: pd.DataFrame
    to_measure: pd.DataFrame
    predictions: pd.DataFrame
    exhaustive: bool


def suggest(
    table: Table, rows: Rows, predictor: Predictor, groups: Groups, merit: np.ndarray, minimize: bool
) -> Suggestions:
    """Rank the possible subsets of the table's size. `merit` holds the item effects, which guide a search."""
    J = Johnson(rows.padding.d, table.k)
    sign = -1 if minimize else 1
    measured = of_size(predictor.measured, J)
    most = groups.counts(rows.membership()).max(axis=0) if groups.by_design else None

    def possible(S: np.ndarray) -> np.ndarray:
        allowed = table.possible(S)
        if most is not None:
            allowed &= (groups.counts(incidence(S, J.d)) <= most).all(axis=1)
        return allowed

    def score(S: np.ndarray) -> np.ndarray:
        return np.where(possible(S), sign * predictor.means(S), -np.inf)

    exhaustive = J.size == len(measured) or (J.size <= LISTED and J.size * J.k <= LISTED_ITEMS)
    candidates = J.subsets() if exhaustive else search(J, score, measured, sign * merit)
    candidates = np.vstack([measured, candidates[possible(candidates)]])
    if not len(candidates):
        raise ValueError(
            f"No subset of {J.k} items could be made from these pools or sites. Choose another --k."
        )
    predictions = predictor.table(rows.padding.from_subsets(pool(J, candidates).subsets))
    predictions = predictions.iloc[np.argsort(-sign * predictions["mean"].to_numpy(), kind="stable")]
    predictions = predictions.reset_index(drop=True)
    best = predictions.head(SUGGESTED)
    to_measure = _most_promising(predictions, set(table.pending), minimize)
    if not exhaustive:
        suggested = predictions.index.isin([*best.index, *to_measure.index])
        predictions = predictions[predictions["measured"] | suggested].reset_index(drop=True)
    return Suggestions(best, to_measure.reset_index(drop=True), predictions, exhaustive)


def of_size(padded: np.ndarray, J: Johnson) -> np.ndarray:
    """Those of some padded subsets that belong to J, without their blanks."""
    return padded[(padded < J.d).sum(axis=1) == J.k, : J.k]


def _most_promising(predictions: pd.DataFrame, pending: set[tuple[str, ...]], minimize: bool) -> pd.DataFrame:
    """The new subsets whose intervals reach furthest in the good direction. Failing that, measured ones."""
    free = predictions[[tuple(sorted(items)) not in pending for items in predictions["items"]]]
    fresh = free if free["measured"].all() else free[~free["measured"]]
    ranked = fresh.sort_values("low" if minimize else "high", ascending=bool(minimize), kind="stable")
    return ranked.head(SUGGESTED)
