"""The effects of a fit as tables: of items, of pairs, of blocks and covariates, and the variation."""

import numpy as np
import pandas as pd
from scipy import stats

from subsetlab.data.analysis import _effects
from subsetlab.data.analysis._blind_spots import level_name
from subsetlab.data.analysis._checks import Checked
from subsetlab.data.analysis._fit import Estimate, Fit
from subsetlab.data.analysis._groups import MOST_ITEMS, Groups
from subsetlab.data.analysis._residuals import Residuals, pair_sums
from subsetlab.data.analysis._rows import Adjustments, Rows
from subsetlab.estimators.internals import level_kernels, membership
from subsetlab.johnson import Johnson

NORMAL_95 = 1.96

PAIRED_ITEMS = 80
"""Pair effects are given among at most this many items."""

FALSE_DISCOVERIES = 0.05
"""Of the pairs that are called clear, about this share at most have no effect."""

FEWEST_REPLICATES = 3
"""Fewer repeated rows than this say next to nothing about the noise."""

SHOWN_LEVELS = 6
"""This level and those above it share a row of the variation."""

POOL_DRAWS = 2_000
"""Effects within pools are taken over this many random possible subsets, or six an item if that is more."""


def interval(name: str, estimate: Estimate) -> dict[str, np.ndarray]:
    """Columns for an estimate and its 95% interval."""
    mean, std = estimate
    return {name: mean, "std": std, "low": mean - NORMAL_95 * std, "high": mean + NORMAL_95 * std}


def item_effects(fit: Fit, k: int, names: np.ndarray, groups: Groups) -> pd.DataFrame:
    """Each item against the average item: of its pool, if there are pools."""
    estimate = _within_pools(fit, k, groups) if groups.pools else None
    if estimate is None:
        estimate = fit.effects(k, 1, np.arange(len(names)))
        if groups.by_design:
            estimate = _unbounded_between(fit, estimate, groups)
    if k == 2 and min(len(names) - k, fit.model.top) > 1:
        estimate = _with_pairs_as_noise(fit, estimate)
    group = groups.number if groups.by_design else 0
    return pd.DataFrame({"item": names} | interval("effect", estimate) | {"group": group})


def _unreplicated_pairs(rows: Rows) -> bool:
    """Whether the rows that are pairs have too few replicates to tell a pair's effect from noise."""
    is_pair = rows.sizes() == 2
    return is_pair.sum() - is_pair[rows.distinct()].sum() < FEWEST_REPLICATES


def _with_pairs_as_noise(fit: Fit, estimate: Estimate) -> Estimate:
    """Without replicates, what the fit takes for pair effects may be noise. Widen the errors for it."""
    rows = fit.rows
    if not _unreplicated_pairs(rows):
        return estimate
    d = rows.padding.d
    mean, std = fit.effects(2, 2, np.arange(min(d, PAIRED_ITEMS)), free_pairs=False)
    unit = fit.data.scale or 1
    as_noise = np.mean((mean / unit) ** 2 + (std / unit) ** 2) * (d - 1) / (d - 3)
    partners = np.maximum(rows.membership()[rows.sizes() == 2].sum(axis=0), 1)
    return Estimate(estimate.mean, np.hypot(estimate.std, unit * np.sqrt(as_noise / partners)))


def _within_pools(fit: Fit, k: int, groups: Groups) -> Estimate | None:
    """The additive function nearest to the fit over the possible subsets: with two pools, the row means."""
    d = len(groups.number)
    counts = groups.counts(fit.rows.membership()).astype(int)
    counts = counts[counts.sum(axis=1) == k]
    if d > MOST_ITEMS or not len(counts) or np.ptp(counts, axis=0).any():
        return None
    rng = np.random.default_rng(0)
    draws = max(POOL_DRAWS, 6 * d)
    parts = []
    for number, count in enumerate(counts[0]):
        pool = np.tile(np.flatnonzero(groups.number == number), (draws, 1))
        parts.append(rng.permuted(pool, axis=1)[:, :count])
    subsets = np.unique(np.sort(np.hstack(parts), axis=1), axis=0)
    X = membership(d, subsets, float)
    # The least-norm solution sums to zero within each pool.
    least_squares = np.linalg.pinv(X - X.mean(axis=0), rcond=1e-8)
    return fit.contrasts(least_squares, fit.rows.padding.from_subsets(subsets))


