"""The fast transform beside a graph filter and beside the FFT.

`project` is compared with PyGSP's Chebyshev filter of degree m, whose polynomial is 1 at one eigenvalue
r (d − r + 1) and 0 at the others, so that both give the same table. `transform` is compared, per entry,
with `numpy.fft.rfft` of 2^20 points.

The first call on a domain also makes its plan, which later calls find ready. Both are reported, and memory
is the most that a call holds at once, its result included. PyGSP's graph, and the bound on its
spectrum, are made outside the timing. The verdict on `project` is for later calls, which match that; the
verdicts on `transform` are for both.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
import pygsp
from numpy.polynomial import chebyshev
from pygsp.filters.approximations import cheby_op

import subsetlab as sl
from benchmarks.harness import best_times, peak_bytes, print_table, verdict
from subsetlab._numerics import _plan

GRAPHS = [(24, 8), (22, 11), (200, 3), (2000, 2)]
FASTER_THAN_PYGSP, WITHIN_FFT, WITHIN_TABLE = 4, 10, 6


def first(job: Callable[[], object]) -> Callable[[], object]:
    """The job as it runs when no plan is kept."""

    def run() -> object:
        for cached in vars(_plan).values():
            if hasattr(cached, "cache_clear"):
                cached.cache_clear()
        return job()

    return run


def against_pygsp() -> None:
    J = sl.Johnson(20, 6)
    f = np.random.default_rng(0).standard_normal(J.size)
    graph = pygsp.graphs.Graph(J.transition() * J.degree)
    graph.estimate_lmax()
    nodes = np.array([2 * J.d * J.gamma(r) / graph.lmax - 1 for r in range(J.m + 1)])
    rows = []
    for r in (1, 3, 6):
        series = chebyshev.chebfit(nodes, np.arange(J.m + 1) == r, J.m)
        series[0] *= 2  # PyGSP halves the first coefficient.
        ours, theirs = partial(sl.harmonics.project, J, f, r), partial(cheby_op, graph, series, f)
        np.testing.assert_allclose(ours(), theirs(), atol=1e-9)
        peer, cold, warm = best_times(theirs, first(ours), ours, rounds=20)
        times = [f"{1e3 * seconds:.2f} ms" for seconds in (peer, cold, warm)]
        ratios = [f"{peer / cold:.1f}×", f"{peer / warm:.1f}×", f"{FASTER_THAN_PYGSP}×"]
        rows.append([f"level {r} of {J}", *times, *ratios, verdict(peer / warm >= FASTER_THAN_PYGSP)])
    header = ["PyGSP", "first call", "later calls", "faster, first", "faster, later", "target", "verdict"]
    print_table(["`project`", *header], rows)


def against_fft() -> None:
    rng = np.random.default_rng(0)
    signal, speed, memory = rng.standard_normal(2**20), [], []
    for d, k in GRAPHS:
        J = sl.Johnson(d, k)
        f = rng.standard_normal(J.size)
        ours = partial(sl.harmonics.transform, J, f)
        np.testing.assert_allclose(sl.harmonics.inverse_transform(J, ours()), f, atol=1e-9)
        fft, *times = best_times(partial(np.fft.rfft, signal), first(ours), ours, rounds=10)
        slower = [seconds / J.size / (fft / signal.size) for seconds in times]
        cells = [f"{1e3 * seconds:.1f} ms" for seconds in (fft, *times)] + [f"{x:.1f}×" for x in slower]
        speed.append([J, f"{J.size:,}", *cells, f"{WITHIN_FFT}×", verdict(max(slower) <= WITHIN_FFT)])
        held = [peak_bytes(job) / f.nbytes for job in (first(ours), ours)]
        cells = [f"{f.nbytes / 1e6:.1f} MB", *(f"{x:.1f}×" for x in held), f"{WITHIN_TABLE}×"]
        memory.append([J, *cells, verdict(max(held) <= WITHIN_TABLE)])
    header = ["N", "`rfft`", "first call", "later calls", "per entry, first", "per entry, later"]
    print_table(["`transform`", *header, "target", "verdict"], speed)
    print_table(["peak memory", "table", "first call", "later calls", "target", "verdict"], memory)


if __name__ == "__main__":
    against_pygsp()
    against_fft()
