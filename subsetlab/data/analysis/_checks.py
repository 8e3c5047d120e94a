"""Before answering, look for what would make the answer wrong, and settle which rows and pairs to fit."""

from typing import NamedTuple

import numpy as np

from subsetlab.data.analysis import _check_columns, _check_response
from subsetlab.data.analysis._exceptions import confirmed, screen
from subsetlab.data.analysis._fit import Fit, is_large, linearised
from subsetlab.data.analysis._residuals import Residuals
from subsetlab.data.analysis._rows import Rows
from subsetlab.data.analysis._scale import reaches_bounds
from subsetlab.data.reading import Caution, Table


class Checked(NamedTuple):
    """The fits that the checks arrive at."""

    fit: Fit  # the one that answers
    plain: Fit  # to the same rows, with all items and all pairs alike, which apportions the variation
    outliers: Rows
    warnings: list[Caution]
    distorted: bool  # whether a floor, a ceiling or skew makes interactions of its own


def check_and_fit(table: Table, rows: Rows) -> Checked:
    """Drop copies, take out exceptions, test what is left, and fit."""
    piles = _check_response.piles(table, rows)
    copied = _check_response.copies(table, rows, piles)
    of_copies = list(_check_response.copy_warnings(table, rows[copied]))
    rows = rows[~copied]
    if reaches_bounds(table):
        trials = np.ones(len(table.y)) if table.weights is None else np.asarray(table.weights, float)
        rows = linearised(rows, trials[rows.position] if table.binary else None)

    first = Fit(rows, plain=True, large=is_large(rows))
    screened = screen(rows, first, outliers=not reaches_bounds(table))
    residuals = Residuals(screened.fit)
    with_outliers = Residuals(first) if screened.outliers.sum() > 1 else None
    of_columns = [
        *_check_columns.column_warnings(table, residuals, with_outliers),
        *_check_columns.order_warnings(table, residuals),
    ]
    of_weights = list(_check_columns.weight_warnings(table, residuals))
    of_scale = list(_check_response.pile_warnings(table, piles))
    of_skew = [] if of_scale else list(_check_response.skew_warnings(table, screened.fit))
    if not of_scale and not any(warning.remedies for warning in of_skew):
        of_skew = list(_check_response.blurred_limit_warnings(table, rows, screened)) or of_skew
    if not any(map(_is_of_ignored_block, of_columns)):  # One would skew the response by itself.
        of_scale += of_skew

    # On the wrong scale, or without their weights, sound rows look like outliers.
    outliers = screened.outliers & (not (of_scale or of_skew or of_weights))
    fit = _full_fit(screened.fit, rows[~outliers])
    if outliers.any() and not fit.large:
        # The full model knows more, such as items that make the response noisy.
        outliers[outliers] = confirmed(fit, rows[outliers])
        if (~outliers).sum() > len(fit.rows):
            fit = Fit(rows[~outliers], fit.pairs)
    plain = Fit(fit.rows, plain=True, large=fit.large) if outliers.any() else first
    warnings = [*of_columns, *of_weights, *of_scale, *of_copies]
    return Checked(fit, plain, rows[outliers], warnings, distorted=bool(of_scale))


def _is_of_ignored_block(warning: Caution) -> bool:
    offered = {argument for remedy in warning.remedies for argument in remedy}
    return "block" in offered and "covariate" not in offered


def _full_fit(fit: Fit, rows: Rows) -> Fit:
    """A fit to these rows with the same free pairs. Ridge regression has no plain form, so one is reused."""
    if fit.large and len(rows) == len(fit.rows):
        return fit
    return Fit(rows, fit.pairs, large=fit.large)
