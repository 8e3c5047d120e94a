"""A model fitted to rows, which answers on the scale of the fit, whichever of the two methods it uses."""

from copy import copy
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import lsqr
from scipy.special import expit, logit

from subsetlab.data.analysis import _effects
from subsetlab.data.analysis._process_model import QUICK_TUNING, TUNING, ProcessModel
from subsetlab.data.analysis._ridge_model import RidgeModel, affordable_cutoff
from subsetlab.data.analysis._rows import Rows
from subsetlab.estimators.internals import BLOCK, Measurements, blocks, pooled_by_cell
from subsetlab.johnson import Johnson

PROCESS_SUBSETS = 2_500
"""Past this many cells, ridge regression takes the place of the Gaussian process."""

PROCESS_ENTRIES = 2_000_000
"""The same holds past this many cells times items."""

WIDE = 10.0
"""The prior standard deviation of a linear term's coefficient, in standard units: as good as free."""

CERTAIN = 100
"""A noise that is known enters as this many imagined replicates of each cell, which show just that noise."""

LARGEST_LOGIT = 6.0
"""Log odds are linearised no further out than this, a chance of 1 in 400, lest they run away."""

LOGIT_ROUNDS = 6
LOGIT_SETTLED = 0.1
"""A logistic fit is repeated at most so many times, or until no log odds move by as much as this."""

Pairs = tuple[tuple[int, int], ...]


class Estimate(NamedTuple):
    """Posterior means and standard deviations."""

    mean: np.ndarray
    std: np.ndarray

    def judged_by(self, other: "Estimate") -> "Estimate":
        """The same means, with their root mean squared errors if the other posterior is the right one."""
        return Estimate(self.mean, np.hypot(other.std, other.mean - self.mean))


def is_large(rows: Rows) -> bool:
    return rows.cells > PROCESS_SUBSETS or rows.cells * rows.padding.domain.d > PROCESS_ENTRIES


class Fit:
    """response = f(subset) + the linear terms of blocks and covariates + a free term for each of `pairs`.

    A `plain` fit is the quick one that the checks use. Least squares first takes out the bulk of the blocks
    and covariates, so that standard units are those of what is left. The model then corrects it.
    """

    def __init__(self, rows: Rows, pairs: Pairs = (), *, plain: bool = False, large: bool = False) -> None:
        self.rows = rows
        self.pairs = pairs
        self.large = large
        self.bulk = _least_squares(rows)
        self.data = self._measurements()
        self.model: ProcessModel | RidgeModel
        if large:
            blanks = rows.padding.smallest < rows.padding.largest
            self.model = RidgeModel(self.data, affordable_cutoff(self.data, blanks=blanks))
        else:
            self.model = ProcessModel(self.data, plain=plain, tuning=QUICK_TUNING if plain else TUNING)

    @cached_property
    def wary(self) -> "Fit":
        """The fit by which the intervals of pairs and predictions are judged. It allows for weak pairs."""
        if not isinstance(self.model, ProcessModel) or self.model.top < 2:
            return self
        other = copy(self)
        other.model = self.model.wary()
        return other

    def at(self, subsets: np.ndarray, terms: sparse.csr_array, *, std: bool = True) -> Estimate:
        """The response at padded subsets, each with its own blocks and covariates."""
        mean, spread = self.model.predict(subsets, self._loadings(subsets, terms), std=std)
        return self._estimate(mean, spread, self.data.centre + terms @ self.bulk)

    def predict(self, subsets: np.ndarray, reference: np.ndarray, *, std: bool = True) -> Estimate:
        """The response at padded subsets, all with the linear terms `reference`."""
        answer = np.empty((2, len(subsets)))
        for part in blocks(len(subsets), len(reference), 16 * BLOCK):
            terms = sparse.csr_array(np.tile(reference, (part.stop - part.start, 1)))
            answer[:, part] = self.at(subsets[part], terms, std=std)
        return Estimate(*answer)

    def noise_at(self, rows: Rows) -> np.ndarray:
        """The standard deviation of the noise of each row."""
        weights = rows.weights / self.rows.weights.mean()
        return self.data.scale * np.sqrt(self.model.noise_at(rows.subsets) / weights)

    def average(self, k: int, reference: np.ndarray) -> float:
        """The mean response of all subsets of size k."""
        none = np.arange(0)
        loadings = self._effect_loadings(k, 0, none)
        loadings[0, : len(reference)] = WIDE * reference
        mean, _ = self.model.effects(self.rows.padding, k, 0, none, loadings)
        return float(self.data.centre + reference @ self.bulk + self.data.scale * mean[0])

    def effects(self, k: int, r: int, items: np.ndarray, *, free_pairs: bool = True) -> Estimate:
        """α_T on the subsets of size k, for the sets T of r of `items`, with or without the free pairs."""
        loadings = self._effect_loadings(k, r, items) * free_pairs
        return self._estimate(*self.model.effects(self.rows.padding, k, r, items, loadings))

    def contrasts(self, A: np.ndarray, subsets: np.ndarray) -> Estimate:
        """A times the responses at padded subsets, for rows of A that sum to zero."""
        loadings = A @ self._loadings(subsets, sparse.csr_array((len(subsets), len(self.bulk))))
        return self._estimate(*self.model.combine(A, subsets, loadings))

    def adjustments(self, contrasts: np.ndarray) -> Estimate:
        """Contrasts among the coefficients of the blocks and covariates."""
        loadings = WIDE * np.pad(contrasts, ((0, 0), (0, len(self.pairs))))
        mean, spread = self.model.coefficients(loadings)
        return self._estimate(mean, spread, contrasts @ self.bulk)

    def pair_scores(self) -> np.ndarray:
        """The coefficient of each free pair, in standard deviations."""
        mean, spread = self.model.coefficients(np.eye(self.data.terms.shape[1])[len(self.bulk) :])
        return mean / spread

    def _estimate(self, mean: np.ndarray, spread: np.ndarray, shift: np.ndarray | float = 0.0) -> Estimate:
        return Estimate(shift + self.data.scale * mean, self.data.scale * spread)

    def _measurements(self) -> Measurements:
        rows = self.rows
        y = rows.y - rows.terms @ self.bulk
        loadings = self._loadings(rows.subsets, rows.terms)
        data = pooled_by_cell(rows.padding.domain, rows.subsets, y, rows.weights, loadings, rows.cell)
        if rows.known_noise and data.scale:
            noise = 1 / (rows.weights.mean() * data.scale**2)
            return replace(
                data, rows=np.full(len(data), CERTAIN + 1), scatter=np.full(len(data), CERTAIN * noise)
            )
        return data

    def _loadings(self, subsets: np.ndarray, terms: sparse.csr_array) -> sparse.csr_array:
        """The model's linear terms: those given, then whether each subset holds each free pair."""
        holds = sparse.csr_array(holding(subsets, self.pairs))
        return WIDE * sparse.csr_array(sparse.hstack([terms, holds]))

    def _effect_loadings(self, k: int, r: int, items: np.ndarray) -> np.ndarray:
        """What each linear term adds to each effect. Blocks and covariates add nothing."""
        sets = _effects.sets_of(items, r)
        by_overlap = _effects.of_containing(Johnson(self.rows.padding.d, k), r, 2)
        loadings = np.zeros((len(sets), self.data.terms.shape[1]))
        for column, pair in enumerate(self.pairs, len(self.bulk)):
            loadings[:, column] = WIDE * by_overlap[np.isin(sets, pair).sum(axis=1)]
        return loadings


