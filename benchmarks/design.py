"""What `design.choose` finds, and how fast. Name parts to run only those: blocks, stable, rows, time.

blocks  Every block design with d ≤ 16, n ≤ 40 and 3 ≤ k ≤ d / 2 whose counts are whole and that has n ≥ d
        (Fisher's inequality), but for (d, k, n) = (15, 5, 21), which does not exist. A run succeeds if all
        pairs of items occur equally often.
stable  The fewest rows, in steps of 20 for chosen subsets and of 100 for random ones, at which the Gram
        matrix of J(12, 4) at D = 2 is stable: for every seed of the former, and 38 of 40 of the latter.
rows    The rows at which the mean exact risk of 20 random samples falls to that of a chosen design, over
        the rows of that design. Levels 1 and 2 each have a mean square of 0.5, and σ is 0.5.
time    Choosing 200 subsets of J(100, 10), over one `design.risk` on 1,000 random subsets.
"""

import sys
import time
from itertools import count

import numpy as np

import subsetlab as sl
from benchmarks.harness import best_times, print_table, verdict

SEEDS = range(3)
PROFILE = [0.5, 0.5]
SIGMA = 0.5

BLOCK_DESIGNS = [
    (d, k, n)
    for d in range(6, 17)
    for k in range(3, d // 2 + 1)
    for n in range(d, 41)
    if n * k % d == 0 and n * k * (k - 1) % (d * (d - 1)) == 0 and (d, k, n) != (15, 5, 21)
]
PREDICTIONS = [(12, 4, 36), (12, 4, 60), (20, 3, 60), (20, 6, 80), (40, 5, 120), (100, 10, 300)]


def finds_block_design(d: int, k: int, n: int, seed: int) -> bool:
    J = sl.Johnson(d, k)
    X = J.membership(sl.design.choose(J, n, aim="balance", rng=seed)).astype(int)
    together = (X.T @ X)[np.triu_indices(d, 1)]
    return bool(together.min() == together.max())


def blocks() -> list[str]:
    runs = [(*design, seed) for design in BLOCK_DESIGNS for seed in SEEDS]
    start = time.process_time()
    failed = [run for run in runs if not finds_block_design(*run)]
    seconds = (time.process_time() - start) / len(runs)
    share = 1 - len(failed) / len(runs)
    print(f"{seconds:.2f} s a run. Not found, as (d, k, n, seed): {failed}")
    return [
        f"{len(BLOCK_DESIGNS)} block designs",
        f"{share:.1%} of {len(runs)} runs",
        "95%",
        verdict(share >= 0.95),
    ]


def stable() -> list[str]:
    J = sl.Johnson(12, 4)

    def chosen_are_stable(n: int) -> bool:
        designs = (sl.design.choose(J, n, aim="stability", rng=seed) for seed in SEEDS)
        return all(sl.design.is_stable(J, S, 2) for S in designs)

    def random_are_stable(n: int) -> bool:
        return sum(sl.design.is_stable(J, J.sample(n, seed), 2) for seed in range(40)) >= 38

    chosen = next(filter(chosen_are_stable, count(200, 20)))
    drawn = next(filter(random_are_stable, count(1000, 100)))
    return ["rows for a stable Gram matrix", f"{chosen}; random: {drawn}", "300", verdict(chosen <= 300)]


def random_rows_over_chosen(d: int, k: int, n: int) -> float:
    J = sl.Johnson(d, k)
    wanted = sl.design.risk(J, sl.design.choose(J, n, profile=PROFILE, rng=0), PROFILE, SIGMA)
    samples = [J.sample(4 * n, seed) for seed in range(20)]
    too_few = 0
    enough = 4 * n
    while enough - too_few > 1:
        middle = (too_few + enough) // 2
        if np.mean([sl.design.risk(J, S[:middle], PROFILE, SIGMA) for S in samples]) <= wanted:
            enough = middle
        else:
            too_few = middle
    return enough / n


def rows() -> list[str]:
    ratios = [random_rows_over_chosen(*setting) for setting in PREDICTIONS]
    print("By (d, k, n):", dict(zip(PREDICTIONS, np.round(ratios, 2).tolist(), strict=True)))
    measured = f"{min(ratios):.2f}× to {max(ratios):.2f}×"
    return ["random rows for the same risk", measured, "1.15×", verdict(min(ratios) >= 1.15)]


def timing() -> list[str]:
    J = sl.Johnson(100, 10)
    S = J.sample(1000, 0)
    choosing, scoring = best_times(
        lambda: sl.design.choose(J, 200, rng=0), lambda: sl.design.risk(J, S, PROFILE, SIGMA), rounds=3
    )
    measured = f"{choosing:.2f} s, or {choosing / scoring:.1f} evaluations"
    return ["time to choose 200 subsets", measured, "20", verdict(choosing <= 20 * scoring)]


def main() -> None:
    parts = {"blocks": blocks, "stable": stable, "rows": rows, "time": timing}
    results = [parts[name]() for name in sys.argv[1:] or parts]
    print_table(["task", "measured", "target", "verdict"], results)


if __name__ == "__main__":
    main()
