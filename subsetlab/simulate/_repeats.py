"""Seeded repetitions of any trial, and their summaries."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from subsetlab import limits
from subsetlab._checks import integer, within
from subsetlab._numerics import Floats

_Trial = Callable[[np.random.Generator], ArrayLike]

_Z = 1.959963984540054
"""The normal quantile of a 95% interval."""

_BATCHES = 16
"""Batches for each worker. With many, none waits long for the last, and a lost worker loses little."""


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
