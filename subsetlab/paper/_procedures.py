"""The procedures that the first two panels compare."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from sklearn.dummy import DummyRegressor
from sklearn.model_selection import ShuffleSplit

from subsetlab import estimators
from subsetlab.estimators.gaussian_process import HarmonicGP

PENALTIES = [10 ** (-2.5 + 4.5 * j / 15) for j in range(16)]
BANDWIDTHS = [0.20, 0.35, 0.55, 0.85, 1.30, 2.00]


class _MeanAdded:
    """Ȳ + f̂, where f̂ saw the responses uncentred. `fit_intercept=True` would centre them first."""

    def _fit(self, subsets: np.ndarray, y: np.ndarray) -> None:
        super()._fit(subsets, y)  # type: ignore[misc]
        self.intercept_ = float(y.mean())


class Projection(_MeanAdded, estimators.HarmonicProjection):
    pass


class Shrinkage(_MeanAdded, estimators.SpectralShrinkage):
    pass


def _candidates(name: str, cutoffs: Iterable[int]) -> list[Any]:
    match name:
        case "projection":
            return [Projection(D, fit_intercept=False) for D in cutoffs]
        case "shrinkage":
            return [Shrinkage(penalty, fit_intercept=False) for penalty in PENALTIES]
        case "kernel":
            return [estimators.JohnsonKernel(bandwidth) for bandwidth in BANDWIDTHS]
        case "additive":
            return [estimators.LeastSquares(cutoff=1)]
        case "mean":
            return [DummyRegressor()]
        case _:
            return [HarmonicGP()]


def fit(names: Sequence[str], cutoffs: range, X: np.ndarray, y: np.ndarray, split: int) -> dict[str, Any]:
    """Each procedure, tuned on the quarter that the seed `split` picks, then fitted to all rows.

    It chooses as `select_by_validation` does. On samples this small, a grid search spends more time on
    its own bookkeeping than on fitting.
    """
    train, held = next(ShuffleSplit(1, test_size=0.25, random_state=split).split(X))

    def error(model: Any) -> float:
        return np.mean((model.fit(X[train], y[train]).predict(X[held]) - y[held]) ** 2)

    models = {name: _candidates(name, cutoffs) for name in names}
    return {
        name: (min(some, key=error) if len(some) > 1 else some[0]).fit(X, y) for name, some in models.items()
    }