def holding(subsets: np.ndarray, pairs: Pairs) -> np.ndarray:
    """1 where a subset holds both items of a pair, with a column for each pair."""
    holds = np.zeros((len(subsets), len(pairs)))
    for column, pair in enumerate(pairs):
        holds[:, column] = np.isin(subsets, pair).sum(axis=1) == 2
    return holds


def linearised(rows: Rows, trials: np.ndarray | None) -> Rows:
    """Rows of shares from 0 to 1, as working responses whose fit is a logistic regression.

    This is iteratively reweighted least squares. About log odds η, with p = expit(η), a share y acts as a
    measurement η + (y − p) / (p (1 − p)) of precision p (1 − p). For a yes or no, `trials` counts the trials
    behind each row, and the noise is known. For other shares it is None, and the noise is learnt.
    """
    weights = rows.weights if trials is None else trials
    overall = logit(np.average(rows.y, weights=weights))
    log_odds = np.full(len(rows), np.clip(overall, -LARGEST_LOGIT, LARGEST_LOGIT))
    for _ in range(LOGIT_ROUNDS):
        p = expit(log_odds)
        slope = p * (1 - p)
        y = log_odds + (rows.y - p) / slope
        working = replace(rows, y=y, weights=weights * slope, known_noise=trials is not None)
        fit = Fit(working, plain=True, large=is_large(rows))
        before = log_odds
        log_odds = np.clip(fit.at(rows.subsets, rows.terms, std=False).mean, -LARGEST_LOGIT, LARGEST_LOGIT)
        if np.abs(log_odds - before).max() < LOGIT_SETTLED:
            break
    return working


def _least_squares(rows: Rows) -> np.ndarray:
    """The coefficients of the blocks and covariates, fitted alone."""
    span = np.ptp(rows.y)
    if not span or not rows.terms.shape[1]:
        return np.zeros(rows.terms.shape[1])
    root = np.sqrt(rows.weights)
    y = (rows.y - np.average(rows.y, weights=rows.weights)) / span
    return span * lsqr(sparse.diags_array(root) @ rows.terms, root * y, atol=1e-10, btol=1e-10)[0]
