"""The paper's way to tune an estimator: score each candidate on one random quarter, then refit on all."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    from sklearn.model_selection import GridSearchCV

__all__ = ["select_by_validation"]


def select_by_validation(
    estimator: Any, candidates: Mapping[str, Sequence[Any]], random_state: int | None = None
) -> "GridSearchCV":
    """A regressor that fits each candidate to three quarters of the rows, and refits the best to all.

    This is the rule of the paper's Appendix A. The best candidate has the least squared error on the
    remaining quarter, and a tie goes to the first.

    Parameters
    ----------
    estimator : scikit-learn regressor
        The estimator to tune.
    candidates : mapping
        The values to try, by the name of the estimator's parameter.
    random_state : int, optional
        Picks the quarter. Searches with the same one hold out the same rows.

    Returns
    -------
    GridSearchCV
        Not yet fitted. Its scores are minus the mean squared error.

    Examples
    --------
    >>> import subsetlab as sl
    >>> from subsetlab.estimators.selection import select_by_validation
    >>> J = sl.Johnson(12, 4)
    >>> f = sl.simulate.target(J, [0.2, 0.8], rng=0)
    >>> X, y = sl.simulate.sample(J, f, n=640, sigma=0.5, rng=1)
    >>> select_by_validation(sl.HarmonicProjection(), {"cutoff": range(5)}, 0).fit(X, y).best_params_
    {'cutoff': 2}
    """
    from sklearn.model_selection import GridSearchCV, ShuffleSplit

    quarter = ShuffleSplit(1, test_size=0.25, random_state=random_state)
    return GridSearchCV(estimator, dict(candidates), scoring=_score, cv=quarter, error_score="raise")


def _score(model: Any, X: Any, y: Any) -> float:
    """Minus the mean squared error. The checks in scikit-learn's own scorer outlast a small fit."""
    return -float(np.mean((model.predict(X) - np.ravel(y)) ** 2))
