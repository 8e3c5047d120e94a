"""The paper's closed forms: exact risks, upper bounds and minimax scales.

Risk is the expected squared L² error, for a centred function in the ellipsoid Σ_r γ_r^s ‖P_r f‖² ≤ B.
Nothing here lists a subset, so a call takes microseconds whatever N is.
"""

from subsetlab.theory._coverage import (
    completion_bound,
    expected_unseen,
    full_rank_deficiency,
    inverse_count,
    rank_deficiency_bound,
)
from subsetlab.theory._ellipsoid import (
    approximation_error,
    boundary_profile,
    noise_cost,
    oracle_cutoff,
    semi_axis,
)
from subsetlab.theory._minimax import (
    deficiency_scale,
    rank_aware_upper_bound,
    spectral_scale,
    spectral_upper_bound,
)
from subsetlab.theory._projection import Risk, projection_bound, projection_risk, worst_projection_risk
from subsetlab.theory._setting import Setting
from subsetlab.theory._stability import gram_failure_bound, least_squares_bound, stable_sample_size

__all__ = [
    "Risk",
    "Setting",
    "approximation_error",
    "boundary_profile",
    "completion_bound",
    "deficiency_scale",
    "expected_unseen",
    "full_rank_deficiency",
    "gram_failure_bound",
    "inverse_count",
    "least_squares_bound",
    "noise_cost",
    "oracle_cutoff",
    "projection_bound",
    "projection_risk",
    "rank_aware_upper_bound",
    "rank_deficiency_bound",
    "semi_axis",
    "spectral_scale",
    "spectral_upper_bound",
    "stable_sample_size",
    "worst_projection_risk",
]
