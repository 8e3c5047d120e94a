"""What the Gaussian process assumes before it sees the responses: four hypotheses, and their parameters.

The numbers here were tuned on simulated tables, on the real slices that benchmarks/gaussian_process.py lists
as informing the priors, and on small tables cut from those slices.
"""

from math import lgamma, log
from typing import NamedTuple

import numpy as np

from subsetlab.estimators._measurements import Measurements
from subsetlab.estimators._process import Covariance, level_kernels


class Hypothesis(NamedTuple):
    """Which parts of the covariance are present."""

    interactions: bool  # the levels above 1, and with `uneven` the relevance term
    uneven: bool  # whether items differ in how much they matter, and in their noise


ADDITIVE = Hypothesis(interactions=False, uneven=False)
UNEVEN_ADDITIVE = Hypothesis(interactions=False, uneven=True)
LEVELS_ALONE = Hypothesis(interactions=True, uneven=False)
EVERYTHING = Hypothesis(interactions=True, uneven=True)

Odds = dict[Hypothesis, float]

FOR_PREDICTION: Odds = {ADDITIVE: 0.1, LEVELS_ALONE: 0.05, EVERYTHING: 0.75, UNEVEN_ADDITIVE: 0.1}
"""Real responses are seldom additive, so a prediction does best to bet on the richest hypothesis."""

FOR_CLAIMS: Odds = {ADDITIVE: 0.8, LEVELS_ALONE: 0.05, EVERYTHING: 0.05, UNEVEN_ADDITIVE: 0.1}
"""Interactions start at 1 to 9 against, so that what could as well be noise is taken for noise."""

FOR_CHECKS: Odds = {hypothesis: FOR_CLAIMS[hypothesis] for hypothesis in (ADDITIVE, LEVELS_ALONE)}
"""All items alike: such a process is quick to fit, and cannot explain away what is wrong with a table."""


class Normal(NamedTuple):
    """The normal prior of a logarithm."""

    mean: float
    spread: float


class Gamma(NamedTuple):
    """The gamma prior of a variance."""

    shape: float
    rate: float = 0.5

    def penalty(self, log_variance: float) -> tuple[float, float]:
        """−log density of the variance's logarithm, and its derivative."""
        scaled = self.rate * np.exp(log_variance)
        return scaled - self.shape * (log_variance + log(self.rate)) + lgamma(self.shape), scaled - self.shape


VARIANCE = Gamma(1.5)
"""Of σ² and v_1. A shape of 1 moves the mode from the likeliest variance up to about its posterior mean,
which makes a normal interval about as wide as Student's. The other half was needed with two rows an item."""

NOISE_BESIDE_RELEVANCE = Gamma(1.0)
"""Of σ², under the hypothesis that has a relevance term."""

ITEMS_BESIDE_RELEVANCE = Gamma(0.3)
"""The relevance term can carry the items' effects itself, so beside it v_1 may well be small."""

STANDOUT = Normal(-6.0, 4.0)
"""Of each log u_i: most are negligible, and about one in fifteen rivals the whole variance."""

RELEVANCE = Normal(0.0, 2.0)
"""Of log w."""

SHARED_RATE = Normal(-0.5, 1.0)
"""Of the log of the sum of l_i over the items in which two random subsets differ."""

BEND = 3.0
"""The standard deviation of each second difference of log v_r."""

AMPLITUDE = 0.16
NOISE_SLOPE = 0.6
"""The standard deviations of b·x and c·x between two random subsets."""

FEW_SUBSETS = 30
WIDENING = 1.5
"""Below about that many subsets a mode barely leaves the centre of its prior. So the standard deviation of
log l_i, which is 1 in a large table, grows by up to this much."""

ENOUGH_FOR_RATES = 0.7
ENOUGH_FOR_AMPLITUDES = 4
"""With fewer subsets an item than these, l and b could fit the noise, so their priors narrow."""


class Parameters(NamedTuple):
    """What is learnt, by name. The optimiser sees the same numbers packed into one vector θ.

    The first two are logarithms of variances. The others are standard normal a priori, and `Prior` turns them
    into the quantities named here. A part that a hypothesis lacks is an empty array.
    """

    log_noise: np.ndarray  # σ²
    log_items: np.ndarray  # v_1
    higher_levels: np.ndarray  # v_2, v_3, ...
    shared_standout: np.ndarray  # the factor that all u_i share
    standouts: np.ndarray  # u_i
    noise_slopes: np.ndarray  # c_i
    relevance: np.ndarray  # w
    shared_rate: np.ndarray  # the factor that all l_i share
    rates: np.ndarray  # l_i
    amplitudes: np.ndarray  # b_i

    def pack(self) -> np.ndarray:
        return np.concatenate(self, axis=-1)


class Slopes(NamedTuple):
    """Derivatives in the quantities of a `Covariance`, along the last axis. Absent parts are empty."""

    log_sigma2: np.ndarray
    log_v: np.ndarray
    log_u: np.ndarray
    c: np.ndarray
    log_w: np.ndarray
    log_l: np.ndarray
    b: np.ndarray

    @classmethod
    def of_levels(cls, log_sigma2: np.ndarray, log_v: np.ndarray) -> "Slopes":
        """The derivatives that every hypothesis has, with the others absent."""
        absent = np.empty((*log_v.shape[:-1], 0))
        return cls(log_sigma2, log_v, log_u=absent, c=absent, log_w=absent, log_l=absent, b=absent)


