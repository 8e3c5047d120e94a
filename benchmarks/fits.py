"""Projection and least squares on pairs, beside scikit-learn's sparse pair features with ridge regression.

All three fit 200,000 subsets of 10 items out of 200, given as a sparse matrix. The response is a random
function of levels 1 and 2 with variance 1, plus noise of standard deviation 0.5. Test error is measured
against that function on 20,000 new subsets. Ridge runs with its defaults, so it stops at a relative
residual of 1e-4; LeastSquares goes on to 1e-10. Projection is another estimator, with more variance: its
error is checked against its exact risk. Memory is the most that a fit holds at once, beyond its input.
"""

from functools import partial

import numpy as np
from scipy import sparse
from sklearn.linear_model import Ridge
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import PolynomialFeatures

import subsetlab as sl
from benchmarks.harness import best_times, peak_bytes, print_table, verdict

ROWS, TESTS, SIGMA, MEMORY = 200_000, 20_000, 0.5, 1e9


def sparse_sample(J: sl.Johnson, n: int, rng: np.random.Generator) -> sparse.csr_array:
    items = J.sample(n, rng).ravel().astype(np.int32)
    starts = np.arange(0, items.size + 1, J.k, dtype=np.int32)
    return sparse.csr_array((np.ones(items.size), items, starts), shape=(n, J.d))


def main() -> None:
    J, rng = sl.Johnson(200, 10), np.random.default_rng(0)
    X = sparse_sample(J, ROWS + TESTS, rng)
    f = ((X @ rng.standard_normal((J.d, J.d))) * X).sum(axis=1)
    f = (f - f.mean()) / f.std()
    y = f[:ROWS] + SIGMA * rng.standard_normal(ROWS)

    peer = make_pipeline(PolynomialFeatures(interaction_only=True), Ridge())
    models = [peer, sl.HarmonicProjection(2), sl.LeastSquares(2)]
    fits = [partial(model.fit, X[:ROWS], y) for model in models]
    times, peaks = best_times(*fits, rounds=7), list(map(peak_bytes, fits))
    predictions = [model.predict(X[ROWS:]) for model in models]
    errors = [np.mean((prediction - f[ROWS:]) ** 2) for prediction in predictions]

    # Within levels 1 and 2, the risk of projection does not depend on how the variance is split.
    setting = sl.Setting(J.d, J.k, ROWS, sigma=SIGMA)
    risk = sl.theory.projection_risk(setting, [0, 1], D=2).total

    def row(i: int, name: str, faster: int = 0, error: float = 0, source: str = "") -> list[str]:
        speed = times[0] / times[i]
        cells = [name, f"{times[i]:.3f} s", f"{speed:.1f}×", f"{peaks[i] / 1e6:.0f} MB", f"{errors[i]:.4f}"]
        if not faster:
            return [*cells, "", ""]
        met = speed >= faster and peaks[i] < MEMORY and abs(errors[i] / error - 1) <= 0.1
        return [*cells, f"{faster}×, under 1 GB, error within 10% of {source} ({error:.4f})", verdict(met)]

    print_table(
        ["fit", "time", "faster", "peak memory", "test error", "target", "verdict"],
        [
            row(0, "`PolynomialFeatures`, `Ridge`"),
            row(1, "`HarmonicProjection(2)`", 6, risk, "its exact risk"),
            row(2, "`LeastSquares(2)`", 1, errors[0], "Ridge's"),
        ],
    )
    gap = np.sqrt(np.mean((predictions[2] - predictions[0]) ** 2))
    print(f"\nThe predictions of LeastSquares and Ridge differ by {gap:.4f} in root mean square.")


if __name__ == "__main__":
    main()
