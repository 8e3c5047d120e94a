"""Accuracy, coverage and speed of HarmonicGP.

Profiles: the paper's setting, J(12, 4) with noise 0.5 and n = 320, over 120 seeded targets and samples.
The error is the squared distance from f over all 495 subsets, and coverage is the share of them whose
value of f lies in its 95% interval.

Real slices: the subsets of one size from the data sets in SUBSETLAB_REAL_DATA, replicates averaged. Each of
six seeded splits trains on 70%, but at most 200 subsets, and tests on the rest. The mean squared test error
is divided by that of the best of five scikit-learn models, picked per slice in hindsight. With
`--other-slices` the same is done on other slices that informed the priors, and on unseen ones, which did not.
Most of the latter are very small. They must never be used to choose a prior, or they stop being a test.

Speed: the best of five interleaved fits to 300 subsets, against scikit-learn's RBF Gaussian process.
"""

import os
import sys
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from sklearn.ensemble import HistGradientBoostingRegressor, RandomForestRegressor
from sklearn.exceptions import ConvergenceWarning
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import RBF, ConstantKernel, WhiteKernel
from sklearn.linear_model import RidgeCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import PolynomialFeatures
from threadpoolctl import threadpool_limits

import subsetlab as sl
from benchmarks.harness import best_times, print_table, verdict
from subsetlab.estimators.gaussian_process import HarmonicGP

PROFILES = {"pairwise": ((0.2, 0.8, 0, 0), 0.08), "diffuse": ((0.5, 0.3, 0.15, 0.05), 0.25)}
SLICES = {"wine": (5, 6), "butyrate": (5, 11), "maize": (2,), "protein": (3, 6)}
OTHER_SLICES = {"wine": (2, 4, 7), "butyrate": (2, 3, 4, 12, 13), "protein": (2, 4, 8, 10), "drugs": (3,)}
UNSEEN_SLICES = {"protein": (5, 7, 9, 11), "butyrate": (14, 15), "ciliates": (2, 4), "drugs": (2, 4)}


def peers() -> dict[str, Any]:
    alphas = np.logspace(-3, 3, 25)
    pairs = PolynomialFeatures(2, interaction_only=True, include_bias=False)
    return {
        "additive ridge": RidgeCV(alphas),
        "pairwise ridge": make_pipeline(pairs, RidgeCV(alphas)),
        "random forest": RandomForestRegressor(random_state=0),
        "boosting": HistGradientBoostingRegressor(random_state=0),
        "RBF process": GaussianProcessRegressor(ConstantKernel() * RBF() + WhiteKernel(), normalize_y=True),
    }


def real_table(folder: Path, name: str) -> tuple[np.ndarray, np.ndarray]:
    """The subsets of every size in a data set, and their mean responses."""
    means = pd.read_csv(next(folder.glob(f"{name}*/tidy.csv"))).groupby("items")["y"].mean()
    return means.index.to_series().str.get_dummies(";").to_numpy(float), means.to_numpy()


def real_slices(folder: Path, slices: dict[str, Any]) -> Iterator[tuple[str, np.ndarray, np.ndarray]]:
    for name, sizes in slices.items():
        X, y = real_table(folder, name)
        for k in sizes:
            rows = X.sum(axis=1) == k
            yield f"{name}, k = {k}", X[rows][:, X[rows].any(axis=0)], y[rows]


def held_out_error(model: Any, X: np.ndarray, y: np.ndarray) -> float:
    errors = []
    for seed in range(6):
        order = np.random.default_rng(seed).permutation(len(y))
        train, test = np.split(order, [min(200, int(0.7 * len(y)))])
        errors.append(np.mean((model.fit(X[train], y[train]).predict(X[test]) - y[test]) ** 2))
    return float(np.mean(errors))


