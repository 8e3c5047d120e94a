"""Cross-validation over distinct subsets, so that the replicates of one are never split."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd
from sklearn.linear_model import Ridge, RidgeCV

from subsetlab.data.analysis._answer import Validation
from subsetlab.data.analysis._fit import Fit
from subsetlab.data.analysis._predictor import Predictor
from subsetlab.data.analysis._process_model import QUICK_TUNING, ProcessModel
from subsetlab.data.analysis._ridge_model import RidgeModel
from subsetlab.data.analysis._scale import own_units, reaches_bounds
from subsetlab.data.reading import Table

FOLDS = 5
"""The parts into which the distinct subsets are split. Each is held out in turn."""

PENALTIES = np.logspace(-4, 4, 25)
"""Those among which the additive rival chooses, three to a decade."""


class Tested(NamedTuple):
    """What cross-validation finds."""

    errors: Validation | None
    held_out: pd.DataFrame
    gain: float  # over predicting the average, in standard errors of that gain


def cross_validate(table: Table, predictor: Predictor) -> Tested:
    """Predict each cell from the other folds. Errors are in the response's own units."""
    fit = predictor.fit
    rows = fit.rows
    data = fit.data
    firsts = rows.firsts()
    subset = np.unique(rows.subset_number[firsts], return_inverse=True)[1]
    if subset.max() + 1 < FOLDS:
        return Tested(None, pd.DataFrame(columns=["items", "value", "predicted"]), 0.0)
    fold = np.random.default_rng(0).permutation(subset.max() + 1)[subset] % FOLDS
    tests = fold == np.arange(FOLDS)[:, None]
    standard = (
        _by_ridge(fit.model, fit, tests) if isinstance(fit.model, RidgeModel) else _by_process(fit, tests)
    )

    # Predicting the blocks is no credit to the model, so cells are moved to the average block. A share that
    # is 0 or 1 cannot be moved.
    terms = rows.terms[firsts] if reaches_bounds(table) else predictor.reference
    shift = data.centre + terms @ fit.bulk
    predicted = own_units(predictor.scale, shift + data.scale * standard)
    if reaches_bounds(table):  # The fit's own responses are then a device, and say nothing by themselves.
        row_weights = (
            np.ones(len(rows)) if table.weights is None else np.asarray(table.weights)[rows.position]
        )
        weights = np.bincount(rows.cell, row_weights)
        value = np.bincount(rows.cell, row_weights * table.y[rows.position]) / weights
        misses = predicted - value
    else:
        weights = data.weights
        value = own_units(predictor.scale, shift + data.scale * data.y)
        misses = standard - data.y
    weights = weights / weights.mean()

    unit = np.abs(predicted - value).max() or 1
    model, additive, mean = unit * np.sqrt((((predicted - value) / unit) ** 2 * weights).mean(axis=1))
    ours, _, of_average = misses**2 * weights
    gains = np.bincount(subset, of_average - ours)
    standard_error = gains.std(ddof=1) / len(gains) ** 0.5
    held_out = pd.DataFrame(
        {"items": predictor.named(data.subsets), "value": value, "predicted": predicted[0]}
    )
    errors = Validation(float(model), float(additive), float(mean), FOLDS)
    return Tested(errors, held_out, float(gains.mean() / (standard_error or 1)))


def _by_process(fit: Fit, tests: np.ndarray) -> np.ndarray:
    """Held-out predictions of the model, of the items added up and of the average, a row each.

    Each fold learns its covariance afresh. The two rivals have the blocks and covariates too.
    """
    data = fit.data
    terms = data.terms[:, : len(fit.bulk)].toarray()
    features = np.hstack([data.J.membership(data.subsets), terms])
    terms = np.hstack([terms, np.zeros((len(data), 1))])  # scikit-learn wants at least one column
    predicted = np.empty((3, len(data)))
    for test in tests:
        train = data[~test]
        model = ProcessModel(train, tuning=QUICK_TUNING)
        additive = RidgeCV(PENALTIES).fit(features[~test], train.y, train.weights)
        average = Ridge().fit(terms[~test], train.y, train.weights)
        predicted[0, test] = model.predict(data.subsets[test], data.terms[test], std=False)[0]
        predicted[1, test] = additive.predict(features[test])
        predicted[2, test] = average.predict(terms[test])
    return predicted


def _by_ridge(model: RidgeModel, fit: Fit, tests: np.ndarray) -> np.ndarray:
    """The same as `_by_process`, except that the folds keep the few variances learnt from all the data."""
    data = fit.data
    additive = RidgeModel(replace(data, terms=data.terms[:, : len(fit.bulk)]), 1)
    predicted = np.empty((3, len(data)))
    for test in tests:
        predicted[0, test] = model.held_out(test)
        predicted[1, test] = additive.held_out(test)
        predicted[2, test] = np.average(data.y[~test], weights=data.weights[~test])
    return predicted
