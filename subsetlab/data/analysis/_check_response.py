"""Checks of the responses themselves: a floor or a ceiling, copied rows, and skew."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import stats
from scipy.special import logit

from subsetlab import words
from subsetlab.data.analysis._additive import limited
from subsetlab.data.analysis._exceptions import MOST_OUTLIERS, Screened
from subsetlab.data.analysis._fit import Fit, is_large
from subsetlab.data.analysis._process_model import QUICK_TUNING
from subsetlab.data.analysis._rows import Rows
from subsetlab.data.analysis._scale import own_units, reaches_bounds, scale_of
from subsetlab.data.reading import Caution, Table

PILE_SHARE = 0.05
PILE_ROWS = 4
PILE_SUBSETS = 3
"""The least that counts as a pile at a floor or a ceiling. Copies of one or two rows make none."""

PILE_NEIGHBOURS = 3
"""The values next to a pile with which it is compared."""

DETACHED = 3.0
"""A small pile that lies this many standard deviations of the other rows beyond the nearest of them is no
limit that the response runs into. It may mark failed runs, and is left to the search for exceptions."""

FALSE_LIMIT = 1e-4
"""The p-value at which a limit that noise blurs is believed. It is strict, since the limit is sought."""

LIMITED_SHARES = (0.05, 0.7)
"""The shares of the rows that may lie at such a limit. With more, it is the few others that are special."""

AS_CLOSE = 1.2
"""It must leave at most this many times the noise that is left by interactions and outliers."""

FALSE_COPIES = 0.005
"""The chance that rounding alone passes for copying."""

BETTER_SCALE = 4.0
BETTER_BEND = 6.0
"""Gains in log evidence that call for another scale, or for a bend that has no flag. Where the scale is
right, a gain of g has a chance of at most about Φ(−√(2 g)), which is 0.2% at 4."""

FEWEST_VALUES = 5
"""With fewer distinct responses than this, skew is not judged."""

ENOUGH_OF_A_SIZE = 30
"""With this many rows of the size asked about, skew is judged on them alone."""

BEND_SHIFT = 0.25
"""A bend is a logarithm that starts this many standard deviations beyond the last response."""


class Pile(NamedTuple):
    """Many rows at the lowest or the highest response."""

    kind: str
    value: float
    rows: int


def piles(table: Table, rows: Rows) -> list[Pile]:
    """The floor and the ceiling: a last value that is over twice as common as each of the next three."""
    y = table.y[rows.position]
    values, counts = np.unique(y, return_counts=True)
    if len(values) <= PILE_NEIGHBOURS or reaches_bounds(table):
        return []
    found = []
    for kind, step in (("floor", 1), ("ceiling", -1)):
        value = values[::step][0]
        count, *neighbours = counts[::step][: 1 + PILE_NEIGHBOURS]
        heavy = np.average(y == value, weights=rows.weights) >= PILE_SHARE
        varied = len(np.unique(rows.subset_number[y == value])) >= PILE_SUBSETS
        gap = abs(values[::step][1] - value) / np.ptp(y)
        spread = np.std(y[y != value] / np.ptp(y))
        detached = count <= MOST_OUTLIERS * len(y) and gap > DETACHED * spread
        if heavy and varied and count >= PILE_ROWS and count > 2 * max(neighbours) and not detached:
            found.append(Pile(kind, float(value), int(count)))
    return found


def pile_warnings(table: Table, found: list[Pile]) -> Iterator[Caution]:
    if not found:
        return
    where = " and ".join(f"{words.number(pile.rows)} at {pile.value:g}" for pile in found)
    kinds = " and a ".join(pile.kind for pile in found)
    yield _limit_warning(table, f"Of {words.count(len(table.y), 'row')}, there are {where}", kinds)


def blurred_limit_warnings(table: Table, rows: Rows, screened: Screened) -> Iterator[Caution]:
    """Whether a floor or a ceiling, with noise on top, explains all that a fit puts down to other things."""
    found = None if reaches_bounds(table) else limited(rows, screened)
    if found is None or found.chance > FALSE_LIMIT:
        return
    noise = np.sqrt(np.mean(screened.fit.noise_at(rows) ** 2 * rows.weights) / rows.weights.mean())
    fewest, most = LIMITED_SHARES
    if fewest <= found.share <= most and found.noise <= AS_CLOSE * noise:
        values = own_units(scale_of(table), np.array(list(found.limits.values())))
        where = " and ".join(words.number(value) for value in values)
        sign = f"In {words.percent(round(found.share, 2))} of the rows, the response levels off near {where}"
        yield _limit_warning(table, sign, " and a ".join(found.limits))


def _limit_warning(table: Table, sign: str, kinds: str) -> Caution:
    is_share = table.y.min() >= 0 and table.y.max() <= 1 and scale_of(table) == "linear"
    return Caution(
        f"{sign}, which looks like a {kinds}. Where the response can go no further, items that simply add up "
        "seem to interact. Do not trust the pair effects, or predictions near that value.",
        *([{"scale": "logit"}] if is_share else []),
    )


def copies(table: Table, rows: Rows, found: list[Pile]) -> np.ndarray:
    """The rows that repeat an earlier one exactly, if they are more than rounding explains."""
    y = table.y[rows.position]
    none = np.zeros(len(rows), bool)
    gaps = np.diff(np.unique(y))
    if table.binary or not len(gaps):
        return none
    limits = [0.0, 1.0] if reaches_bounds(table) else [pile.value for pile in found]
    if y.min() == 0 and len(np.unique(rows.subset_number[y == 0])) > 1:
        limits.append(0.0)  # Where nothing grew, replicates agree exactly.
    at_limit = np.isin(y, limits)

    # A copy may stand in another block. But a control or two may be set to one value in every block.
    group = rows.subset_number
    steps = _steps_within(group, y, at_limit)
    if len(np.unique(group[steps == 0])) < PILE_SUBSETS:
        group = rows.cell
        steps = _steps_within(group, y, at_limit)
    tied = steps == 0

    # Rounded replicates differ by one last digit more often than they tie, unless the noise is below a digit.
    resolution = gaps.min()
    almost_tied = (steps > 0) & (steps < 1.5 * resolution)
    if tied.sum() <= 2 * almost_tied.sum():
        return none
    rest = rows[~tied]
    if not is_large(rest):
        rest = rest.at_most(QUICK_TUNING)
    noise = Fit(rest, plain=True, large=is_large(rest)).noise_at(rest)
    noise = own_units(scale_of(table), rest.y + noise) - own_units(scale_of(table), rest.y)
    # Two normal measurements round to the same value with a chance of about resolution / (2 √π σ).
    chance = np.mean(resolution / np.maximum(2 * np.sqrt(np.pi) * noise, resolution))
    sizes = np.bincount(group[~at_limit])
    comparisons = (sizes * (sizes - 1) // 2).sum()
    return tied if stats.binom.sf(tied.sum() - 1, comparisons, chance) < FALSE_COPIES else none


def _steps_within(group: np.ndarray, y: np.ndarray, skipped: np.ndarray) -> np.ndarray:
    """How far each response lies above the next lower one of its group. It is infinite if there is none."""
    order = np.lexsort([y, group])
    steps = np.full(len(y), np.inf)
    steps[order[1:]] = np.where(np.diff(group[order]) == 0, np.diff(y[order]), np.inf)
    return np.where(skipped, np.inf, steps)


def copy_warnings(table: Table, copied: Rows) -> Iterator[Caution]:
    if len(copied):
        yield Caution(
            "The subset and the exact response of another row are repeated in "
            f"{words.count(len(copied), 'row')}, such as line {table.lines[copied.position].max()}. "
            "That is more than rounding explains, so they are taken to be copies and count once. As "
            "replicates, they would make the noise look too small."
        )


def skew_warnings(table: Table, fit: Fit) -> Iterator[Caution]:
    """Whether the same model explains the responses much better on another scale, as Box and Cox ask."""
    if scale_of(table) != "linear" or len(np.unique(fit.rows.y)) < FEWEST_VALUES:
        return
    # Sizes can differ in level and spread, which is no fault of the scale.
    of_size = fit.rows.sizes() == table.k
    rows = (fit.rows[of_size] if of_size.sum() >= ENOUGH_OF_A_SIZE else fit.rows).at_most(QUICK_TUNING)
    y = rows.y
    if not np.ptp(y):
        return

    def evidence(values: np.ndarray, log_slopes: np.ndarray) -> float:
        other = Fit(replace(rows, y=values), fit.pairs, plain=True)
        return other.model.evidence - len(y) * np.log(other.data.scale or np.inf) + log_slopes.sum()  # type: ignore[union-attr]

    as_it_is = evidence(y, np.zeros(1))
    gains = {}
    if table.y.min() > 0:
        gains["log"] = evidence(np.log(y), -np.log(y)) - as_it_is
    if table.y.min() > 0 and table.y.max() < 1:
        gains["logit"] = evidence(logit(y), -np.log(y * (1 - y))) - as_it_is
    harm = "On this scale, items that simply add up on the other seem to interact, and intervals are wrong."
    if max(gains.values(), default=0) > BETTER_SCALE:
        scale = max(gains, key=gains.__getitem__)
        name = "logarithm" if scale == "log" else "log odds"
        yield Caution(
            f"The response is skewed: the model fits its {name} far better. {harm}", {"scale": scale}
        )
        return
    unit = (y - y.min()) / np.ptp(y)
    long_tail = "high" if stats.skew(unit) > 0 else "low"
    shifted = (unit if long_tail == "high" else 1 - unit) + BEND_SHIFT * unit.std()
    if evidence(np.log(shifted), -np.log(shifted) - np.log(np.ptp(y))) - as_it_is > BETTER_BEND:
        yield Caution(
            "The response is skewed: the model fits far better on a scale that draws in the "
            f"{long_tail} values. {harm} Transform the response, and fit again."
        )
