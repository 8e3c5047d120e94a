"""The exact risk of projection, as the lessons read it."""

from subsetlab import theory
from subsetlab.theory import Setting


def best_cutoff(setting: Setting) -> int:
    """The cutoff with the least exact risk of projection, for a function with `theory.boundary_profile`."""
    J, profile = setting.domain, theory.boundary_profile(setting)
    # With more than n + 1 coefficients, design variance alone exceeds the risk of D = 0.
    cutoffs = [D for D in range(J.m + 1) if J.model_dim(D) <= setting.n + 1]
    return min(cutoffs, key=lambda D: theory.projection_risk(setting, profile, D).total)
