"""Exact quantities that the lessons draw, beyond the paper's theorems."""

from subsetlab.lessons.coverage import counts, twins
from subsetlab.lessons.geometry import distance_law, mixing_gap, mixing_time
from subsetlab.lessons.levels import LISTED, coefficients, effects, likeness, share_above, table
from subsetlab.lessons.minimax import LIMITS, limiting_factors
from subsetlab.lessons.risk import best_cutoff, cutoff_risk, variance
from subsetlab.lessons.smoothness import energy_by_level, swap_energy, unspent

__all__ = [
    "LIMITS",
    "LISTED",
    "best_cutoff",
    "coefficients",
    "counts",
    "cutoff_risk",
    "distance_law",
    "effects",
    "energy_by_level",
    "likeness",
    "limiting_factors",
    "mixing_gap",
    "mixing_time",
    "share_above",
    "swap_energy",
    "table",
    "twins",
    "unspent",
    "variance",
]
