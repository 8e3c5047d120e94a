"""The five panels of the paper's Appendix A. Defaults are the paper's, and making one simulates nothing."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from subsetlab import design, simulate, theory
from subsetlab._checks import integer
from subsetlab.johnson import Johnson
from subsetlab.paper import _printed
from subsetlab.paper._experiment import Experiment, Kind
from subsetlab.paper._racers import PROCEDURES, RACERS, Briefing
from subsetlab.theory._setting import Setting, checked_profile

PAIRWISE = (0.2, 0.8)
"""The paper's profile with most of the signal in pairs."""

DIFFUSE = (0.5, 0.3, 0.15, 0.05)
"""The paper's profile with some of the signal in each of four levels."""

# The paper's own choices.
_DOMAIN = (12, 4)
_SIGMA = 0.5
_SIZES = 5  # sample sizes in a race, each twice the one before
_TOP_CUTOFF = 4
_AMPLITUDES = (0.5, 1, 2, 4, 8)
_AMPLITUDE_RATIO = 40  # observations for each coefficient

_RATIOS = (8, 12, 16, 24, 32, 40)  # of n to p_D; the paper's text names 16 and 32
_OUTLOOK_RATIO = 30  # observations for each coefficient, by which an outlook has shown the error fall
_OUTLOOK_SIZES = 30  # points on its curves, which is enough to look smooth


def experiments(seed: int = 0) -> list[Experiment]:
    """The paper's figure, panel by panel.

    Parameters
    ----------
    seed : int
        The seed of every panel.

    Returns
    -------
    list of Experiment

    Examples
    --------
    >>> [experiment.name for experiment in experiments()]
    ['pairwise', 'diffuse', 'amplitude', 'stability', 'coverage']
    """
    predictions = [prediction(profile, seed=seed) for profile in (PAIRWISE, DIFFUSE)]
    return [*predictions, amplitude(seed=seed), stability(seed=seed), coverage()]


def prediction(
    profile: ArrayLike = PAIRWISE,
    d: int = 12,
    k: int = 4,
    n: int = 640,
    sigma: float = 0.5,
    procedures: Sequence[str] = PROCEDURES,
    seed: int = 0,
    *,
    last_only: bool = False,
) -> Experiment:
    """The race: the loss ‖f̂ − f‖² of each procedure, with a new target f in each repetition.

    Parameters
    ----------
    profile : array_like
        Level r of a target holds a share of ‖f‖² = 1 in proportion to `profile[r - 1]`. Where the domain
        has fewer levels, its top level takes the rest.
    d, k : int
        The domain J(d, k).
    n : int
        The largest sample. The race is run at n/16, n/8, ..., n observations.
    sigma : float
        The standard deviation of the noise, σ.
    procedures : sequence of str
        Names from `RACERS`. The samples do not depend on which are chosen. For estimator objects, or a
        function of your own, see `simulate.race`.
    seed : int
    last_only : bool
        Run the race at n alone, on the same samples.

    Returns
    -------
    Experiment
        Its known curve "best cutoff" is the exact risk of projection, at the best cutoff for each n.

    Examples
    --------
    >>> race = prediction(procedures=["projection", "squares"], last_only=True)
    >>> projection, squares, *_ = race.run(repeats=3)
    >>> squares.value < projection.value / 2
    True
    """
    setting = Setting(d, k, integer("n", n, 2), sigma=sigma)
    if not procedures or any(name not in RACERS for name in procedures):
        raise ValueError(
            f"procedures must list some of {tuple(RACERS)}, got procedures={procedures!r}. "
            "To race estimators of your own, use simulate.race or lessons.contest."
        )
    J = setting.domain
    names = list(dict.fromkeys(procedures))
    cutoffs, mu, _ = brief(setting, profile)
    sizes = halvings(n)
    measured = sizes[-1:] if last_only else sizes

    simulated: dict[str, Kind] = dict.fromkeys(names, "mean")
    if "projection" in names:
        simulated["chose D = 2"] = "frequency"
    name, printed = _named(mu)
    cubic = sum(RACERS[racer].cubic for racer in names)
    return Experiment(
        name,
        measured,
        known={"best cutoff": ("exact", _best_risks(setting, mu, cutoffs, measured))},
        printed=printed if _is_the_papers(setting) else {},
        simulated=simulated,
        trial=partial(_predict, J, mu, sizes, setting.sigma, names, cutoffs, first=measured[0]),
        repeats=120,
        seed=seed,
        work=race_work(J, n, cubic),
        outlook=partial(_outlook, setting, mu, cutoffs, last_only),
    )


def brief(setting: Setting, profile: ArrayLike) -> Briefing:
    """What the racers of `prediction` may know."""
    J = setting.domain
    mu = _shares(J, profile)
    top = min(J.m, max(_TOP_CUTOFF, len(mu)))
    return Briefing(range(top + 1), mu, setting.sigma)


