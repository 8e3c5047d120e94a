"""Two rivals to items that simply add up, each fitted by least squares: effects by trait, and a limit."""

from typing import NamedTuple

import numpy as np
from scipy import linalg, sparse, stats

from subsetlab.data.analysis._exceptions import Screened
from subsetlab.data.analysis._fit import holding
from subsetlab.data.analysis._rows import Rows, incidence

MOST_UNKNOWNS = 600
"""A rival with more coefficients than this is not tried, since the time grows as their cube."""

FEWEST_SPARE = 8
"""Nor is one that leaves fewer degrees of freedom than this to the noise."""

ZERO_EIGENVALUE = 1e-10
ZERO_SQUARE = 1e-14
"""What is taken for rounding error: an eigenvalue as a share of the largest, and a squared residual."""

START = 0.25
"""The search for a limit starts with this share of the responses beyond it."""

STEPS = 20
SETTLED = 1e-3
"""It ends after so many steps, or when one changes the sum of squares by less than this share."""

DAMPING = 0.05
"""The weight, in rows, that holds each coefficient where it was before the step."""

LIMIT_COST = 8.0
EXCEPTION_COST = 2.0
"""The fall in deviance that it takes to prefer a model with one more limit, or one more free pair or outlier.
Those come cheap, since they have passed a test of their own."""

Ends = tuple[float, float]


class Misfit(NamedTuple):
    """A weighted sum of squared residuals, and its degrees of freedom."""

    squares: float
    freedom: int

    @property
    def variance(self) -> float:
        return self.squares / self.freedom

    def chance(self, simpler: "Misfit") -> float:
        """The p-value of the F test that this model is no better than a simpler one."""
        added = simpler.freedom - self.freedom
        if added < 1 or self.freedom < FEWEST_SPARE:
            return 1.0
        ratio = (simpler.squares - self.squares) / added / self.variance
        return float(stats.f.sf(ratio, added, self.freedom))


class Difference(NamedTuple):
    """How much the items' effects differ between groups of rows."""

    chance: float  # the p-value
    size: float  # the mean square of the differences, over that of the effects that the groups share


class Clipped(NamedTuple):
    """A fit of y = clip(design·coefficients, *ends)."""

    squares: float
    coefficients: np.ndarray
    ends: Ends
    share: float  # of the rows, those that are clipped


class Limited(NamedTuple):
    """The model in which items add up, but no further than a floor and a ceiling."""

    limits: dict[str, float]  # "floor", "ceiling" or both, on the scale of the fit
    share: float  # of the rows, those that lie at a limit
    chance: float  # the p-value against no limit
    noise: float  # the standard deviation of what it leaves, in a row of average weight


