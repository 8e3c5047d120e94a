"""Exact quantities that the lessons draw, beyond the paper's theorems."""

from subsetlab.lessons.choosing import (
    FANO,
    items_and_pairs,
    pair_counts,
    picked_by_hand,
    plan_fit,
    popular_draws,
)
from subsetlab.lessons.coverage import counts, leaves_twins, twins
from subsetlab.lessons.experiments import additive_floor, finalists, race_sample
from subsetlab.lessons.geometry import distance_law, mixing_gap, mixing_time
from subsetlab.lessons.levels import LISTED, coefficients, effects, likeness, share_above, table
from subsetlab.lessons.minimax import LIMITS, diagnose, hardest_fit, hardest_levels, limiting_factors
from subsetlab.lessons.risk import best_cutoff, cutoff_risk, variance
from subsetlab.lessons.sandbox import EXAMPLES, contest, dissect, example, labelled, own_sample
from subsetlab.lessons.smoothness import energy_by_level, swap_energy, unspent
from subsetlab.lessons.stability import gram_sample, sample_fits

__all__ = [
    "EXAMPLES",
    "FANO",
    "LIMITS",
    "LISTED",
    "additive_floor",
    "best_cutoff",
    "coefficients",
    "contest",
    "counts",
    "cutoff_risk",
    "diagnose",
    "dissect",
    "distance_law",
    "effects",
    "energy_by_level",
    "example",
    "finalists",
    "gram_sample",
    "hardest_fit",
    "hardest_levels",
    "items_and_pairs",
    "labelled",
    "leaves_twins",
    "likeness",
    "limiting_factors",
    "mixing_gap",
    "mixing_time",
    "own_sample",
    "pair_counts",
    "picked_by_hand",
    "plan_fit",
    "popular_draws",
    "race_sample",
    "sample_fits",
    "share_above",
    "swap_energy",
    "table",
    "twins",
    "unspent",
    "variance",
]
