"""The paper's five experiments, at its own setting or at any other.

>>> panel = stability(d=6, k=2)
>>> point = panel.run(repeats=20)[0]
>>> point.series, point.x, point.repeats
('D = 1', 8, 20)
"""

from subsetlab.paper._experiment import Experiment, Point
from subsetlab.paper._panels import DIFFUSE, PAIRWISE, amplitude, coverage, experiments, prediction, stability
from subsetlab.paper._racers import PROCEDURES, RACERS, Racer

__all__ = [
    "DIFFUSE",
    "PAIRWISE",
    "PROCEDURES",
    "RACERS",
    "Experiment",
    "Point",
    "Racer",
    "amplitude",
    "coverage",
    "experiments",
    "prediction",
    "stability",
]
