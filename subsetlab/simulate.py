"""Random targets, samples and seeded Monte Carlo."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from subsetlab import harmonics, limits, theory
from subsetlab._checks import Seed, generator, integer, positive, within
from subsetlab._numerics import Floats, _subsets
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

_Trial = Callable[[np.random.Generator], ArrayLike]

_Z = 1.959963984540054
"""The normal quantile of a 95% interval."""

_BATCHES = 16
"""Batches for each worker. With many, none waits long for the last, and a lost worker loses little."""

_PREDICTED = 2**24
"""Entries of X that `loss` hands to a model at a time, which bounds its memory."""


def _sample_size(J: Johnson, n: int) -> int:
    n = integer("n", n, 1)
    within(n * J.d, limits.MAX_ARRAY, "entries of X (n × d)", "Lower n, or use subsetlab.theory.")
    return n


def target(J: Johnson, profile: ArrayLike, rng: Seed = None) -> Floats:
    """A random centred function with a given profile, drawn as in the paper's Appendix A.

    On each level its direction is uniform, and its mean square is exactly that of the profile.

    Parameters
    ----------
    J : Johnson
        The domain.
    profile : array_like
        μ_1, μ_2, ...: the mean square ‖P_r f‖² of each level from 1. Levels left out are 0.
    rng : int or numpy.random.Generator, optional
        A seed, or the source of random numbers.

    Returns
    -------
    ndarray of shape (N,)
        The table of the function.

    Examples
    --------
    >>> import subsetlab as sl
    >>> J = sl.Johnson(12, 4)
    >>> f = sl.simulate.target(J, [0.2, 0.8], rng=0)
    >>> sl.harmonics.spectrum(J, f).round(9).tolist()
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


def boundary_target(setting: Setting, rng: Seed = None, shares: ArrayLike | None = None) -> Floats:
    """A random centred function whose energy is exactly B.

    Parameters
    ----------
    setting : Setting
        The problem: d, k, n, s, B and σ.
    rng : int or numpy.random.Generator, optional
        A seed, or the source of random numbers.
    shares : array_like, optional
        How much of B each level from 1 spends, as in `theory.boundary_profile`.

    Returns
    -------
    ndarray of shape (N,)
        The table of the function.

    Examples
    --------
    >>> import subsetlab as sl
    >>> setting = sl.Setting(d=12, k=4, n=320, s=2, B=3)
    >>> f = sl.simulate.boundary_target(setting, rng=0)
    >>> round(sl.harmonics.energy(setting.domain, f, s=2), 9)
    3.0
    """
    return target(setting.domain, theory.boundary_profile(setting, shares), rng)


def sample(
    J: Johnson, f: ArrayLike, n: int, sigma: float, rng: Seed = None
) -> tuple[NDArray[np.bool_], Floats]:
    """Draw the paper's experiment (Section 3.1): n uniform subsets S_j, and Y_j = f(S_j) + Gaussian noise.

    Parameters
    ----------
    J : Johnson
        The domain.
    f : array_like of shape (N,)
        The table of the function.
    n : int
        The number of observations.
    sigma : float
        The standard deviation of the noise, σ.
    rng : int or numpy.random.Generator, optional
        A seed, or the source of random numbers.

    Returns
    -------
    X : ndarray of bool, of shape (n, d)
        Each row marks the items of one subset.
    y : ndarray of shape (n,)
        The responses.

    Examples
    --------
    >>> import subsetlab as sl
    >>> X, y = sl.simulate.sample(sl.Johnson(4, 2), range(6), n=10, sigma=0.5, rng=0)
    >>> X.shape, y.shape
    ((10, 4), (10,))
    """
    n = _sample_size(J, n)
    sigma = positive("sigma", sigma, or_zero=True)
    table = J._table(f, stack=False)
    rng = generator(rng)
    drawn = rng.integers(J.size, size=n)
    return J.membership(J.subset(drawn)), table[drawn] + sigma * rng.standard_normal(n)


def stream(seed: int, i: int) -> np.random.Generator:
    """The random numbers of repetition i, independent of those of every other seed and repetition.

    Parameters
    ----------
    seed : int
        The seed of the study, at least 0.
    i : int
        The number of the repetition, from 0.

    Returns
    -------
    numpy.random.Generator

    Examples
    --------
    >>> import subsetlab as sl
    >>> sl.simulate.stream(7, 31).random() == sl.simulate.stream(7, 31).random()
    True
    """
    sequence = np.random.SeedSequence(integer("seed", seed, 0), spawn_key=(integer("i", i, 0),))
    return np.random.default_rng(sequence)


