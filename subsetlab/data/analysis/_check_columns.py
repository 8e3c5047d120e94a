"""Checks of what the fit did not use: other columns, and the order in which a row names its items."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse, stats
from scipy.sparse.csgraph import connected_components

from subsetlab import words
from subsetlab.data.analysis._additive import difference
from subsetlab.data.analysis._residuals import Explained, Residuals
from subsetlab.data.analysis._rows import Rows, incidence
from subsetlab.data.reading import Caution, Table

FALSE_COLUMN = 0.02
"""The chance of a false warning, for all the columns of a table together."""

FALSE_WEIGHT = 0.002
FALSE_ORDER = 0.01
"""The same for a column of weights, and for the order of the items."""

WORTH_SAYING = 0.05
"""The least share of the unexplained variation that earns a warning, however certain it is."""

EXPLAINS_OUTLIERS = 0.5
"""The same share, while rows that look like outliers are still in the fit."""

FALSE_DIFFERENCE = 0.005
WORTH_SPLITTING = 0.5
"""The chance that the items' effects seem to differ between the values of some column though they do not, and
the least `Difference.size` that earns a warning. Two unrelated traits have a size of 1 or more."""

WORTH_WEIGHTING = 0.25
"""The least rank correlation of a column with the smallness of the residuals that does."""

MOST_COLUMNS = 60
MOST_VALUES = 300
"""How many unused columns are tried, and the most values of one tried as a block. Both bound the time."""

MOST_BLOCKS = 2
FEW_VALUES = 12
"""How many blocks are named at once, and how many numbers could as well be labels as quantities."""

NEARLY_ALL = 0.9
"""A column only names the subset if its values number at least this share of the distinct subsets, and of the
distinct pairs of a subset and a value."""

NOTHING = Explained(share=0.0, rank=0)


class Candidate(NamedTuple):
    """An unused column, as the linear terms that a block or a covariate would have."""

    name: str
    role: str
    terms: sparse.csr_array
    values: list[str]  # if there are few enough for a block


def column_warnings(table: Table, residuals: Residuals, with_outliers: Residuals | None) -> Iterator[Caution]:
    """Name the columns that change the items' effects, and the unused ones that explain the residuals.

    A block that holds few rows, or that nearly goes with an item, passes for outliers. So the residuals
    `with_outliers` are examined too.
    """
    found = _explaining(table, residuals, WORTH_SAYING)
    if with_outliers is not None:
        found = _explaining(table, with_outliers, EXPLAINS_OUTLIERS) | found
    for name, value in _splitting(table, residuals.fit.rows):
        yield _split_warning(name, value, offer_block=found.pop(name, None) is not None)
    yield from found.values()


def _splitting(table: Table, rows: Rows) -> Iterator[tuple[str, str]]:
    """The block or unused column between whose values the effects differ most, if any, with a value."""
    columns = [*table.blocks.items(), *table.unused.iloc[:, :MOST_COLUMNS].items()]
    differences = {}
    for name, column in columns:
        codes, values = pd.factorize(column.iloc[rows.position], sort=True)
        if len(values) <= MOST_VALUES and not _doubted(table, name) and (found := difference(rows, codes)):
            differences[str(name), next(value for value in map(str, values) if value)] = found
    sizes = {
        where: found.size
        for where, found in differences.items()
        if found.chance < FALSE_DIFFERENCE / len(differences) and found.size > WORTH_SPLITTING
    }
    if sizes:
        yield max(sizes, key=sizes.__getitem__)


def _explaining(table: Table, residuals: Residuals, least_share: float) -> dict[str, Caution]:
    """A warning for each unused column that explains the residuals: blocks first, then the best covariate."""
    candidates = [one for one in _candidates(table, residuals.fit.rows) if not _doubted(table, one.name)]
    level = np.log(FALSE_COLUMN / max(len(candidates), 1))
    # A column of numbers is tried in both roles, and keeps the one that it plays better.
    alone = [residuals.log_p(residuals.explained(candidate.terms), NOTHING) for candidate in candidates]
    best_role: dict[str, Candidate] = {}
    for index in np.argsort(alone, kind="stable"):
        best_role.setdefault(candidates[index].name, candidates[index])

    warnings = {}
    chosen: list[sparse.csr_array] = []
    given = NOTHING
    for role in ["block"] * MOST_BLOCKS + ["covariate"]:
        trials = []
        for candidate in best_role.values():
            if candidate.role == role:
                more = residuals.explained(sparse.csr_array(sparse.hstack([*chosen, candidate.terms])))
                log_p = residuals.log_p(more, given)
                if log_p < level and more.share - given.share > least_share * (1 - given.share):
                    trials.append((log_p, more, candidate))
        if trials:
            _, more, candidate = min(trials, key=lambda trial: trial[0])
            warnings[candidate.name] = _column_warning(candidate, more.share - given.share)
            chosen.append(candidate.terms)
            given = more
    return warnings


def weight_warnings(table: Table, residuals: Residuals) -> Iterator[Caution]:
    """Name a positive column whose small values go with large residuals, as counts of trials do."""
    if table.weights is not None or table.binary:
        return
    sizes = np.abs(residuals.standardised())
    numbers = table.unused_numbers().iloc[residuals.fit.rows.position, :MOST_COLUMNS]
    tests = {
        str(name): stats.spearmanr(-column, sizes, alternative="greater")
        for name, column in numbers.items()
        if (column > 0).all() and column.max() >= 2 * column.min() and np.ptp(sizes)
    }
    if tests:
        name = max(tests, key=lambda name: tests[name].statistic)
        if tests[name].statistic > WORTH_WEIGHTING and tests[name].pvalue < FALSE_WEIGHT / len(tests):
            yield Caution(
                f"Rows with a small {name!r} scatter far more than the rest, but count as much, so the best "
                "subset may be a lucky one. That column may say how much was measured in each row.",
                {"weight": name},
            )


def order_warnings(table: Table, residuals: Residuals) -> Iterator[Caution]:
    """Say so if it matters which item stands in which slot."""
    slots = table.slots.iloc[residuals.fit.rows.position, :FEW_VALUES]
    if any(_doubted(table, name) for name in slots) or not _order_varies(
        slots.to_numpy(int), table.X.shape[1]
    ):
        return
    for name, column in slots.items():
        codes, items = pd.factorize(column, sort=True)
        if len(items) > MOST_VALUES:
            continue
        explained = residuals.explained(incidence(codes[:, None], len(items)))
        certain = residuals.log_p(explained, NOTHING) < np.log(FALSE_ORDER / slots.shape[1])
        if certain and explained.share > WORTH_SAYING:
            problem = (
                f"The order of the items matters: which one is in {name!r} explains "
                f"{words.percent(round(explained.share, 2))} of what the subsets leave unexplained. A subset "
                "has no order, so that is counted as noise."
            )
            yield Caution(f"{problem} Each place can be given effects of its own.", {"pools": True})
            return


def _doubted(table: Table, column: object) -> bool:
    """Whether a warning from reading the table names the column, and so has already said what it is."""
    return any(repr(column) in warning for warning in table.warnings)


def _order_varies(slots: np.ndarray, d: int) -> bool:
    """Whether no one ranking of the items gives every row its order. If one does, order says nothing new."""
    before = slots[:, :-1].ravel()
    after = slots[:, 1:].ravel()
    filled = (before >= 0) & (after >= 0)
    precedes = sparse.csr_array((np.ones(filled.sum()), (before[filled], after[filled])), shape=(d, d))
    return connected_components(precedes, connection="strong")[0] < d


def _candidates(table: Table, rows: Rows) -> Iterator[Candidate]:
    numbers = table.unused_numbers().iloc[rows.position]
    for name, column in table.unused.iloc[rows.position, :MOST_COLUMNS].items():
        codes, values = pd.factorize(column, sort=True)
        combinations = len(np.unique(rows.subset_number * len(values) + codes))
        names_the_subset = len(values) >= NEARLY_ALL * max(combinations, len(rows.distinct()))
        if len(values) < 2 or (names_the_subset and name not in numbers):
            continue
        labels = []
        if len(values) <= min(len(rows) / 2, MOST_VALUES) and not names_the_subset:
            labels = [str(value) for value in values]
            yield Candidate(str(name), "block", incidence(codes[:, None], len(values)), labels)
        if name in numbers and numbers[name].nunique() > 2:
            unit = (numbers[name] - numbers[name].mean()) / (numbers[name].max() - numbers[name].min())
            yield Candidate(
                str(name), "covariate", sparse.csr_array(unit.fillna(0).to_numpy()[:, None]), labels
            )


def _column_warning(candidate: Candidate, share: float) -> Caution:
    name = candidate.name
    problem = (
        f"The column {name!r} was not used, but explains {words.percent(min(round(share, 2), 0.99))} "
        "of what the items leave unexplained. That blurs the effects, or biases them."
    )
    as_block = {"block": [name]}
    if candidate.role == "block":
        return Caution(
            f"{problem} If its values are sites, plates or days, give each an offset. If they are different "
            "traits, take one at a time.",
            as_block,
            {"where": {name: next(value for value in candidate.values if value)}},
        )
    return Caution(
        f"{problem} If it is a condition of the experiment, adjust for it. If it is another outcome, "
        "leave it.",
        {"covariate": [name]},
        *([as_block] if 0 < len(candidate.values) <= FEW_VALUES else []),
    )


def _split_warning(name: str, value: str, offer_block: bool) -> Caution:
    problem = (
        f"The items' effects differ greatly between the values of {name!r}. Those given here are averages, "
        "which may hold for none of them. If the values are different traits, take one at a time."
    )
    one_value = {"where": {name: value}}
    if offer_block:
        sites = "If they are sites, plates or days and you want the average, give each an offset."
        return Caution(f"{problem} {sites}", one_value, {"block": [name]})
    return Caution(problem, one_value)
