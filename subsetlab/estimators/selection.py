"""The paper's way to tune an estimator: score each candidate on one random quarter, then refit on all."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from sklearn.model_selection import GridSearchCV, ShuffleSplit

__all__ = ["select_by_validation"]


def select_by_validation(
    estimator: Any, candidates: Mapping[str, Sequence[Any]], random_state: int | None = None
) -> GridSearchCV:
    """A regressor that fits each candidate to three quarters of the rows, and refits the best to all.

    The best has the least squared error on the remaining quarter; a tie goes to the first. Searches
    with the same `random_state` hold out the same rows.

    >>> from subsetlab import HarmonicProjection, Johnson, simulate
    >>> J = Johnson(12, 4)
    >>> X, y = simulate.sample(J, simulate.target(J, [0.2, 0.8], rng=0), n=640, sigma=0.5, rng=1)
    >>> select_by_validation(HarmonicProjection(), {"cutoff": range(5)}, 0).fit(X, y).best_params_
    {'cutoff': 2}
    """
    quarter = ShuffleSplit(1, test_size=0.25, random_state=random_state)
    return GridSearchCV(estimator, dict(candidates), scoring=_score, cv=quarter, error_score="raise")


def _score(model: Any, X: Any, y: Any) -> float:
    """Minus the mean squared error. The checks in scikit-learn's own scorer outlast a small fit."""
    return -float(np.mean((model.predict(X) - np.ravel(y)) ** 2))
