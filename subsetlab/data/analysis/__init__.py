"""From a table of measurements to effects, intervals and the next subsets to try."""

from subsetlab.data.analysis._analyse import analyse
from subsetlab.data.analysis._answer import Analysis, BlindSpots, Validation

__all__ = ["Analysis", "BlindSpots", "Validation", "analyse"]
