"""The risk of empirical projection (Section 4.2): the paper's bound, and the exact value behind it."""

import math
from typing import NamedTuple

from numpy.typing import ArrayLike

from subsetlab.theory._ellipsoid import approximation_error, load, noise_cost
from subsetlab.theory._setting import Setting, checked_profile


class Risk(NamedTuple):
    """A risk, split by its source.

    Attributes
    ----------
    bias : float
        From the levels left out.
    noise : float
        From the noise in the responses.
    design : float
        From the luck of which subsets were drawn. It remains when there is no noise.

    Examples
    --------
    >>> import subsetlab as sl
    >>> sl.theory.Risk(bias=0.5, noise=0.25, design=0.125).total
    0.875
    """

    bias: float
    noise: float
    design: float

    @property
    def total(self) -> float:
        """The sum of the three parts."""
        return self.bias + self.noise + self.design


def projection_bound(setting: Setting, D: int) -> float:
    """Proposition 4.3: an upper bound on the risk of projection, for every f in the ellipsoid.

    Parameters
    ----------
    setting : Setting
        The problem: d, k, n, s, B and σ.
    D : int
        The cutoff, from 0 to m.

    Returns
    -------
    float
        (σ² + B) p_D / n + b_D, where p_D is `Johnson.model_dim` and b_D is `approximation_error`.

    Examples
    --------
    >>> import subsetlab as sl
    >>> round(sl.theory.projection_bound(sl.Setting(d=12, k=4, n=320), D=2), 3)
    0.654
    """
    return (setting.sigma**2 + setting.B) * load(setting, D) + approximation_error(setting, D)


def projection_risk(setting: Setting, profile: ArrayLike, D: int) -> Risk:
    """The exact risk of projection with no intercept, for any centred f with this profile.

        risk = Σ_{r>D} μ_r + σ² p_D / n + (p_D ‖f‖² − Σ_{r≤D} μ_r) / n

    The paper states only the bound of Proposition 4.3 on it.

    Parameters
    ----------
    setting : Setting
        Gives d, k, n and σ. The profile takes the place of s and B.
    profile : array_like
        μ_1, μ_2, ...: the mean square ‖P_r f‖² of each level from 1. Levels left out are 0.
    D : int
        The cutoff, from 0 to m.

    Returns
    -------
    Risk
        The three terms above, as `bias`, `noise` and `design`, and their `total`.

    Examples
    --------
    >>> import subsetlab as sl
    >>> round(sl.theory.projection_risk(sl.Setting(d=12, k=4, n=320), [0.2, 0.8], D=2).total, 4)
    0.2508
    """
    J = setting.domain
    p = J.model_dim(D)
    mu = checked_profile(J, profile).tolist()
    kept = math.fsum(mu[:D])
    bias = math.fsum(mu[D:])
    # The last term of the formula, with ‖f‖² = kept + bias.
    design = (p - 1) / setting.n * kept + p / setting.n * bias
    return Risk(bias, noise_cost(setting, D), design)


def worst_projection_risk(setting: Setting, D: int) -> Risk:
    """The exact risk of projection for the worst f in the ellipsoid. It is not from the paper.

    The risk is linear in the profile, so the worst f lies on a single level: level 1, or level D + 1.

        risk = σ² p_D / n + max(B (p_D − 1) / n, b_D (1 + p_D / n))

    Parameters
    ----------
    setting : Setting
        The problem: d, k, n, s, B and σ.
    D : int
        The cutoff, from 0 to m.

    Returns
    -------
    Risk
        The parts of that risk, whose `total` is at most `projection_bound`.

    Examples
    --------
    >>> import subsetlab as sl
    >>> round(sl.theory.worst_projection_risk(sl.Setting(d=12, k=4, n=320), D=2).total, 3)
    0.532
    """
    p = setting.domain.model_dim(D)
    b = approximation_error(setting, D)
    design_on_first = setting.B * ((p - 1) / setting.n)
    design_on_next = b * (p / setting.n)
    if design_on_first > b + design_on_next:
        return Risk(0.0, noise_cost(setting, D), design_on_first)
    return Risk(b, noise_cost(setting, D), design_on_next)
