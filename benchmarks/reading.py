"""`read_table` at the usual size and at ten times it, in each layout.

The usual table has 5,000 rows of 5 items out of 40, and is read from memory with nothing named, so
guessing is included. Time is the best of three interleaved runs. Memory is the peak that tracemalloc
sees in a separate run. Ten times the rows may cost at most twelve times as much of either.
pandas reading the same bytes, and making no sense of them, is there for scale.
"""

import io
from functools import partial

import numpy as np
import pandas as pd

from benchmarks.harness import best_times, peak_bytes, print_table, verdict
from subsetlab import Johnson, read_table

ROWS, GROWTH = 5_000, 12
LAYOUTS = ("list", "slots", "indicators", "bits", "slots, xlsx")


def saved(layout: str, n: int) -> bytes:
    J, rng = Johnson(40, 5), np.random.default_rng(0)
    subsets = J.sample(n, rng)
    names = np.array([f"strain {i}" for i in range(J.d)])
    X = J.membership(subsets).astype(int)
    if layout == "list":
        frame = pd.DataFrame({"items": [" + ".join(row) for row in names[subsets]]})
    elif layout == "indicators":
        frame = pd.DataFrame(X, columns=names)
    elif layout == "bits":
        frame = pd.DataFrame({"genotype": ["".join(row) for row in X.astype(str)]})
    else:
        frame = pd.DataFrame(names[subsets]).add_prefix("slot")
    frame["y"] = rng.standard_normal(n)
    file = io.BytesIO()
    (frame.to_excel if "xlsx" in layout else frame.to_csv)(file, index=False)
    return file.getvalue()


def row(layout: str) -> list[str]:
    n = ROWS // 5 if "xlsx" in layout else ROWS
    small, large = saved(layout, n), saved(layout, 10 * n)
    jobs = partial(read_table, small), partial(read_table, large)
    bare = pd.read_excel if "xlsx" in layout else pd.read_csv
    t, T, floor = best_times(*jobs, lambda: bare(io.BytesIO(large), dtype=str), rounds=3)
    m, M = (peak_bytes(job) / 1e6 for job in jobs)
    times = [f"{t:.2f} s", f"{T:.2f} s", f"{T / t:.1f}×", f"{floor:.2f} s"]
    memory = [f"{m:.0f} MB", f"{M:.0f} MB", f"{M / m:.1f}×"]
    return [layout, f"{n:,}", *times, *memory, f"≤ {GROWTH}×", verdict(max(T / t, M / m) <= GROWTH)]


if __name__ == "__main__":
    times = ["time", "at 10×", "growth", "pandas alone at 10×"]
    print_table(
        ["layout", "rows", *times, "memory", "at 10×", "growth", "target", "verdict"], map(row, LAYOUTS)
    )