def _unbounded_between(fit: Fit, estimate: Estimate, groups: Groups) -> Estimate:
    """Widen the effects for the unknown gaps between groups.

    The process takes all items to be alike, and so would take those gaps for small. Nothing in the data says
    so. A gap is given the size of an item's whole share of the response, plus the response's range.
    """
    y = fit.rows.y
    gap = abs(y.mean()) / fit.rows.padding.largest + np.ptp(y)
    group_sizes = np.bincount(groups.number)[groups.number]
    unknown = gap * np.sqrt(1 / group_sizes - 1 / len(group_sizes))
    return Estimate(estimate.mean, np.hypot(estimate.std, unknown))


def pair_effects(checked: Checked, k: int, names: np.ndarray, merit: np.ndarray) -> pd.DataFrame:
    """Each pair beyond its two items, the observed pairs first, and among them the largest first.

    An interval leaves out zero only if its pair is clear. The others are stretched to reach it.
    """
    fit = checked.fit
    if min(Johnson(len(names), k).m, fit.model.top) < 2:
        kinds = {"first": str, "second": str, "effect": float, "std": float, "low": float, "high": float}
        return pd.DataFrame(columns=[*kinds, "rows", "clear"]).astype(kinds | {"rows": int, "clear": bool})
    items = _paired_items(fit, merit)
    first, second = _effects.sets_of(items, 2).T
    estimate = fit.effects(k, 2, items)
    judged = estimate if fit.wary is fit else estimate.judged_by(fit.wary.effects(k, 2, items))
    pairs = pd.DataFrame({"first": names[first], "second": names[second]} | interval("effect", judged))
    in_fit = _rows_together(fit.rows, first, second)
    pairs["rows"] = in_fit + _rows_together(checked.outliers, first, second)
    clear = _discoveries(fit, k, items, estimate, in_fit > 0) & (not checked.distorted)
    _stretch(pairs, ~clear, 0, 0)
    if fit.rows.padding.largest == 2:
        _stretch_to_face_value(pairs, checked, first, second)
    pairs["clear"] = (pairs["low"] > 0) | (pairs["high"] < 0)
    order = np.lexsort([-np.abs(estimate.mean), pairs["rows"] == 0])
    return pairs.iloc[order].reset_index(drop=True)


def _paired_items(fit: Fit, merit: np.ndarray) -> np.ndarray:
    """All items, or those of the pairs at which most is left over by the items' effects, `merit`."""
    rows = fit.rows
    if rows.padding.d <= PAIRED_ITEMS:
        return np.arange(rows.padding.d)
    X = rows.membership()
    left_over = rows.y - rows.terms @ fit.bulk - X @ merit
    sums = abs(pair_sums(X, rows.weights * (left_over - np.average(left_over, weights=rows.weights))))
    strength = (sums + sums.T).max(axis=1).toarray().ravel()
    strength[np.array(fit.pairs, int).ravel()] = np.inf
    return np.sort(np.argsort(-strength, kind="stable")[:PAIRED_ITEMS])