def difference(rows: Rows, group: np.ndarray) -> Difference | None:
    """Compare the effects between groups of rows, if most subsets were measured in several groups."""
    d = rows.padding.domain.d
    groups = min(group.max() + 1, (MOST_UNKNOWNS - rows.terms.shape[1]) // d)
    if groups < 2:
        return None
    rows = rows[group < groups]
    group = group[group < groups]
    # Replicates share their subset's interactions, and so count as one measurement.
    _, first, cell = np.unique(rows.cell * groups + group, return_index=True, return_inverse=True)
    weights = np.bincount(cell, rows.weights)
    y = np.bincount(cell, rows.weights * _unit(rows.y)) / weights
    rows = rows[first]
    group = group[first]
    groups_of_subset = np.bincount(np.unique(rows.subset_number * groups + group) // groups)
    if np.mean(groups_of_subset[rows.subset_number] > 1) < 1 / 2:
        return None

    def misfit(*items: sparse.csr_array) -> Misfit:
        design = sparse.hstack([incidence(group[:, None], groups), rows.terms, *items])
        return _least_squares(sparse.csr_array(design), y, weights)[1]

    no_items = misfit()
    shared = misfit(incidence(rows.subsets, d))
    apart = misfit(incidence(rows.subsets + d * group[:, None], d * groups))
    if apart.freedom < FEWEST_SPARE:
        return None

    def beyond_chance(simpler: Misfit, richer: Misfit) -> float:
        return simpler.squares - richer.squares - (simpler.freedom - richer.freedom) * apart.variance

    common = max(beyond_chance(no_items, shared), ZERO_SQUARE)
    return Difference(apart.chance(shared), beyond_chance(shared, apart) / common)


def limited(rows: Rows, screened: Screened) -> Limited | None:
    """The floor, the ceiling or the two that fit best, if they fit better than the exceptions do.

    One strong pair among weak items looks much like a floor that only its rows rise above.
    """
    design = sparse.csr_array(sparse.hstack([incidence(rows.subsets, rows.padding.domain.d), rows.terms]))
    if design.shape[1] > MOST_UNKNOWNS:
        return None
    y = _unit(rows.y)
    weights = rows.weights / rows.weights.mean()
    coefficients, unlimited = _least_squares(design, y, weights)
    if unlimited.freedom < FEWEST_SPARE + 2:
        return None

    low, high = np.quantile(y, [START, 1 - START])
    both = _within_limits(design, y, weights, coefficients, (low, high))
    trials = [both]
    # The search can stick, so each limit alone is sought from two places.
    for start, (floor, ceiling) in ((coefficients, (low, high)), (both.coefficients, both.ends)):
        trials.append(_within_limits(design, y, weights, start, (floor, np.inf)))
        trials.append(_within_limits(design, y, weights, start, (-np.inf, ceiling)))

    def deviance(squares: float) -> float:
        return unlimited.freedom * np.log(squares)

    deviances = [deviance(trial.squares) + LIMIT_COST * np.isfinite(trial.ends).sum() for trial in trials]
    pairs = screened.fit.pairs
    with_pairs = sparse.csr_array(sparse.hstack([design, sparse.csr_array(holding(rows.subsets, pairs))]))
    of_exceptions = _least_squares(with_pairs, y, weights * ~screened.outliers)[1].squares
    if min(deviances) > deviance(of_exceptions) + EXCEPTION_COST * (len(pairs) + screened.outliers.sum()):
        return None

    best = trials[np.argmin(deviances)]
    span = np.ptp(rows.y)
    named = zip(("floor", "ceiling"), best.ends, strict=True)
    limits = {kind: float(rows.y.min() + span * end) for kind, end in named if np.isfinite(end)}
    misfit = Misfit(best.squares, unlimited.freedom - len(limits))
    return Limited(limits, best.share, misfit.chance(unlimited), float(span * np.sqrt(misfit.variance)))


def _within_limits(
    design: sparse.csr_array, y: np.ndarray, weights: np.ndarray, coefficients: np.ndarray, ends: Ends
) -> Clipped:
    """The best fit that Gauss and Newton's steps meet, starting from these coefficients and ends."""
    floor, ceiling = ends
    met = []
    for _ in range(STEPS):
        sums = design @ coefficients
        below = sums < floor
        above = sums > ceiling
        squares = _squares(y - np.clip(sums, floor, ceiling), weights)
        met.append(Clipped(squares, coefficients, (floor, ceiling), float(np.mean(below | above))))
        if len(met) > 1 and np.isclose(squares, met[-2].squares, rtol=SETTLED, atol=0):
            break
        if below.any():
            floor = np.average(y[below], weights=weights[below])
        if above.any():
            ceiling = np.average(y[above], weights=weights[above])
        weighted = design.multiply((weights * ~(below | above))[:, None])
        normal = (design.T @ weighted).toarray() + DAMPING * np.eye(len(coefficients))
        coefficients = coefficients + np.linalg.solve(normal, (y - sums) @ weighted)
    return min(met, key=lambda fit: fit.squares)


def _least_squares(design: sparse.csr_array, y: np.ndarray, weights: np.ndarray) -> tuple[np.ndarray, Misfit]:
    weighted = sparse.diags_array(weights) @ design
    inverse, rank = linalg.pinvh((design.T @ weighted).toarray(), rtol=ZERO_EIGENVALUE, return_rank=True)
    coefficients = inverse @ (y @ weighted)
    return coefficients, Misfit(_squares(y - design @ coefficients, weights), len(y) - int(rank))


def _squares(residuals: np.ndarray, weights: np.ndarray) -> float:
    """It has a floor, so that two exact fits tie."""
    return float(weights @ np.maximum(residuals**2, ZERO_SQUARE))


def _unit(y: np.ndarray) -> np.ndarray:
    """The responses from 0 to 1, lest their squares overflow or vanish."""
    return (y - y.min()) / (np.ptp(y) or 1)
