"""Monte Carlo for a live page: it arrives in instalments, and stays within a budget.

Each function yields a growing `Run`. The first costs next to nothing, so that a plot can draw its exact
curves at once. The number of repeats comes from an estimate of their cost, never from a clock, so a seed
gives the same picture on every machine. Where N is small, a sample is drawn as the count and the summed
noise of each subset: that is all the estimators use, and it costs the same for any n.

`one_sample` is the exception: it returns a single sample at once, with each of its observations.
"""

from subsetlab.trials._runs import Run, together
from subsetlab.trials.coverage import completion_losses, deficiencies
from subsetlab.trials.minimax import brackets
from subsetlab.trials.risk import fits, one_sample, projection_losses
from subsetlab.trials.sandbox import projection_curve
from subsetlab.trials.stability import gram_spectra, signal_losses, size_losses, stable_events

__all__ = [
    "Run",
    "brackets",
    "completion_losses",
    "deficiencies",
    "fits",
    "gram_spectra",
    "one_sample",
    "projection_curve",
    "projection_losses",
    "signal_losses",
    "size_losses",
    "stable_events",
    "together",
]