def _rows_together(rows: Rows, first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return pair_sums(rows.membership(), np.ones(len(rows)))[first, second].astype(int)


def _stretch(
    pairs: pd.DataFrame, chosen: np.ndarray, low: np.ndarray | float, high: np.ndarray | float
) -> None:
    """Make the intervals of the chosen pairs reach at least from `low` to `high`."""
    pairs["low"] = np.where(chosen, np.minimum(pairs["low"], low), pairs["low"])
    pairs["high"] = np.where(chosen, np.maximum(pairs["high"], high), pairs["high"])


def _stretch_to_face_value(
    pairs: pd.DataFrame, checked: Checked, first: np.ndarray, second: np.ndarray
) -> None:
    """Where rows are pairs, one row cannot tell its pair's effect from noise or a slip. Allow for both.

    That holds for every pair of a table with hardly a replicate, and for a pair whose one row is an outlier.
    """
    fit = checked.fit
    unreplicated = _unreplicated_pairs(fit.rows)
    for rows in (checked.outliers, fit.rows) if unreplicated else (checked.outliers,):
        if not len(rows):
            continue
        X = rows.membership()
        alone = (pairs["rows"].to_numpy() == 1) & (_rows_together(rows, first, second) == 1)
        residual = rows.y - fit.at(rows.subsets, rows.terms, std=False).mean
        face_value = pairs["effect"].to_numpy() + pair_sums(X, residual)[first, second]
        reach = NORMAL_95 * pair_sums(X, fit.noise_at(rows))[first, second]
        _stretch(pairs, alone, np.minimum(face_value - reach, 0), np.maximum(face_value + reach, 0))


def _discoveries(fit: Fit, k: int, items: np.ndarray, estimate: Estimate, observed: np.ndarray) -> np.ndarray:
    """The observed pairs that pass Benjamini and Hochberg's rule, which allows for how many there are.

    Pair effects sum to zero for each item, so one strong pair leaves an echo in all the others. Each pair is
    therefore tested on what the free pairs leave, and a free pair on its own term. That one was picked for
    its size and is not shrunk, so it must pass Bonferroni's stricter rule.
    """
    mean, std = fit.effects(k, 2, items, free_pairs=False) if fit.pairs else estimate
    scores = mean / np.where(std > 0, std, np.inf)
    freedom = Residuals(fit).freedom
    p_values = np.where(observed, 2 * stats.t.sf(np.abs(scores), freedom), 1)
    # Pairs that are not listed count too, as tests that found nothing.
    level = FALSE_DISCOVERIES / max(pair_sums(fit.rows.membership(), np.ones(len(fit.rows))).nnz, 1)
    ordered = np.sort(p_values)
    passing = ordered[(ordered <= level * np.arange(1, len(ordered) + 1)) & (ordered < 1)]
    clear = p_values <= passing.max(initial=-1)
    sets = _effects.sets_of(items, 2)
    for pair, score in zip(fit.pairs, fit.pair_scores(), strict=True):
        clear[(sets == pair).all(axis=1)] = 2 * stats.t.sf(abs(score), freedom) <= level
    return clear


def adjustments(fit: Fit, meaning: Adjustments) -> pd.DataFrame:
    """The offset of each value of a block from the average of its column, and the slope of each covariate."""
    labels = pd.DataFrame(meaning.labels, columns=["column", "value"], dtype=object)
    return labels.assign(**interval("effect", fit.adjustments(meaning.contrasts))).drop(columns="std")


def variation(checked: Checked, k: int, pairs: pd.DataFrame) -> pd.DataFrame:
    """The variance of each level on the subsets of size k, and that of the noise."""
    model = checked.plain.model
    unit = checked.plain.data.scale**2
    J = Johnson(checked.fit.rows.padding.d, k)
    levels, noise = model.variances()
    if J != model.data.J:
        levels = _levels_of_one_size(checked, J, pairs)
        noise = _noise_of_one_size(checked.fit, J)
    levels = unit * levels
    noise = unit * noise
    in_pairs = (pairs["effect"] ** 2).sum() * _effects.mean_square_per_effect(J, 2) if len(pairs) else 0
    if pairs["clear"].any() and in_pairs > levels[1]:
        # The plain fit took a lone pair for noise. The full fit gave it a term of its own.
        levels[1] = in_pairs
        noise = checked.fit.data.scale**2 * _noise_of_one_size(checked.fit, J)
    shown = min(len(levels), SHOWN_LEVELS)
    sources = [level_name(r) for r in range(1, shown + 1)]
    if shown < J.m and (shown == SHOWN_LEVELS or shown > model.top):
        sources[-1] = f"larger groups (levels {shown} to {J.m})"
    parts = np.r_[levels[: shown - 1], levels[shown - 1 :].sum(), noise]
    return pd.DataFrame(
        {"source": [*sources, "noise"], "variance": parts, "share": parts / (parts.sum() or 1)}
    )


def _noise_of_one_size(fit: Fit, J: Johnson) -> float:
    """The noise can differ from size to size. It is that of the rows of J, if there are any."""
    subsets = fit.data.subsets
    of_J = (subsets < J.d).sum(axis=1) == J.k
    return float(fit.model.noise_at(subsets[of_J] if of_J.any() else subsets).mean())


def _levels_of_one_size(checked: Checked, J: Johnson, pairs: pd.DataFrame) -> np.ndarray:
    """The variances of the levels of J, in standard units, where the fitted levels are those with blanks.

    The first two follow from their effects, and the others from the covariance, kept to J.
    """
    plain = checked.plain
    v = plain.model.v
    by_distance = v @ level_kernels(plain.data.J)[: len(v)]
    levels = _effects.spectrum_of_kernel(J, by_distance, min(J.m, len(v)))[1:]
    for r in (1, 2) if len(pairs) and J.d <= PAIRED_ITEMS else (1,):
        mean, std = np.array(checked.fit.effects(J.k, r, np.arange(J.d))) / (plain.data.scale or 1)
        levels[r - 1] = (mean**2 + std**2).sum() * _effects.mean_square_per_effect(J, r)
    return levels
