"""Monte Carlo for a live page: it arrives in instalments, and stays within a budget.

Each function yields a growing `Run`. The first costs next to nothing, so that a plot can draw its exact
curves at once. The number of repeats comes from an estimate of their cost, never from a clock, so a seed
gives the same picture on every machine. Where N is small, a sample is drawn as the count and the summed
noise of each subset: that is all the estimators use, and it costs the same for any n.

`one_sample` is an exception: it returns a single sample at once, with each of its observations. So are the
plans of `choosing`, whose instalments are the steps of a search.
"""

from subsetlab.trials._runs import Run, together
from subsetlab.trials.choosing import LONGEST_PLAN, chosen_plan, plan_errors, plan_search, random_plan
from subsetlab.trials.coverage import completion_losses, deficiencies
from subsetlab.trials.minimax import brackets
from subsetlab.trials.risk import fits, one_sample, projection_losses
from subsetlab.trials.sandbox import projection_curve
from subsetlab.trials.stability import gram_spectra, signal_losses, size_losses, stable_events

__all__ = [
    "LONGEST_PLAN",
    "Run",
    "brackets",
    "chosen_plan",
    "completion_losses",
    "deficiencies",
    "fits",
    "gram_spectra",
    "one_sample",
    "plan_errors",
    "plan_search",
    "projection_curve",
    "projection_losses",
    "random_plan",
    "signal_losses",
    "size_losses",
    "stable_events",
    "together",
]
