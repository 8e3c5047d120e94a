"""The levels V_0, ..., V_m of functions on subsets: transform, projection, features and kernels.

Norms are those of the uniform law, ‖f‖² = mean(f²). The orthonormal basis is that of Filmus (2016).
"""

from subsetlab.harmonics._features import features
from subsetlab.harmonics._kernels import kernel
from subsetlab.harmonics._levels import (
    apply_filter,
    energy,
    inverse_transform,
    level_slice,
    project,
    spectrum,
    transform,
)

__all__ = [
    "apply_filter",
    "energy",
    "features",
    "inverse_transform",
    "kernel",
    "level_slice",
    "project",
    "spectrum",
    "transform",
]