def halvings(n: int) -> list[int]:
    """The sample sizes of a race that ends at n, from the smallest."""
    return sorted({max(2, n // 2**i) for i in range(_SIZES)})


def race_work(J: Johnson, n: int, cubic: float) -> int:
    """The `work` of a race: to predict every subset, to draw and split the rows, and to solve."""
    distinct = min(n, J.size)
    predicting = 10 * J.size * (distinct + 10 * J.d)
    return predicting + 20_000 * n + round(cubic * distinct**3)


def _named(mu: Sequence[float]) -> tuple[str, _printed.Printed]:
    """The name of the race with this profile, and what the paper prints about it."""
    if _same(mu, PAIRWISE):
        return "pairwise", _printed.PAIRWISE
    if _same(mu, DIFFUSE):
        return "diffuse", _printed.DIFFUSE
    return "prediction", {}


def _best_risks(setting: Setting, mu: Sequence[float], cutoffs: range, sizes: Sequence[int]) -> list[float]:
    """The exact risk of Ȳ + projection at each size, with the cutoff that is best there."""
    risks = []
    for n in sizes:
        least = min(theory.projection_risk(setting.replace(n=n), mu, D).total for D in cutoffs)
        # A constant is orthogonal to the other errors, so the variance of Ȳ is simply added.
        risks.append(least + (sum(mu) + setting.sigma**2) / n)
    return risks


def _outlook(setting: Setting, mu: Sequence[float], cutoffs: range, last_only: bool) -> Experiment:
    """What formulas say of a race, on to sample sizes at which its highest level can be learnt."""
    J = setting.domain
    sizes = [setting.n]
    if not last_only:
        enough = _OUTLOOK_RATIO * (1 + setting.sigma**2) * J.model_dim(len(mu))
        spaced = np.geomspace(halvings(setting.n)[0], max(setting.n, enough), _OUTLOOK_SIZES)
        sizes = sorted({setting.n, *map(round, spaced.tolist())})
    ridge = np.ravel(theory.learning_curve(J, mu, setting.sigma, sizes)).tolist()
    known: dict[str, tuple[Kind, Sequence[float]]] = {
        "best cutoff": ("exact", _best_risks(setting, mu, cutoffs, sizes)),
        "ridge": ("approximation", ridge),
        "additive": ("bound", [sum(mu[1:])] * len(sizes)),
    }
    return Experiment("outlook", sizes, known, printed={})


def _predict(
    J: Johnson,
    profile: Sequence[float],
    sizes: list[int],
    sigma: float,
    names: list[str],
    cutoffs: range,
    rng: np.random.Generator,
    first: int = 0,
) -> np.ndarray:
    """One repetition of the race. Samples smaller than `first` are drawn, but not fitted."""
    briefing = Briefing(cutoffs, profile, sigma)
    f = simulate.target(J, profile, rng)
    columns = []
    for n in sizes:
        X, y = simulate.sample(J, f, n, sigma, rng)
        split = int(rng.integers(2**32))
        if n < first:
            continue
        models = {name: RACERS[name].fit(briefing, X, y, split) for name in names}
        column = [simulate.loss(model, J, f) for model in models.values()]
        if "projection" in models:
            column.append(models["projection"].cutoff == 2)
        columns.append(column)
    return np.array(columns).T


def amplitude(
    profile: ArrayLike = PAIRWISE, d: int = 12, k: int = 4, sigma: float = 0.5, seed: int = 0
) -> Experiment:
    """Projection against stable least squares (Theorem 5.2), as one target f is scaled to t·f.

    Both use D = 2, or 1 on a domain with a single level, and n = 40 p_D.

    Parameters
    ----------
    profile, d, k, sigma, seed
        As in `prediction`.

    Returns
    -------
    Experiment
        Its known curves are the risk of projection, and the part σ² p_D / n of it that noise causes.

    Examples
    --------
    >>> [round(point.value, 3) for point in amplitude().points() if point.series == "projection risk"]
    [0.012, 0.031, 0.105, 0.4, 1.582]
    """
    J = Setting(d, k, 1).domain
    D = min(2, J.m)
    mu = _shares(J, profile)
    setting = Setting(d, k, _AMPLITUDE_RATIO * J.model_dim(D), sigma=sigma)
    risks = [theory.projection_risk(setting, t**2 * np.array(mu), D).total for t in _AMPLITUDES]
    return Experiment(
        "amplitude",
        _AMPLITUDES,
        known={
            "projection risk": ("exact", risks),
            "noise cost": ("exact", [theory.noise_cost(setting, D)] * len(_AMPLITUDES)),
        },
        printed=_printed.AMPLITUDE if _is_the_papers(setting) and _same(mu, PAIRWISE) else {},
        simulated={"projection": "mean", "least squares": "mean", "stable": "frequency"},
        trial=partial(_amplify, setting, mu, D, seed),
        repeats=200,
        seed=seed,
        work=300 * J.size * d + _gram_work(J, D, setting.n),
    )


def _amplify(
    setting: Setting, profile: list[float], D: int, seed: int, rng: np.random.Generator
) -> np.ndarray:
    from subsetlab.estimators import HarmonicProjection, StableLeastSquares

    J = setting.domain
    direction = simulate.target(J, profile, seed)
    columns = []
    for t in _AMPLITUDES:
        f = t * direction
        X, y = simulate.sample(J, f, setting.n, setting.sigma, rng)
        projection = HarmonicProjection(D, fit_intercept=False).fit(X, y)
        squares = StableLeastSquares(D, fit_intercept=False).fit(X, y)
        columns.append([simulate.loss(projection, J, f), simulate.loss(squares, J, f), squares.stable_])
    return np.array(columns).T


def stability(d: int = 12, k: int = 4, seed: int = 0, max_dim: int = 300) -> Experiment:
    """How often ‖Ĝ_D − I‖ ≤ 1/2, against n / p_D, for D = 1, 2, 3.

    Parameters
    ----------
    d, k, seed
        As in `prediction`.
    max_dim : int
        A cutoff with more coefficients than this has its bound, but is not simulated.

    Returns
    -------
    Experiment
        Its known curves are the lower bounds of Proposition 5.1.

    Examples
    --------
    >>> list(stability(max_dim=100).simulated)
    ['D = 1', 'D = 2']
    """
    J = Setting(d, k, 1).domain
    max_dim = integer("max_dim", max_dim, 0)
    dims = {D: J.model_dim(D) for D in range(1, min(3, J.m) + 1)}
    cutoffs = [D for D, p in dims.items() if p <= max_dim]
    return Experiment(
        "stability",
        _RATIOS,
        known={
            f"bound at D = {D}": ("bound", [1 - theory.gram_failure_bound(p, x * p) for x in _RATIOS])
            for D, p in dims.items()
        },
        printed=_printed.STABILITY if (d, k) == _DOMAIN else {},
        simulated={f"D = {D}": "frequency" for D in cutoffs},
        trial=partial(_stable, J, cutoffs) if cutoffs else None,
        repeats=300,
        seed=seed,
        work=sum(_gram_work(J, D, _RATIOS[-1] * dims[D]) for D in cutoffs),
    )


def _stable(J: Johnson, cutoffs: list[int], rng: np.random.Generator) -> np.ndarray:
    stable = np.empty((len(cutoffs), len(_RATIOS)))
    for row, D in enumerate(cutoffs):
        for column, ratio in enumerate(_RATIOS):
            subsets = J.sample(ratio * J.model_dim(D), rng)
            stable[row, column] = design.is_stable(J, subsets, D)
    return stable


def coverage(d: int = 12, k: int = 4) -> Experiment:
    """The exact full-level rank deficiency ρ_{m,n} of Proposition 5.3, against n / N from 0 to 8.

    Parameters
    ----------
    d, k : int
        The domain J(d, k).

    Returns
    -------
    Experiment
        It has nothing to simulate.

    Examples
    --------
    >>> [round(point.value, 3) for point in coverage().points() if point.x in (1, 2)]
    [0.366, 0.133]
    """
    N = Setting(d, k, 1).domain.size
    sizes = [halves * N // 2 for halves in range(17)]
    return Experiment(
        "coverage",
        [n / N for n in sizes],
        known={"deficiency": ("exact", [theory.full_rank_deficiency(N, n) for n in sizes])},
        printed=_printed.COVERAGE if (d, k) == _DOMAIN else {},
    )


def _shares(J: Johnson, profile: ArrayLike) -> list[float]:
    """The profile on the levels that J has, scaled to sum to one unless it is all zero."""
    mu = np.trim_zeros(checked_profile(J, profile, spare=True), "b")
    if len(mu) > J.m:
        mu = np.append(mu[: J.m - 1], mu[J.m - 1 :].sum())
    return (mu / mu.sum()).tolist()


def _is_the_papers(setting: Setting) -> bool:
    return (setting.d, setting.k) == _DOMAIN and setting.sigma == _SIGMA


def _same(a: Sequence[float], b: Sequence[float]) -> bool:
    return len(a) == len(b) and bool(np.allclose(a, b, rtol=1e-9, atol=0))


def _gram_work(J: Johnson, D: int, n: int) -> int:
    return min(n, J.size) * J.model_dim(D) ** 2 // 5
