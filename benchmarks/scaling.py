"""The transform and each estimator, at a usual size and at ten times it.

An estimator fits n rows of a sparse matrix and predicts 2,000 more. The transform includes making its
plan, and takes d N operations, or a multiple of N for pairs. HarmonicGP factors an n × n matrix, so its
time may grow with n³ and its memory with n². All else is linear. Half as much again is allowed, since
the larger job no longer fits the cache. Memory is the most that a job holds at once, beyond its input.

Least squares is measured away from n = p_D. Close to it the design is nearly singular, and the solver
needs many more steps.
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

import subsetlab as sl
from benchmarks.fits import sparse_sample
from benchmarks.harness import best_times, peak_bytes, print_table, verdict
from benchmarks.transform import first

TESTS, SLACK = 2000, 1.5
Job = Callable[[], object]


def row(name: str, size: str, jobs: list[Job], time_needs: float, memory_needs: float) -> list[str]:
    (t, T), (m, M) = best_times(*jobs, rounds=3), map(peak_bytes, jobs)
    times = [f"{1e3 * t:,.0f} ms", f"{1e3 * T:,.0f} ms", f"{T / t:.1f}×", f"{SLACK * time_needs:,.0f}×"]
    memory = [f"{m / 1e6:.1f} MB", f"{M / 1e6:.1f} MB", f"{M / m:.1f}×", f"{SLACK * memory_needs:.0f}×"]
    return [name, size, *times, *memory, verdict(max(T / t / time_needs, M / m / memory_needs) <= SLACK)]


def transforms() -> Iterator[list[str]]:
    for a, b in [(sl.Johnson(24, 8), sl.Johnson(31, 8)), (sl.Johnson(1000, 2), sl.Johnson(3162, 2))]:
        tables = [np.random.default_rng(0).standard_normal(J.size) for J in (a, b)]
        jobs = [first(partial(sl.harmonics.transform, J, f)) for J, f in zip((a, b), tables, strict=True)]
        growth = b.size / a.size
        passes = b.d / a.d if a.k > 2 else 1
        yield row("`transform`", f"{a}, then {b}", jobs, passes * growth, growth)


def fit_and_predict(model: Any, J: sl.Johnson, n: int) -> Job:
    rng = np.random.default_rng(0)
    X, new = sparse_sample(J, n, rng), sparse_sample(J, TESTS, rng)
    y = (X @ rng.standard_normal(J.d)) ** 2 / J.k + rng.standard_normal(n)
    return lambda: model.fit(X, y).predict(new)


def estimators() -> Iterator[list[str]]:
    wide = sl.Johnson(40, 8)
    for model, J, n, time_needs, memory_needs in [
        (sl.HarmonicProjection(), wide, 50_000, 10, 10),
        (sl.StableLeastSquares(), wide, 50_000, 10, 10),
        (sl.LeastSquares(), wide, 50_000, 10, 10),
        (sl.CenteredCompletion(), wide, 50_000, 10, 10),
        (sl.SpectralShrinkage(), wide, 5_000, 10, 10),
        (sl.JohnsonKernel(), wide, 5_000, 10, 10),
        (sl.HarmonicGP(), sl.Johnson(25, 5), 200, 1000, 100),
    ]:
        jobs = [fit_and_predict(model, J, rows) for rows in (n, 10 * n)]
        yield row(f"`{model}`", f"{J}, n = {n:,}", jobs, time_needs, memory_needs)


if __name__ == "__main__":
    columns = ["at 10×", "growth", "allowed"]
    header = ["job", "usual size", "time", *columns, "memory", *columns, "verdict"]
    print_table(header, [*transforms(), *estimators()])
