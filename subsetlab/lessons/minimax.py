"""What limits learning at each setting."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from subsetlab import theory
from subsetlab.theory import Setting

LIMITS = ("noise", "smoothness", "coverage")


def limiting_factors(setting: Setting, sizes: Sequence[int], sigmas: ArrayLike) -> NDArray[np.intp]:
    """Which of `LIMITS` sets the minimax scale, for each σ (rows) and n (columns).

    Coverage, if the deficiency scale exceeds the spectral scale max_D min(a_D, v_D). Otherwise noise if
    that maximum is a v_D, and smoothness if it is an a_D.
    """
    J = setting.domain
    a = np.array([theory.semi_axis(setting, D) for D in range(1, J.m + 1)])
    p = np.array([J.model_dim(D) for D in range(1, J.m + 1)], float)
    n = np.array(sizes, float)[:, None]
    v = np.square(np.asarray(sigmas, float))[:, None, None] * p / n
    noise, smoothness = np.where(v < a, v, 0).max(axis=2), np.where(v < a, 0, a).max(axis=2)
    rho = np.maximum(0, 1 - n / p)
    rho[:, -1] = [theory.full_rank_deficiency(J.size, size) for size in sizes]
    coverage = np.broadcast_to((a * rho).max(axis=1), noise.shape)
    return np.argmax([noise, smoothness, coverage], axis=0)
