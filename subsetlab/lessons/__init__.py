"""Exact quantities that the lessons draw, beyond the paper's theorems."""

from subsetlab.lessons.coverage import counts, twins
from subsetlab.lessons.geometry import distance_law, mixing_gap
from subsetlab.lessons.levels import LISTED, coefficients, likeness, table
from subsetlab.lessons.minimax import LIMITS, limiting_factors
from subsetlab.lessons.risk import best_cutoff
from subsetlab.lessons.smoothness import energy_by_level, swap_energy

__all__ = [
    "LIMITS",
    "LISTED",
    "best_cutoff",
    "coefficients",
    "counts",
    "distance_law",
    "energy_by_level",
    "likeness",
    "limiting_factors",
    "mixing_gap",
    "swap_energy",
    "table",
    "twins",
]
