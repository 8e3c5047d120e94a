"""Random targets, samples and seeded Monte Carlo."""

from subsetlab.simulate._bracket import Bracket, bracket_summary, bracket_trial, minimax_bracket
from subsetlab.simulate._losses import loss, losses, race
from subsetlab.simulate._repeats import mean_and_error, repeat, stream, wilson_interval
from subsetlab.simulate._samples import boundary_target, sample, tabulate, target

__all__ = [
    "Bracket",
    "boundary_target",
    "bracket_summary",
    "bracket_trial",
    "loss",
    "losses",
    "mean_and_error",
    "minimax_bracket",
    "race",
    "repeat",
    "sample",
    "stream",
    "tabulate",
    "target",
    "wilson_interval",
]
