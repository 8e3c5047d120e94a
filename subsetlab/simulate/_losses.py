"""The exact loss of fitted estimators, over repeated samples."""

from collections.abc import Iterable
from functools import partial
from typing import Any

import numpy as np

from subsetlab._checks import Seed, generator, positive
from subsetlab._numerics import Floats, _subsets
from subsetlab.johnson import Johnson
from subsetlab.simulate._repeats import repeat
from subsetlab.simulate._samples import Function, checked_size, sample, tabulate

_PREDICTED = 2**21
"""Entries of X that `loss` hands to a model at a time, which bounds its memory."""


def loss(model: Any, J: Johnson, f: Function) -> float:
    """The exact loss ‖f̂ − f‖² of a fitted regressor. The paper's risk is the mean of this over samples.

    Parameters
    ----------
    model : fitted regressor
        Anything whose `predict` takes rows of X, as floats 0 and 1.
    J : Johnson
        The domain.
    f : array_like of shape (N,), or callable
        The true function, as a table or as a function of the tuple of a subset's items.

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
    table = tabulate(J, f)
    total = 0.0
    for rows in _subsets.blocks(J.size, J.d, _PREDICTED):
        X = J.membership(J.subset(np.arange(rows.start, rows.stop)))
        predicted = np.ravel(model.predict(X.astype(float)))
        if len(predicted) != len(X):
            raise ValueError(f"model must predict one value for each row, got {len(predicted)} for {len(X)}.")
        total += np.sum((predicted - table[rows]) ** 2)
    return float(total / J.size)


def losses(
    estimator: Any,
    J: Johnson,
    f: Function,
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
    f : array_like of shape (N,), or callable
        The true function, as a table or as a function of the tuple of a subset's items.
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
    _check_regressor(estimator)
    n = checked_size(J, n)
    sigma = positive("sigma", sigma, or_zero=True)
    table = tabulate(J, f)
    return repeat(partial(_trial, estimator, J, table, n, sigma), repeats, seed, n_jobs)


def race(
    estimators: Iterable[Any], J: Johnson, f: Function, sizes: Iterable[int], sigma: float, rng: Seed = None
) -> Floats:
    """One repeat of a race: the `loss` of several estimators, all fitted to the same sample of each size.

    Parameters
    ----------
    estimators : iterable of scikit-learn regressors
        They are cloned and seeded as in `losses`.
    J : Johnson
        The domain.
    f : array_like of shape (N,), or callable
        The true function, as a table or as a function of the tuple of a subset's items.
    sizes : iterable of int
        The numbers of observations.
    sigma : float
        The standard deviation of the noise, σ.
    rng : int or numpy.random.Generator, optional
        A seed, or the source of random numbers.

    Returns
    -------
    ndarray of shape (estimators, sizes)
        The losses. An estimator's samples do not depend on which others run.

    Examples
    --------
    >>> import subsetlab as sl
    >>> estimators = [sl.LeastSquares(cutoff=1), sl.HarmonicRidge()]
    >>> def trial(rng):
    ...     return sl.simulate.race(estimators, sl.Johnson(6, 3), max, [10, 20, 40], 0.5, rng)
    >>> sl.simulate.repeat(trial, repeats=4).shape
    (4, 2, 3)
    """
    runners = list(estimators)
    for estimator in runners:
        _check_regressor(estimator)
    table = tabulate(J, f)
    rng = generator(rng)
    samples = [sample(J, table, n, sigma, rng) for n in sizes]
    results = np.empty((len(runners), len(samples)))
    for row, estimator in enumerate(runners):
        for column, (X, y) in enumerate(samples):
            # Some regressors compute with X as it comes, and True + True is True.
            model = _seeded(estimator, rng).fit(X.astype(float), y)
            results[row, column] = loss(model, J, table)
    return results


def _trial(estimator: Any, J: Johnson, f: Floats, n: int, sigma: float, rng: np.random.Generator) -> float:
    return float(race([estimator], J, f, [n], sigma, rng)[0, 0])


def _check_regressor(estimator: Any) -> None:
    if isinstance(estimator, type) or not all(hasattr(estimator, a) for a in ("get_params", "predict")):
        raise ValueError(f"estimator must be a scikit-learn regressor, got estimator={estimator!r}.")


def _seeded(estimator: Any, rng: np.random.Generator) -> Any:
    """A clone in which each `random_state` left at None is drawn from `rng`."""
    from sklearn.base import clone

    model = clone(estimator)
    for name, value in model.get_params().items():
        if name.endswith("random_state") and value is None:
            model.set_params(**{name: int(rng.integers(2**32))})
    return model
