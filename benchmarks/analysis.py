"""Whether the answers of `analyse` can be trusted: coverage, false discoveries and false alarms.

Each design has 30 seeded tables, or as many as the first argument says. Item effects and noise are standard
normal. "Pairs" adds a random function of level 2 and of mean square 1. The truth is `frame.effects` of
the true function. Width is that of the item intervals, over Student's from least squares on the true
model, on the additive tables. Null pairs and false alarms are counted on the same tables, where any
warning is a false alarm. A strong pair adds 5 to each subset that holds it.
"""

import sys
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

import subsetlab as sl
from benchmarks.harness import print_table, verdict

STRONG = 5.0


class Design(NamedTuple):
    d: int
    k: int
    subsets: int
    replicates: int = 1

    def __str__(self) -> str:
        return f"J({self.d}, {self.k}), {self.subsets} subsets × {self.replicates}"


ADDITIVE = [
    Design(12, 2, 66),
    Design(10, 2, 25),
    Design(8, 2, 28, 3),
    Design(10, 3, 25),
    Design(10, 3, 100),
    Design(10, 4, 15, 2),
    Design(12, 4, 100),
    Design(12, 5, 30),
    Design(11, 5, 60, 2),
]
WITH_PAIRS = [Design(8, 2, 28, 2), Design(10, 3, 60), Design(10, 4, 30)]
WITH_A_STRONG_PAIR = [Design(12, 2, 66), Design(10, 2, 45, 2), Design(10, 3, 80)]


class Trial(NamedTuple):
    """One table, its analysis and its truth."""

    found: sl.data.analysis.Analysis
    J: sl.Johnson
    f: np.ndarray
    X: np.ndarray
    y: np.ndarray


def trial(design: Design, seed: int, pairs: bool = False, strong: float = 0.0) -> Trial:
    J = sl.Johnson(design.d, design.k)
    rng = np.random.default_rng([seed, *design])
    every = J.membership(J.subsets())
    f = 10 + every @ rng.standard_normal(J.d) + strong * every[:, 0] * every[:, 1]
    if pairs:
        f += sl.simulate.target(J, np.eye(J.m)[1], rng)
    rows = rng.permutation(J.size)[: design.subsets].repeat(design.replicates)
    while np.linalg.matrix_rank(every[rows]) < J.d:  # Least squares needs every effect to be determined.
        rows = rng.permutation(J.size)[: design.subsets].repeat(design.replicates)
    y = f[rows] + rng.standard_normal(len(rows))
    X = pd.DataFrame(every[rows], columns=[f"{item:02}" for item in range(J.d)])
    return Trial(sl.analyse(sl.data.Table(X, y)), J, f, every[rows].astype(float), y)


def item_coverage(t: Trial) -> float:
    truth = sl.frame.effects(t.J, t.f, 1)
    return np.mean((t.found.item_effects["low"] <= truth) & (truth <= t.found.item_effects["high"]))


def widths(t: Trial) -> tuple[float, float]:
    """The mean width of the item intervals: ours, and that of least squares."""
    solver = np.linalg.pinv(t.X)
    residuals = t.y - t.X @ solver @ t.y
    freedom = len(t.y) - t.J.d
    variances = residuals @ residuals / freedom * ((solver - solver.mean(axis=0)) ** 2).sum(axis=1)
    effects = t.found.item_effects
    return np.mean(effects["high"] - effects["low"]), 2 * stats.t.ppf(0.975, freedom) * np.sqrt(
        variances
    ).mean()


def pairs_without_zero(t: Trial) -> float:
    return np.mean((t.found.pair_effects["low"] > 0) | (t.found.pair_effects["high"] < 0))


def covers_strong_pair(t: Trial) -> bool:
    pair = t.found.pair_effects.query("first == '00' and second == '01'").iloc[0]
    return pair["low"] <= sl.frame.effects(t.J, t.f, 2)[0] <= pair["high"]


def main(tables: int) -> None:
    columns = ["item coverage", "width", "null pairs", "false alarms", "strong pair"]
    results = pd.DataFrame(columns=columns, dtype=float)
    for design in ADDITIVE:
        trials = [trial(design, seed) for seed in range(tables)]
        ours, theirs = np.mean([widths(t) for t in trials], axis=0)
        results.loc[str(design), columns[:4]] = [
            np.mean([item_coverage(t) for t in trials]),
            ours / theirs,
            np.mean([pairs_without_zero(t) for t in trials]),
            np.mean([bool(t.found.warnings) for t in trials]),
        ]
    for design in WITH_PAIRS:
        trials = [trial(design, seed, pairs=True) for seed in range(tables)]
        results.loc[f"{design}, pairs", "item coverage"] = np.mean([item_coverage(t) for t in trials])
    for design in WITH_A_STRONG_PAIR:
        trials = [trial(design, seed, strong=STRONG) for seed in range(tables)]
        results.loc[f"{design}, a strong pair", "strong pair"] = np.mean(
            [covers_strong_pair(t) for t in trials]
        )
    print_table(
        ["design", *columns],
        [[name, *(f"{x:.3f}".replace("nan", "") for x in row)] for name, row in results.iterrows()],
    )

    targets = [
        ("Item coverage, lowest", results["item coverage"].min(), 0.9, 0.99),
        ("Item coverage, highest", results["item coverage"].max(), 0.9, 0.99),
        ("Width over least squares, highest", results["width"].max(), 0, 1.3),
        ("Null pairs that leave out 0, highest", results["null pairs"].max(), 0, 0.05),
        ("Coverage of a strong pair, lowest", results["strong pair"].min(), 0.85, 1),
        ("Clean tables with a warning, in all", results["false alarms"].mean(), 0, 0.1),
    ]
    rows = [
        [task, f"{x:.3f}", f"{low} to {high}", verdict(low <= x <= high)] for task, x, low, high in targets
    ]
    print_table(["task", "measured", "target", "verdict"], rows)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 30)
