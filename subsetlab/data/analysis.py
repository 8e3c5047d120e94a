"""From a table of measurements to effects, intervals and the next subsets to try."""

from subsetlab.data.answer import Analysis, BlindSpots, Validation

__all__ = ["Analysis", "BlindSpots", "Validation"]