def profiles() -> Iterator[list[str]]:
    J = sl.Johnson(12, 4)
    X = J.membership(J.subsets())
    for name, (profile, target) in PROFILES.items():
        errors, covered = [], []
        for seed in range(120):
            rng = np.random.default_rng(seed)
            f, rows = sl.simulate.target(J, profile, rng), rng.integers(J.size, size=320)
            model = HarmonicGP().fit(X[rows], f[rows] + 0.5 * rng.standard_normal(320))
            mean, std = model.predict(X, return_std=True)
            errors.append(np.mean((mean - f) ** 2))
            covered.append(np.mean(np.abs(mean - f) <= 1.96 * std))
        error, coverage = np.mean(errors), np.mean(covered)
        measured = f"{error:.4f} ± {np.std(errors, ddof=1) / len(errors) ** 0.5:.4f}"
        yield [f"Error, {name} profile", measured, f"at most {target}", verdict(error <= target)]
        yield [
            f"Coverage, {name} profile",
            f"{coverage:.3f}",
            "0.90 to 0.99",
            verdict(0.9 <= coverage <= 0.99),
        ]


def speed() -> list[str]:
    J, rng = sl.Johnson(12, 4), np.random.default_rng(0)
    rows = rng.permutation(J.size)[:300]
    X = J.membership(J.subsets()[rows]).astype(float)
    y = sl.simulate.target(J, PROFILES["diffuse"][0], rng)[rows] + 0.5 * rng.standard_normal(300)
    ours, theirs = best_times(lambda: HarmonicGP().fit(X, y), lambda: peers()["RBF process"].fit(X, y))
    ratio = ours / theirs
    return [
        "Time to fit 300 subsets, over the RBF process",
        f"{ratio:.2f}×",
        "at most 4×",
        verdict(ratio <= 4),
    ]


def against_peers(folder: Path, slices: dict[str, Any]) -> tuple[float, float]:
    """Print each model's error over the best peer's. Return our geometric mean and our largest ratio."""
    models = {"ours": HarmonicGP(), **peers()}
    errors = pd.DataFrame(columns=list(models), dtype=float)
    for name, X, y in real_slices(folder, slices):
        errors.loc[f"{name}: {len(y)} subsets"] = [held_out_error(model, X, y) for model in models.values()]
    ratios = errors.div(errors.drop(columns="ours").min(axis=1), axis=0)
    mean, worst = np.exp(np.log(ratios).mean()), ratios.max()
    rows = [*ratios.iterrows(), ("geometric mean", mean), ("worst", worst)]
    print_table(["slice", *ratios.columns], [[name, *(f"{x:.3f}" for x in row)] for name, row in rows])
    return mean["ours"], worst["ours"]


def main() -> None:
    warnings.simplefilter("ignore", ConvergenceWarning)
    rows = [*profiles(), speed()]
    if folder := os.environ.get("SUBSETLAB_REAL_DATA"):
        mean, worst = against_peers(Path(folder), SLICES)
        rows.append(["Real slices, geometric mean", f"{mean:.3f}", "at most 1.00", verdict(mean <= 1)])
        rows.append(["The same, long-term goal", f"{mean:.3f}", "at most 0.85", verdict(mean <= 0.85)])
        rows.append(["Real slices, worst", f"{worst:.3f}", "at most 1.25", verdict(worst <= 1.25)])
        if "--other-slices" in sys.argv:
            mean, worst = against_peers(Path(folder), OTHER_SLICES)
            rows.append(["Other slices, mean and worst", f"{mean:.3f}, {worst:.3f}", "none", ""])
            mean, worst = against_peers(Path(folder), UNSEEN_SLICES)
            rows.append(
                ["Unseen slices, geometric mean", f"{mean:.3f}", "at most 1.05", verdict(mean <= 1.05)]
            )
            rows.append(["Unseen slices, worst", f"{worst:.3f}", "none", ""])
    else:
        print("Real slices skipped: set SUBSETLAB_REAL_DATA to the folder of public data sets.")
    print_table(["task", "measured", "target", "verdict"], rows)


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
