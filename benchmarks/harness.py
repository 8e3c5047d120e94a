"""What the benchmarks share: interleaved timing, peak memory, and a Markdown table of results."""

import time
import tracemalloc
from collections.abc import Callable, Iterable, Sequence


def best_times(*jobs: Callable[[], object], rounds: int = 5) -> list[float]:
    """The least seconds that each job took. The jobs take turns, so that load falls on all alike."""
    best = [float("inf")] * len(jobs)
    for _ in range(rounds):
        for i, job in enumerate(jobs):
            start = time.perf_counter()
            job()
            best[i] = min(best[i], time.perf_counter() - start)
    return best


def peak_bytes(job: Callable[[], object]) -> int:
    """The most memory that Python and NumPy held at once for the job."""
    tracemalloc.start()
    try:
        job()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def verdict(met: bool) -> str:
    return "met" if met else "MISSED"


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print("\n|", " | ".join(header), "|")
    print("|" + "---|" * len(header))
    for row in rows:
        print("|", " | ".join(map(str, row)), "|", flush=True)
