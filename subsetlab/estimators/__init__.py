"""Scikit-learn regressors for a response on the subsets of a fixed size."""

from subsetlab.estimators import selection  # noqa: F401 (so that `sl.estimators.selection` needs no import)
from subsetlab.estimators._base import SubsetRegressor
from subsetlab.estimators.completion import CenteredCompletion
from subsetlab.estimators.gaussian_process import HarmonicGP
from subsetlab.estimators.kernel import JohnsonKernel
from subsetlab.estimators.least_squares import LeastSquares, StableLeastSquares
from subsetlab.estimators.projection import HarmonicProjection, SpectralShrinkage
from subsetlab.estimators.ridge import HarmonicRidge

__all__ = [
    "CenteredCompletion",
    "HarmonicGP",
    "HarmonicProjection",
    "HarmonicRidge",
    "JohnsonKernel",
    "LeastSquares",
    "SpectralShrinkage",
    "StableLeastSquares",
    "SubsetRegressor",
]