def repeat(
    trial: _Trial,
    repeats: int,
    seed: int = 0,
    n_jobs: int | None = None,
    progress: Callable[[int], object] | None = None,
) -> Floats:
    """Stack the results of `repeats` calls of `trial(rng)`, run through joblib.

    Repetition i draws from `stream(seed, i)`, so its result depends neither on `repeats` nor on where
    it runs.

    Parameters
    ----------
    trial : callable
        Takes a NumPy Generator, and returns a number or an array of a fixed shape.
    repeats : int
        The number of repetitions.
    seed : int, default 0
        The seed of the study.
    n_jobs : int, optional
        The number of processes, or −1 for one a core. By default, joblib's setting: the calling process.
    progress : callable, optional
        Is told how many repetitions each finished batch held.

    Returns
    -------
    ndarray of shape (repeats, ...)
        The result of each repetition, as floats.

    Examples
    --------
    >>> import subsetlab as sl
    >>> sl.simulate.repeat(lambda rng: rng.random(2), repeats=3).shape
    (3, 2)
    """
    from joblib import Parallel, delayed, effective_n_jobs

    repeats = integer("repeats", repeats, 1)
    seed = integer("seed", seed, 0)
    within(repeats, limits.MAX_REPEATS, "repetitions", "Split the study into runs with different seeds.")
    if n_jobs is not None and integer("n_jobs", n_jobs, -1) == 0:
        raise ValueError("n_jobs must be a number of processes, or -1 for all cores, got n_jobs=0.")
    workers = max(1, effective_n_jobs(n_jobs))
    size = math.ceil(repeats / (_BATCHES * workers))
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


def _run_batch(trial: _Trial, seed: int, batch: range) -> Floats:
    from threadpoolctl import threadpool_limits

    with threadpool_limits(1):  # The number of BLAS threads would otherwise show in the last digits.
        return np.array([trial(stream(seed, i)) for i in batch], dtype=float)


def loss(model: Any, J: Johnson, f: ArrayLike) -> float:
    """The exact loss ‖f̂ − f‖² of a fitted regressor. The paper's risk is the mean of this over samples.

    Parameters
    ----------
    model : fitted regressor
        Anything whose `predict` takes rows of X.
    J : Johnson
        The domain.
    f : array_like of shape (N,)
        The table of the true function.

    Returns
    -------
    float
        The mean squared error over all N subsets.

    Examples
    --------
    >>> import subsetlab as sl
    >>> model = sl.JohnsonKernel().fit([[1, 0]], [3])
    >>> sl.simulate.loss(model, sl.Johnson(2, 1), [3, 1])
    2.0
    """
    table = J._table(f, stack=False)
    total = 0.0
    for rows in _subsets.blocks(J.size, J.d, _PREDICTED):
        X = J.membership(J.subset(np.arange(rows.start, rows.stop)))
        total += np.sum((model.predict(X) - table[rows]) ** 2)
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
) -> Floats:
    """The `loss` of a scikit-learn regressor, fitted to each of `repeats` independent samples.

    Estimators that are given the same seed see the same samples, so their losses can be compared in pairs.

    Parameters
    ----------
    estimator : scikit-learn regressor
        It is cloned for each sample. A `random_state` left at None is drawn from the repetition's stream.
    J : Johnson
        The domain.
    f : array_like of shape (N,)
        The table of the true function.
    n : int
        The number of observations.
    sigma : float
        The standard deviation of the noise, σ.
    repeats, seed, n_jobs
        As in `repeat`.

    Returns
    -------
    ndarray of shape (repeats,)
        The losses. Their mean estimates the risk.

    Examples
    --------
    >>> import subsetlab as sl
    >>> J = sl.Johnson(6, 3)
    >>> f = sl.simulate.target(J, [1], rng=0)
    >>> sl.simulate.losses(sl.LeastSquares(cutoff=1), J, f, n=50, sigma=0, repeats=3).round(9)
    array([0., 0., 0.])
    """
    if isinstance(estimator, type) or not all(hasattr(estimator, a) for a in ("get_params", "predict")):
        raise ValueError(f"estimator must be a scikit-learn regressor, got estimator={estimator!r}.")
    n = _sample_size(J, n)
    sigma = positive("sigma", sigma, or_zero=True)
    table = J._table(f, stack=False)
    return repeat(partial(_trial, estimator, J, table, n, sigma), repeats, seed, n_jobs)


def _trial(estimator: Any, J: Johnson, f: Floats, n: int, sigma: float, rng: np.random.Generator) -> float:
    from sklearn.base import clone

    X, y = sample(J, f, n, sigma, rng)
    model = clone(estimator)
    for name, value in model.get_params().items():
        if name.endswith("random_state") and value is None:
            model.set_params(**{name: int(rng.integers(2**32))})
    return loss(model.fit(X, y), J, f)


def mean_and_error(values: ArrayLike) -> tuple[Any, Any]:
    """The mean over repetitions, and its standard error.

    Parameters
    ----------
    values : array_like of shape (repeats, ...)
        One result for each repetition.

    Returns
    -------
    mean, error : float or ndarray
        The error is the standard deviation over √repeats, and NaN for a single repetition.

    Examples
    --------
    >>> import subsetlab as sl
    >>> sl.simulate.mean_and_error([1, 3])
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

    Parameters
    ----------
    successes : int
        How many of the trials succeeded.
    trials : int
        How many there were.

    Returns
    -------
    low, high : float
        The ends of the interval, which has some width even if no trial or every trial succeeded.

    Examples
    --------
    >>> import subsetlab as sl
    >>> [round(end, 3) for end in sl.simulate.wilson_interval(0, 300)]
    [0.0, 0.013]
    """
    n = integer("trials", trials, 1)
    x = integer("successes", successes, 0, n)
    centre = (x + _Z**2 / 2) / (n + _Z**2)
    radius = _Z * math.sqrt(x * (n - x) / n + _Z**2 / 4) / (n + _Z**2)
    low = 0.0 if x == 0 else centre - radius
    high = 1.0 if x == n else centre + radius
    return low, high
