"""Cross-validation over distinct subsets, so that the replicates of one are never split."""

import numpy as np
from sklearn.linear_model import RidgeCV

from subsetlab.data.analysis._answer import Validation
from subsetlab.data.analysis._process_model import ProcessModel
from subsetlab.data.analysis._ridge_model import RidgeModel

FOLDS = 5

TUNING = 300
"""A fold's Gaussian process learns its covariance afresh, from at most this many of its training subsets."""


def cross_validate(model: ProcessModel | RidgeModel) -> tuple[Validation, bool, np.ndarray] | None:
    """The errors, and whether the model beats the mean by more than one standard error of the difference."""
    data = model.data
    if len(data) < FOLDS:
        return None
    fold = np.random.default_rng(0).permutation(len(data)) % FOLDS
    additive = RidgeModel(data, 1) if isinstance(model, RidgeModel) else None
    predicted = np.empty((3, len(data)))
    for test in fold == np.arange(FOLDS)[:, None]:
        train, S = data[~test], data.subsets[test]
        if isinstance(model, RidgeModel) and additive:
            predicted[:2, test] = model.held_out(test), additive.held_out(test)
        else:
            X = data.J.membership(data.subsets).astype(float)
            ridge = RidgeCV(np.logspace(-4, 4, 25)).fit(X[~test], train.y, train.weights)
            predicted[:2, test] = ProcessModel(train, TUNING).predict(S, std=False)[0], ridge.predict(X[test])
        predicted[2, test] = np.average(train.y, weights=train.weights)
    losses = (predicted - data.y) ** 2 * data.weights / data.weights.mean()
    ours, simple, mean = (data.scale * np.sqrt(losses.mean(axis=1))).tolist()
    gain = losses[2] - losses[0]
    beats_mean = bool(gain.mean() > gain.std(ddof=1) / len(data) ** 0.5)
    return Validation(ours, simple, mean, FOLDS), beats_mean, predicted[0]
