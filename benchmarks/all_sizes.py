"""What rows of other sizes add: HarmonicGP(mixed_sizes=True), against itself on one size and a random forest.

Each of 20 seeded splits tests on 30% of the subsets of the size asked about. It trains on the rest of them,
at most 100, alone or with 300 random subsets of other sizes. The forest gets the same rows as the mixed fit.
Errors are mean squares over the variance of that size. The simulated table has 12 items, sizes 1 to 6,
effects of items and pairs that saturate, and noise. The real ones are read from SUBSETLAB_REAL_DATA,
replicates averaged.
"""

import os
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from sklearn.ensemble import RandomForestRegressor

import subsetlab as sl
from benchmarks.gaussian_process import real_table
from benchmarks.harness import print_table, verdict

REAL = [("wine", 5), ("butyrate", 3), ("butyrate", 5), ("protein", 3)]
SPLITS = 20  # one split tests on a few dozen subsets, so its ratio varies widely


def tables() -> Iterator[tuple[str, int, np.ndarray, np.ndarray]]:
    rng = np.random.default_rng(0)
    domains = [sl.Johnson(12, k) for k in range(1, 7)]
    X = np.vstack([J.membership(J.subsets()[rng.permutation(J.size)[:70]]) for J in domains]).astype(float)
    pairs = np.triu(rng.normal(0, 0.4, (12, 12)), 1)
    total = X @ rng.normal(0.5, 1, 12) + (X @ pairs * X).sum(axis=1)
    yield "simulated", 3, X, 5 * np.tanh(total / 5) + rng.normal(0, 0.3, len(X))
    folder = os.environ.get("SUBSETLAB_REAL_DATA")
    if not folder:
        print("Real tables skipped: set SUBSETLAB_REAL_DATA to the folder of public data sets.")
        return
    for name, k in REAL:
        yield name, k, *real_table(Path(folder), name)


def errors(X: np.ndarray, y: np.ndarray, k: int, seed: int) -> list[float]:
    """Of one size alone, of all sizes, and of the forest."""
    rng = np.random.default_rng(seed)
    asked = rng.permutation(np.flatnonzero(X.sum(axis=1) == k))
    test, train = np.split(asked, [int(0.3 * len(asked))])
    alone = train[:100]
    mixed = np.r_[alone, rng.permutation(np.flatnonzero(X.sum(axis=1) != k))[:300]]
    models = [
        sl.HarmonicGP().fit(X[alone], y[alone]),
        sl.HarmonicGP(mixed_sizes=True).fit(X[mixed], y[mixed]),
        RandomForestRegressor(random_state=0).fit(X[mixed], y[mixed]),
    ]
    return [np.mean((model.predict(X[test]) - y[test]) ** 2) / y[asked].var() for model in models]


def main() -> None:
    rows = []
    ratios = []
    for name, k, X, y in tables():
        alone, mixed, forest = np.mean([errors(X, y, k, seed) for seed in range(SPLITS)], axis=0)
        ratios.append([mixed / alone, mixed / forest])
        rows.append([f"{name}, k = {k}", *(f"{x:.3f}" for x in (alone, mixed, forest, *ratios[-1]))])
    print_table(["table", "one size", "all sizes", "forest", "over one size", "over the forest"], rows)
    over_alone, over_forest = np.exp(np.log(ratios).mean(axis=0))
    print_table(
        ["geometric mean", "measured", "target", "verdict"],
        [
            ["Over one size", f"{over_alone:.3f}", "at most 0.8", verdict(over_alone <= 0.8)],
            ["Over the forest", f"{over_forest:.3f}", "at most 1", verdict(over_forest <= 1)],
        ],
    )


if __name__ == "__main__":
    main()