class Prior:
    """The prior of θ under one hypothesis, and the covariance that a θ stands for."""

    def __init__(self, data: Measurements, hypothesis: Hypothesis) -> None:
        J = data.J
        self.J = J
        self.shares = np.bincount(data.subsets.ravel(), minlength=J.d) / len(data)
        self.differing = 2 * J.degree / J.d  # how many items are in just one of two random subsets
        self.uneven = hypothesis.uneven
        self.relevant = hypothesis.uneven and hypothesis.interactions
        self.noise = NOISE_BESIDE_RELEVANCE if self.relevant else VARIANCE
        self.items = ITEMS_BESIDE_RELEVANCE if self.relevant else VARIANCE

        # The log v_r tend to fall by 1 a level, and to do so without sharp bends.
        self.top = len(level_kernels(J))
        higher = self.top - 1 if hypothesis.interactions else 0
        bends = np.diff(np.eye(higher), 2, axis=0)
        precision = (bends.T @ bends + np.eye(higher) / self.top) / BEND**2
        self.level_means = -0.5 - np.arange(2, 2 + higher)
        self.level_root = np.linalg.cholesky(np.linalg.inv(precision))

        subsets_per_item = len(data) / J.d
        widening = 1 + WIDENING / (1 + (len(data) / FEW_SUBSETS) ** 2)
        self.rate_spread = widening * min(1, subsets_per_item / ENOUGH_FOR_RATES) ** 2
        narrowing = min(1, subsets_per_item / ENOUGH_FOR_AMPLITUDES)
        self.amplitude_spread = AMPLITUDE * narrowing / self.differing**0.5
        self.noise_slope_spread = NOISE_SLOPE / self.differing**0.5

        uneven_sizes = np.array([1, J.d, J.d]) * self.uneven
        relevance_sizes = np.array([1, 1, J.d, J.d]) * self.relevant
        ends = np.cumsum([1, 1, higher, *uneven_sizes, *relevance_sizes])
        self.size = int(ends[-1])
        self._parts = [slice(start, end) for start, end in zip([0, *ends], ends, strict=False)]

    def unpack(self, theta: np.ndarray) -> Parameters:
        return Parameters(*(theta[part] for part in self._parts))

    def penalty(self, theta: np.ndarray) -> tuple[float, np.ndarray]:
        """−log prior, without the factors of 2π that Laplace's method cancels, and its gradient."""
        log_noise, log_items = theta[:2]
        normal = theta[2:]
        of_noise, by_noise = self.noise.penalty(log_noise)
        of_items, by_items = self.items.penalty(log_items)
        return of_noise + of_items + normal @ normal / 2, np.concatenate([[by_noise, by_items], normal])

    def covariance(self, theta: np.ndarray) -> Covariance:
        p = self.unpack(theta)
        zeros = np.zeros(self.J.d)
        log_v = np.concatenate([p.log_items, self.level_means + self.level_root @ p.higher_levels])
        v = np.zeros(self.top)
        v[: len(log_v)] = np.exp(log_v)
        sigma2 = np.exp(p.log_noise[0])
        C = Covariance(self.J, self.shares, v, u=zeros, w=0.0, l=zeros, b=zeros, sigma2=sigma2, c=zeros)
        if self.uneven:
            C.u = (
                np.exp(STANDOUT.mean + p.shared_standout + STANDOUT.spread * p.standouts) * 2 / self.differing
            )
            C.c = self.noise_slope_spread * p.noise_slopes
        if self.relevant:
            shared = SHARED_RATE.mean + SHARED_RATE.spread * p.shared_rate
            C.w = np.exp(RELEVANCE.mean + RELEVANCE.spread * p.relevance[0])
            C.l = np.exp(shared + self.rate_spread * p.rates) / self.differing
            C.b = self.amplitude_spread * p.amplitudes
        return C

    def chain(self, slopes: Slopes) -> np.ndarray:
        """The same derivatives in θ, by the chain rule."""
        higher = slopes.log_v[..., 1 : 1 + len(self.level_root)]
        return Parameters(
            log_noise=slopes.log_sigma2,
            log_items=slopes.log_v[..., :1],
            higher_levels=higher @ self.level_root,
            shared_standout=_total(slopes.log_u),
            standouts=STANDOUT.spread * slopes.log_u,
            noise_slopes=self.noise_slope_spread * slopes.c,
            relevance=RELEVANCE.spread * slopes.log_w,
            shared_rate=SHARED_RATE.spread * _total(slopes.log_l),
            rates=self.rate_spread * slopes.log_l,
            amplitudes=self.amplitude_spread * slopes.b,
        ).pack()


def _total(by_item: np.ndarray) -> np.ndarray:
    """The sum over items, as a last axis of length 1. An absent part stays empty."""
    return by_item.sum(axis=-1, keepdims=True) if by_item.shape[-1] else by_item
