"""The paper's five experiments, at its own setting or at any other.

>>> panel = stability(d=6, k=2)
>>> point = panel.run(repeats=20)[0]
>>> point.series, point.x, point.repeats
('D = 1', 8, 20)
"""

from subsetlab.paper._experiment import Experiment, Point
from subsetlab.paper._panels import (
    DIFFUSE,
    PAIRWISE,
    PROCEDURES,
    amplitude,
    coverage,
    experiments,
    prediction,
    stability,
)

__all__ = [
    "DIFFUSE",
    "PAIRWISE",
    "PROCEDURES",
    "Experiment",
    "Point",
    "amplitude",
    "coverage",
    "experiments",
    "prediction",
    "stability",
]
