"""Random targets, samples and seeded Monte Carlo."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from subsetlab import harmonics, limits, theory
from subsetlab._checks import Seed, generator, integer, positive, within
from subsetlab.johnson import Johnson
from subsetlab.theory._setting import Setting, by_level

__all__ = [
    "boundary_target",
    "loss",
    "losses",
    "mean_and_error",
    "repeat",
    "sample",
    "stream",
    "target",
    "wilson_interval",
]

_Floats = NDArray[np.float64]
_Trial = Callable[[np.random.Generator], ArrayLike]

_Z = 1.959963984540054  # The normal quantile of a 95% interval.


def _sample_size(J: Johnson, n: int) -> int:
    n = integer("n", n, 1)
    within(n * J.d, limits.MAX_ARRAY, "entries of X (n × d)", "Lower n, or use subsetlab.theory.")
    return n


def target(J: Johnson, profile: ArrayLike, rng: Seed = None) -> _Floats:
    """A centred table with ‖P_r f‖² = `profile[r - 1]`, in a uniformly random direction on each level.

    >>> J = Johnson(12, 4)
    >>> harmonics.spectrum(J, target(J, [0.2, 0.8], rng=0)).round(9).tolist()
    [0.0, 0.2, 0.8, 0.0, 0.0]
    """
    within(J.size, limits.MAX_TABLE, "values in a table", "subsetlab.theory gives risks at any size.")
    rng = generator(rng)
    coefficients = np.zeros(J.size)
    for r, mass in enumerate(by_level("profile", profile, J.m), start=1):
        if mass:
            level = coefficients[harmonics.level_slice(J, r)]
            rng.standard_normal(out=level)
            level *= math.sqrt(mass) / np.linalg.norm(level)
    return harmonics.inverse_transform(J, coefficients)


def boundary_target(setting: Setting, rng: Seed = None, shares: ArrayLike | None = None) -> _Floats:
    """A random centred table of energy exactly B, shared among the levels as in `theory.boundary_profile`."""
    return target(setting.domain, theory.boundary_profile(setting, shares), rng)


def sample(
    J: Johnson, f: ArrayLike, n: int, sigma: float, rng: Seed = None
) -> tuple[NDArray[np.bool_], _Floats]:
    """Draw n uniform subsets with replacement, as the rows of X, and y = f(S) + Gaussian noise."""
    n, sigma = _sample_size(J, n), positive("sigma", sigma, or_zero=True)
    table, rng = J._table(f, stack=False), generator(rng)
    drawn = rng.integers(J.size, size=n)
    return J.membership(J.subset(drawn)), table[drawn] + sigma * rng.standard_normal(n)


def stream(seed: int, i: int) -> np.random.Generator:
    """The random numbers of repetition i, independent of those of every other seed and repetition."""
    sequence = np.random.SeedSequence(integer("seed", seed, 0), spawn_key=(integer("i", i, 0),))
    return np.random.default_rng(sequence)


def repeat(
    trial: _Trial,
    repeats: int,
    seed: int = 0,
    n_jobs: int | None = None,
    progress: Callable[[int], object] | None = None,
) -> _Floats:
    """Stack the results of `repeats` calls of `trial(rng)`, run through joblib.

    Repetition i draws from `stream(seed, i)`, so its result depends neither on `repeats` nor on where
    it runs. `progress` is told how many repetitions each finished batch held.

    >>> repeat(lambda rng: rng.random(2), repeats=3).shape
    (3, 2)
    """
    from joblib import Parallel, delayed, effective_n_jobs

    repeats, seed = integer("repeats", repeats, 1), integer("seed", seed, 0)
    within(repeats, limits.MAX_REPEATS, "repetitions", "Split the study into runs with different seeds.")
    if n_jobs is not None and integer("n_jobs", n_jobs, -1) == 0:
        raise ValueError("n_jobs must be a number of processes, or -1 for all cores, got n_jobs=0.")
    # Many batches for each worker: none waits long for the last, and a lost worker loses little.
    size = math.ceil(repeats / (16 * max(1, effective_n_jobs(n_jobs))))
    batches = (range(start, min(start + size, repeats)) for start in range(0, repeats, size))
    run = Parallel(n_jobs, return_as="generator", batch_size=1)
    # The trial travels inside each task. As an argument, Dask could store it on one worker and lose it there.
    task = delayed(partial(_run_batch, trial, seed))
    results = []
    for result in run(map(task, batches)):
        results.append(result)
        if progress:
            progress(len(result))
    return np.concatenate(results)


def _run_batch(trial: _Trial, seed: int, batch: range) -> _Floats:
    from threadpoolctl import threadpool_limits

    with threadpool_limits(1):  # The number of BLAS threads would otherwise show in the last digits.
        return np.array([trial(stream(seed, i)) for i in batch], dtype=float)


def loss(model: Any, J: Johnson, f: ArrayLike) -> float:
    """The exact loss ‖f̂ − f‖² of a fitted regressor: its mean squared error over all N subsets."""
    table = J._table(f, stack=False)
    total, block = 0.0, max(1, 2**24 // J.d)
    for start in range(0, J.size, block):
        rows = np.arange(start, min(start + block, J.size))
        total += np.sum((model.predict(J.membership(J.subset(rows))) - table[rows]) ** 2)
    return float(total / J.size)


def losses(
    estimator: Any,
    J: Johnson,
    f: ArrayLike,
    n: int,
    sigma: float,
    repeats: int,
    seed: int = 0,
    n_jobs: int | None = None,
) -> _Floats:
    """The `loss` of a scikit-learn regressor, fitted to each of `repeats` independent samples.

    Estimators that are given the same seed see the same samples. A `random_state` left at None is
    drawn from the repetition's stream.
    """
    if isinstance(estimator, type) or not all(hasattr(estimator, a) for a in ("get_params", "predict")):
        raise ValueError(f"estimator must be a scikit-learn regressor, got estimator={estimator!r}.")
    n, sigma = _sample_size(J, n), positive("sigma", sigma, or_zero=True)
    return repeat(partial(_trial, estimator, J, J._table(f, stack=False), n, sigma), repeats, seed, n_jobs)


def _trial(estimator: Any, J: Johnson, f: _Floats, n: int, sigma: float, rng: np.random.Generator) -> float:
    from sklearn.base import clone

    X, y = sample(J, f, n, sigma, rng)
    model = clone(estimator)
    unseeded = [name for name, v in model.get_params().items() if name.endswith("random_state") and v is None]
    return loss(model.set_params(**{name: int(rng.integers(2**32)) for name in unseeded}).fit(X, y), J, f)


def mean_and_error(values: ArrayLike) -> tuple[Any, Any]:
    """The mean over repetitions (the first axis) and its standard error, which is NaN for a single one.

    >>> mean_and_error([1, 3])
    (2.0, 1.0)
    """
    array = np.asarray(values, dtype=float)
    if array.ndim == 0 or len(array) == 0:
        raise ValueError(f"values must hold at least one repetition, got values={values!r}.")
    mean = array.mean(axis=0)
    error = array.std(axis=0, ddof=1) / math.sqrt(len(array)) if len(array) > 1 else mean * math.nan
    return (float(mean), float(error)) if array.ndim == 1 else (mean, error)


def wilson_interval(successes: int, trials: int) -> tuple[float, float]:
    """The 95% Wilson interval for a probability.

    >>> [round(end, 3) for end in wilson_interval(0, 300)]
    [0.0, 0.013]
    """
    n = integer("trials", trials, 1)
    x = integer("successes", successes, 0, n)
    centre = (x + _Z**2 / 2) / (n + _Z**2)
    radius = _Z * math.sqrt(x * (n - x) / n + _Z**2 / 4) / (n + _Z**2)
    return (0.0 if x == 0 else centre - radius, 1.0 if x == n else centre + radius)
