"""The few rows and pairs that do not go with the rest: outliers, and pairs too strong for a normal prior.

Either kind, left in, inflates a variance and so hides itself. Each suspect is therefore judged by a fit that
it cannot influence: one without the row, or one in which the pair has a free term.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse, stats

from subsetlab.data.analysis._fit import Fit, Pairs, holding
from subsetlab.data.analysis._residuals import Residuals, pair_sums
from subsetlab.data.analysis._rows import Rows

FALSE_OUTLIER = 0.02
"""The chance that a clean table is found to have an outlier."""

FALSE_PAIRS = 0.3
PAIR_LEVEL = 0.01
"""How many pairs with no effect may get a free term in a table, and the greatest chance of it for each.
That only widens an interval. Whether a pair is called real is decided more strictly."""

MOST_OUTLIERS = 0.1
"""The share of rows that may be set aside. More than that are no exceptions."""

WITNESSES = 2
"""The other rows that must hold each item of an outlier. With fewer, the item itself may be the exception."""

SUSPECT = 0.75
"""The share of its threshold at which a suspect is tried. Its score is too low while it is in the fit."""

ROUNDS = 10
LARGE_ROUNDS = 3
"""Each round frees one pair, or sets aside a batch of rows, and costs a fit."""

SHORTLIST = 50
"""The pairs whose scores are computed exactly, after a rough ranking."""

NORMAL_MEDIAN = 0.6745
"""The median of the absolute value of a standard normal variable."""


class Screened(NamedTuple):
    """A plain fit with its free pairs, and which of the rows it leaves out."""

    fit: Fit
    outliers: np.ndarray


def screen(rows: Rows, first: Fit, *, outliers: bool) -> Screened:
    """Starting from a plain fit to all rows, take out exceptions until no suspect is confirmed."""
    found = Screened(first, np.zeros(len(rows), bool))
    for _ in range(LARGE_ROUNDS if first.large else ROUNDS):
        if not found.fit.data.scale:
            break
        residuals = Residuals(found.fit)
        pair_score, pair = _suspect_pair(residuals)
        row_score, suspects = _suspect_rows(residuals, found.outliers) if outliers else (0.0, found.outliers)
        better = None
        if row_score > pair_score:
            better = _without_rows(rows, found, suspects)
        if better is None and pair_score:
            better = _with_pair(found, pair)
        if better is None:
            break
        found = better
    return found


def confirmed(fit: Fit, suspects: Rows) -> np.ndarray:
    """Which of some rows lie too far from what a fit that has not seen them predicts."""
    expected = fit.at(suspects.subsets, suspects.terms)
    spread = np.hypot(expected.std, fit.noise_at(suspects))
    far = np.abs(suspects.y - expected.mean) > _row_threshold(Residuals(fit)) * spread
    return far & (spread > 0) & _witnessed(suspects, fit.rows, WITNESSES)


def _witnessed(rows: Rows, others: Rows, least: int) -> np.ndarray:
    """Whether each item of a row occurs in at least so many of the `others` that are of the row's size."""
    padding = rows.padding

    def places(some: Rows) -> np.ndarray:
        return (some.sizes()[:, None] - padding.smallest) * padding.domain.d + some.subsets

    in_all = (padding.largest - padding.smallest + 1) * padding.domain.d
    counts = np.bincount(places(others).ravel(), minlength=in_all)
    return counts[places(rows)].min(axis=1) >= least


def _row_threshold(residuals: Residuals) -> float:
    return stats.t.isf(FALSE_OUTLIER / 2 / len(residuals.scores), residuals.freedom)


def _pair_threshold(residuals: Residuals) -> float:
    d = residuals.fit.rows.padding.d
    level = min(PAIR_LEVEL, FALSE_PAIRS / (d * (d - 1) / 2))
    return stats.t.isf(level / 2, residuals.freedom)


def _suspect_rows(residuals: Residuals, outliers: np.ndarray) -> tuple[float, np.ndarray]:
    """The largest score of a suspect row, or 0, and a mask of the outliers with the new suspects."""
    scores = np.abs(residuals.standardised())
    # The median is not inflated by the outliers themselves.
    robust = min(np.median(scores) / NORMAL_MEDIAN, 1)
    threshold = _row_threshold(residuals) * (1 if residuals.fit.large else SUSPECT * robust)
    scores[~_witnessed(residuals.fit.rows, residuals.fit.rows, WITNESSES + 1)] = 0
    room = int(MOST_OUTLIERS * len(outliers)) - outliers.sum()
    worst = np.argsort(-scores, kind="stable")[:room]
    # An outlier drags the fit, and so other rows, off. Those far behind the worst wait for the next round.
    worst = worst[scores[worst] > max(threshold, scores.max() / 2)]
    suspects = outliers.copy()
    suspects[np.flatnonzero(~outliers)[worst]] = True
    return float(scores[worst].max(initial=0)), suspects


def _suspect_pair(residuals: Residuals) -> tuple[float, tuple[int, int]]:
    """The score of the most suspect pair, or 0, and that pair.

    A pair must occur in two rows, or it cannot be told from an outlier. Among larger subsets it must occur in
    two of them, or it cannot be told from the other pairs of its subset.
    """
    fit = residuals.fit
    rows = fit.rows
    if fit.model.top < 2:
        return 0.0, (0, 0)
    X = rows.membership()
    witnesses = X if rows.padding.largest == 2 else X[rows.distinct()]
    counts = pair_sums(witnesses, np.ones(witnesses.shape[0]))
    first, second = (counts > 1).nonzero()
    if not len(first):
        return 0.0, (0, 0)
    scores = pair_sums(X, residuals.scores)[first, second]
    rough = scores**2 / pair_sums(X, residuals.variances)[first, second]
    best = np.argsort(-rough, kind="stable")[: 1 if fit.large else SHORTLIST]
    pairs: Pairs = tuple(zip(first[best].tolist(), second[best].tolist(), strict=True))
    information = residuals.information(sparse.csr_array(holding(rows.subsets, pairs))).diagonal()
    exact = np.abs(scores[best]) / np.sqrt(np.maximum(information, 1e-9))
    exact[[pair in fit.pairs for pair in pairs]] = 0
    threshold = _pair_threshold(residuals) * (1 if fit.large else SUSPECT)
    return (float(exact.max()) if exact.max() > threshold else 0.0), pairs[exact.argmax()]


def _with_pair(found: Screened, pair: tuple[int, int]) -> Screened | None:
    trial = Fit(found.fit.rows, (*found.fit.pairs, pair), plain=True, large=found.fit.large)
    # In a large table one pair hides little, and its score has already passed the threshold.
    if trial.large or abs(trial.pair_scores()[-1]) > _pair_threshold(Residuals(trial)):
        return Screened(trial, found.outliers)
    return None


def _without_rows(rows: Rows, found: Screened, suspects: np.ndarray) -> Screened | None:
    """Readmit suspects until all that are left are confirmed. None if no new one is."""
    while (suspects & ~found.outliers).any():
        trial = Fit(rows[~suspects], found.fit.pairs, plain=True, large=found.fit.large)
        far = confirmed(trial, rows[suspects])
        if far.all():
            return Screened(trial, suspects)
        suspects[suspects] = far
    return None
