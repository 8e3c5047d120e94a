"""The paper's closed forms: exact risks, upper bounds and minimax scales.

Risk is the expected squared L² error, for a centred function in the ellipsoid Σ_r γ_r^s ‖P_r f‖² ≤ B.
The learning curve and the minimax risk as a number go past the paper, and are approximations. Nothing
here lists a subset, so a call takes milliseconds at most, whatever N is.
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
from subsetlab.theory._learning import learning_curve, sample_size
from subsetlab.theory._minimax import (
    deficiency_scale,
    rank_aware_upper_bound,
    spectral_scale,
    spectral_upper_bound,
)
from subsetlab.theory._pinsker import least_favourable_profile, minimax_risk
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
    "learning_curve",
    "least_favourable_profile",
    "least_squares_bound",
    "minimax_risk",
    "noise_cost",
    "oracle_cutoff",
    "projection_bound",
    "projection_risk",
    "rank_aware_upper_bound",
    "rank_deficiency_bound",
    "sample_size",
    "semi_axis",
    "spectral_scale",
    "spectral_upper_bound",
    "stable_sample_size",
    "worst_projection_risk",
]
