"""What a second core gives a long simulation.

`simulate.losses` fits least squares on J(20, 4), at D = 2 and n = 2,000, with as many repetitions as
one process does in about 40 seconds. They are run once in this process and once in two new ones, whose
start is counted. Each repetition uses one BLAS thread, and the two runs must give the same bits.
"""

import time

import numpy as np

import subsetlab as sl
from benchmarks.harness import print_table, verdict

SECONDS, TARGET = 40, 1.6


def main() -> None:
    J = sl.Johnson(20, 4)
    f = sl.simulate.target(J, sl.paper.DIFFUSE, rng=0)

    def timed(repeats: int, n_jobs: int) -> tuple[float, np.ndarray]:
        start = time.perf_counter()
        losses = sl.simulate.losses(sl.LeastSquares(2), J, f, 2000, 0.5, repeats, seed=0, n_jobs=n_jobs)
        return time.perf_counter() - start, losses

    timed(1, 1)
    repeats = round(SECONDS * 300 / timed(300, 1)[0])
    (one, serial), (two, parallel) = timed(repeats, 1), timed(repeats, 2)
    if not np.array_equal(serial, parallel):
        raise SystemExit("One process and two gave different losses.")
    row = [f"{repeats:,}", f"{one:.1f} s", f"{two:.1f} s", f"{one / two:.2f}×", f"{TARGET}×"]
    print_table(
        ["repetitions", "one process", "two processes", "speed-up", "target", "verdict"],
        [[*row, verdict(one / two >= TARGET)]],
    )


if __name__ == "__main__":
    main()
