"""Groups of items that a design cannot compare, and the subsets that respect such groups.

If every row takes two items from one group and two from another, then adding a number to all the effects of
the first group and taking it from those of the second changes no row. Two items can be compared just when no
such change moves them apart, which is to say when the design's null space treats them alike.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from subsetlab.data.analysis._blind_spots import listed
from subsetlab.data.analysis._rows import Rows, incidence
from subsetlab.data.reading import Caution, Table

MOST_ITEMS = 1_000
"""Groups are sought, and effects within pools computed, up to this many items. Both take the cube of it."""

STRAGGLERS = 0.2
"""If more of the items than this can be compared with no other, the rows are too few, not grouped."""

SHOWN_GROUPS = 4
"""The most groups that a warning lists."""

ZERO_EIGENVALUE = 1e-11
ZERO_DISTANCE = 1e-7
"""What is taken for rounding error: an eigenvalue as a share of the largest, and the squared distance between
two items in the null space of the design."""


@dataclass(frozen=True)
class Groups:
    """Which items can be compared, and what follows from that."""

    number: np.ndarray  # for each item: the same for those that can be compared
    by_design: bool = False  # whether there are several real groups, as against one, or scattered leftovers
    pools: bool = False  # whether effects are to be given within each group

    def members(self) -> list[np.ndarray]:
        """The items of each group, the largest group first."""
        groups = [np.flatnonzero(self.number == number) for number in np.unique(self.number)]
        return sorted(groups, key=len, reverse=True)

    def counts(self, X: sparse.csr_array) -> np.ndarray:
        """How many items each row of membership takes from each group."""
        return (X @ incidence(self.number[:, None], self.number.max() + 1)).toarray()


def find_groups(table: Table, rows: Rows) -> Groups:
    """The table's pools, or else the groups that its design leaves apart."""
    d = rows.padding.d
    number = np.zeros(d, np.intp)
    if table.pools:
        for index, pool in enumerate(table.pools.values()):
            number[table.X.columns.isin(pool)] = index
        return Groups(number, by_design=True, pools=True)
    if d > MOST_ITEMS:
        return Groups(number)
    found = Groups(_comparable(rows))
    sizes = np.bincount(found.number)
    enough_subsets = len(rows.distinct()) > d  # Fewer leave gaps by chance.
    real = sizes > 1
    real[found.number[rows.membership().sum(axis=0) == len(rows)]] = True  # An item that every row holds.
    if not enough_subsets or real.sum() < 2 or (~real).sum() > STRAGGLERS * d:
        return found
    one_of_each = bool((found.counts(rows.membership()) == 1).all())
    return Groups(found.number, by_design=True, pools=one_of_each)


def group_warnings(table: Table, rows: Rows, groups: Groups) -> Iterator[Caution]:
    members = groups.members()
    names = np.array([str(name) for name in table.X.columns])
    already_said = any({"pools": True} in getattr(warning, "remedies", ()) for warning in table.warnings)
    if table.pools or (groups.pools and already_said):
        return
    if groups.by_design:
        shown = "; ".join(f"({listed(names[group].tolist())})" for group in members[:SHOWN_GROUPS])
        more = f"; and {len(members) - SHOWN_GROUPS} more" if len(members) > SHOWN_GROUPS else ""
        within = " of a block or size" if rows.terms.shape[1] or table.all_sizes else ""
        effects = (
            "Each effect is given against the average item of its own group."
            if groups.pools
            else (
                "Only differences within a group are known, so the intervals of the item "
                "effects are very wide."
            )
        )
        yield Caution(
            f"These groups of items cannot be compared with each other, because every row{within} takes the "
            f"same number from each: {shown}{more}. {effects}"
        )
    elif len(members[0]) <= len(names) / 2:
        yield Caution(
            "Most items cannot be compared with each other, because they occur in too few different subsets "
            "to be told from their partners. Their effects, and all predictions, rest on the model's "
            "assumptions more than on the data."
        )


def _comparable(rows: Rows) -> np.ndarray:
    """Number the items, so that two share a number when the design determines their difference."""
    d = rows.padding.d
    cells = rows.firsts()
    padded = incidence(rows.subsets[cells], rows.padding.domain.d)
    design = sparse.csr_array(sparse.hstack([padded, np.ones((len(cells), 1)), rows.terms[cells]]))
    values, vectors = np.linalg.eigh((design.T @ design).toarray())
    null = vectors[:d, values < ZERO_EIGENVALUE * values[-1]]
    inner = null @ null.T
    apart = inner.diagonal()[:, None] + inner.diagonal() - 2 * inner
    return np.unique((apart < ZERO_DISTANCE).argmax(axis=1), return_inverse=True)[1]
