"""Projection and shrinkage as the paper's Appendix A runs them: with the sample mean added afterwards."""

import numpy as np

from subsetlab import estimators


class _MeanAdded:
    """Ȳ + f̂, where f̂ saw the responses uncentred. `fit_intercept=True` would centre them first."""

    def _fit(self, subsets: np.ndarray, y: np.ndarray) -> None:
        super()._fit(subsets, y)  # type: ignore[misc]
        self.intercept_ = float(y.mean())


class Projection(_MeanAdded, estimators.HarmonicProjection):
    pass


class Shrinkage(_MeanAdded, estimators.SpectralShrinkage):
    pass
