"""Random targets, samples and seeded Monte Carlo."""

from subsetlab.simulate._losses import loss, losses
from subsetlab.simulate._repeats import mean_and_error, repeat, stream, wilson_interval
from subsetlab.simulate._samples import boundary_target, sample, target

__all__ = [
    "boundary_target",
    "loss",
    "losses",
    "mean_and_error",
    "repeat",
    "sample",
    "stream",
    "target",
    "wilson_interval",
]
