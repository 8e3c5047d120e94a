"""The five panels. Defaults are the paper's, and making a panel simulates nothing."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from subsetlab import design, simulate, theory
from subsetlab._checks import integer
from subsetlab.johnson import Johnson
from subsetlab.paper import _printed
from subsetlab.paper._experiment import Experiment, Kind
from subsetlab.theory._setting import Setting, checked_profile

PAIRWISE = (0.2, 0.8)
DIFFUSE = (0.5, 0.3, 0.15, 0.05)
PROCEDURES = ("projection", "shrinkage", "kernel", "additive", "mean")
"""The paper's five. `prediction` also takes "gp", for `HarmonicGP`, which is not from the paper."""

_AMPLITUDES = (0.5, 1, 2, 4, 8)
_RATIOS = (8, 12, 16, 24, 32, 40)


def experiments(seed: int = 0) -> list[Experiment]:
    """The paper's figure, panel by panel."""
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
) -> Experiment:
    """The loss of each procedure at n/16, n/8, ..., n observations, with a new target in each repetition.

    Level r of a target holds a share of ‖f‖² = 1 in proportion to `profile[r - 1]`. Where the domain
    has fewer levels, its top level takes the rest.
    """
    setting = Setting(d, k, integer("n", n, 2), sigma=sigma)
    J, allowed = setting.domain, (*PROCEDURES, "gp")
    if not procedures or any(name not in allowed for name in procedures):
        raise ValueError(f"procedures must list some of {allowed}, got procedures={procedures!r}.")
    names, mu = list(dict.fromkeys(procedures)), _shares(J, profile)
    sizes, cutoffs = sorted({max(2, n // 2**i) for i in range(5)}), range(min(J.m, max(4, len(mu))) + 1)
    # Adding Ȳ costs (‖f‖² + σ²) / n, since a constant is orthogonal to the other errors.
    best = [
        min(theory.projection_risk(setting.replace(n=size), mu, D).total for D in cutoffs)
        + (sum(mu) + setting.sigma**2) / size
        for size in sizes
    ]
    name = "pairwise" if _same(mu, PAIRWISE) else "diffuse" if _same(mu, DIFFUSE) else "prediction"
    printed = {"pairwise": _printed.PAIRWISE, "diffuse": _printed.DIFFUSE}.get(name, {})
    simulated: dict[str, Kind] = dict.fromkeys(names, "mean")
    if "projection" in names:
        simulated["chose D = 2"] = "frequency"
    return Experiment(
        name,
        sizes,
        known={"best cutoff": ("exact", best)},
        printed=printed if (d, k, sigma) == (12, 4, 0.5) else {},
        simulated=simulated,
        trial=partial(_predict, J, mu, sizes, setting.sigma, names, cutoffs),
        repeats=120,
        seed=seed,
        work=J.size * (min(n, J.size) + 10 * d) * 10 + 20_000 * n + ("gp" in names) * min(n, J.size) ** 3,
    )


def _predict(
    J: Johnson,
    profile: list[float],
    sizes: list[int],
    sigma: float,
    names: list[str],
    cutoffs: range,
    rng: np.random.Generator,
) -> np.ndarray:
    from subsetlab.paper._procedures import fit

    f, columns = simulate.target(J, profile, rng), []
    for n in sizes:
        X, y = simulate.sample(J, f, n, sigma, rng)
        models = fit(names, cutoffs, X, y, split=int(rng.integers(2**32)))
        chose = [models["projection"].cutoff == 2] if "projection" in models else []
        columns.append([simulate.loss(model, J, f) for model in models.values()] + chose)
    return np.array(columns).T


def amplitude(
    profile: ArrayLike = PAIRWISE, d: int = 12, k: int = 4, sigma: float = 0.5, seed: int = 0
) -> Experiment:
    """Projection and stable least squares at D = 2 and n = 40 p_2, as one target f is scaled to t·f.

    `profile` is read as in `prediction`. On a domain with a single level, D is 1.
    """
    J = Setting(d, k, 1).domain
    D, mu = min(2, J.m), _shares(J, profile)
    setting = Setting(d, k, 40 * J.model_dim(D), sigma=sigma)
    risks = [theory.projection_risk(setting, t**2 * np.array(mu), D).total for t in _AMPLITUDES]
    return Experiment(
        "amplitude",
        _AMPLITUDES,
        known={
            "projection risk": ("exact", risks),
            "noise cost": ("exact", [theory.noise_cost(setting, D)] * len(_AMPLITUDES)),
        },
        printed=_printed.AMPLITUDE if (d, k, sigma) == (12, 4, 0.5) and _same(mu, PAIRWISE) else {},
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

    J, columns = setting.domain, []
    direction = simulate.target(J, profile, seed)
    for t in _AMPLITUDES:
        f = t * direction
        X, y = simulate.sample(J, f, setting.n, setting.sigma, rng)
        projection = HarmonicProjection(D, fit_intercept=False).fit(X, y)
        squares = StableLeastSquares(D, fit_intercept=False).fit(X, y)
        columns.append([simulate.loss(projection, J, f), simulate.loss(squares, J, f), squares.stable_])
    return np.array(columns).T


def stability(d: int = 12, k: int = 4, seed: int = 0, max_dim: int = 300) -> Experiment:
    """How often ‖Ĝ_D − I‖ ≤ 1/2 against n / p_D, for D = 1, 2, 3, beside the paper's lower bound.

    A cutoff with more than `max_dim` coefficients has its bound, but is not simulated.
    """
    J, max_dim = Setting(d, k, 1).domain, integer("max_dim", max_dim, 0)
    dims = {D: J.model_dim(D) for D in range(1, min(3, J.m) + 1)}
    cutoffs = [D for D, p in dims.items() if p <= max_dim]
    return Experiment(
        "stability",
        _RATIOS,
        known={
            f"bound at D = {D}": ("bound", [1 - theory.gram_failure_bound(p, x * p) for x in _RATIOS])
            for D, p in dims.items()
        },
        printed=_printed.STABILITY if (d, k) == (12, 4) else {},
        simulated={f"D = {D}": "frequency" for D in cutoffs},
        trial=partial(_stable, J, cutoffs) if cutoffs else None,
        repeats=300,
        seed=seed,
        work=sum(_gram_work(J, D, _RATIOS[-1] * dims[D]) for D in cutoffs),
    )


def _stable(J: Johnson, cutoffs: list[int], rng: np.random.Generator) -> np.ndarray:
    samples = ((J.sample(x * J.model_dim(D), rng), D) for D in cutoffs for x in _RATIOS)
    return np.reshape([design.is_stable(J, S, D) for S, D in samples], (len(cutoffs), -1)).astype(float)


def coverage(d: int = 12, k: int = 4) -> Experiment:
    """The exact full-level rank deficiency ρ_{m,n} against n / N."""
    N = Setting(d, k, 1).domain.size
    halves = range(17)
    sizes = [half * N // 2 for half in halves]
    return Experiment(
        "coverage",
        [n / N for n in sizes],
        known={"deficiency": ("exact", [theory.full_rank_deficiency(N, n) for n in sizes])},
        printed=_printed.COVERAGE if (d, k) == (12, 4) else {},
    )


def _shares(J: Johnson, profile: ArrayLike) -> list[float]:
    """The profile on the levels that J has, scaled to sum to one unless it is all zero."""
    mu = np.trim_zeros(checked_profile(J, profile, spare=True), "b")
    if len(mu) > J.m:
        mu = np.append(mu[: J.m - 1], mu[J.m - 1 :].sum())
    return (mu / mu.sum()).tolist()


def _same(a: Sequence[float], b: Sequence[float]) -> bool:
    return len(a) == len(b) and bool(np.allclose(a, b, rtol=1e-9, atol=0))


def _gram_work(J: Johnson, D: int, n: int) -> int:
    return min(n, J.size) * J.model_dim(D) ** 2 // 5
