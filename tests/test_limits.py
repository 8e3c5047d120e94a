"""Requests past the limits are refused before they allocate, and large ones within them are served.

Each runs in a process that may take 300 MB more than it holds at the start, and 60 seconds of processor
time in all. Oversized files are in data/reading/test_files.py.
"""

import json
import os
import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory needs Linux")

CAPPED = """
import json, pathlib, resource, sys
import networkx, numpy as np, scipy.sparse.linalg
from subsetlab import Johnson, design, frame, harmonics
from subsetlab.estimators import *

def data(J, n):
    S = J.sample(n, 0)
    starts = np.arange(0, S.size + 1, J.k)
    return scipy.sparse.csr_array((np.ones(S.size), S.ravel(), starts), (n, J.d)), np.arange(n) % 7.0

def finite(model, J, n):
    X, y = data(J, n)
    return np.isfinite(model.fit(X, y).predict(X[:100])).all()

huge, wide = Johnson(100, 50), Johnson(1000, 10)
LeastSquares().fit(*data(Johnson(20, 5), 500))
used = int(pathlib.Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + 300_000_000,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
for call in json.load(sys.stdin):
    try:
        print(eval(call), flush=True)
    except Exception as error:
        print(f"{type(error).__name__}: {error}", flush=True)
"""

REFUSED = {
    "Johnson(10**9, 5 * 10**8)": "fewer items",
    "Johnson(10**30, 2).sample(1)": "fewer items",
    "huge.subsets()": "J.sample",
    "Johnson(28, 14).subsets()": "J.sample",
    "Johnson(24, 12).graph()": "J.neighbours",
    "Johnson(24, 12).laplacian()": "apply_filter",
    "huge.transition()": "apply_filter",
    "Johnson(24, 12).inclusion(6)": "J.sample",
    "huge.sample(10**12)": "fewer subsets",
    "huge.walk(range(50), 10**12)": "fewer subsets",
    "huge.distance(*[huge.sample(20_000)] * 2)": "fewer subsets",
    "Johnson(10**6, 2).membership([[0, 1]] * 1000)": "sparse matrix",
    "Johnson(10**6, 2).complements([[0, 1]] * 1000)": "fewer subsets",
    "Johnson(10**6, 100).neighbours(range(100))": "J.walk",
    "Johnson(20_000, 10_000).index(range(10_000))": "subsets themselves",
    "harmonics.transform(huge, [0.0])": "J.sample",
    "harmonics.project(huge, [0.0], 1)": "J.sample",
    "harmonics.features(huge, huge.sample(1), 10)": "harmonics.kernel",
    "harmonics.features(huge, huge.sample(10_000), 3)": "harmonics.kernel",
    "harmonics.kernel(Johnson(2000, 1000), 1000)": "lower levels",
    "frame.atom(huge, [0])": "J.sample",
    "frame.reconstruct(huge, np.zeros(100), 1)": "J.sample",
    "frame.effects_from_coefficients(huge, [0.0], 10)": "lower level",
    "frame.polynomial(Johnson(20_000, 10_000), 10_000)": "lower level",
    "design.gram(huge, huge.sample(5), 3)": "gram_extremes",
    "design.gram_eigenvalues(huge, huge.sample(5), 10)": "gram_extremes",
    "design.gram_extremes(huge, huge.sample(20_000), 10)": "lower D",
    "design.rank(huge, huge.sample(20_000), 3)": "lower D",
    "design.leverage(huge, huge.sample(5), 10)": "model_dim",
    "design.unseen(huge, huge.sample(5))": "unseen_count",
    "design.unseen(Johnson(28, 14), [range(14)])": "unseen_count",
    "design.invisible_function(huge, huge.sample(5), 1)": "J.sample",
    "LeastSquares(10).fit(*data(huge, 20_000))": "HarmonicProjection",
    "SpectralShrinkage().fit(*data(Johnson(20_000, 10_000), 3))": "JohnsonKernel",
    "HarmonicGP().fit(*data(huge, 20_000))": "LeastSquares",
    "HarmonicRidge([1] * 10).fit(*data(huge, 20_000))": "fewer levels",
    "design.risk(huge, huge.sample(20_000), [1] * 10, 1)": "learning_curve",
    "design.choose(Johnson(10**6, 2), 1000)": "J.sample",
}

SERVED = [
    "Johnson(10**6, 1000).sample(100, 0).shape == (100, 1000)",
    "harmonics.spectrum(Johnson(24, 12), np.ones(2_704_156))[1:].max() < 1e-20",
    "design.unseen_count(wide, wide.sample(10**5, 0)) == wide.size - 10**5",
    "design.gram_extremes(wide, wide.sample(10**5, 0), 1)[0] > 0.5",
    "finite(HarmonicProjection(2), wide, 10**5)",
    "finite(HarmonicProjection(10), wide, 10**4)",
    "finite(HarmonicProjection(2), Johnson(20_000, 10_000), 3)",
    "finite(LeastSquares(2), Johnson(200, 10), 10**5)",
    "finite(LeastSquares(10), huge, 1000)",
    "finite(HarmonicRidge(), Johnson(200, 10), 10**5)",
    "finite(StableLeastSquares(10), huge, 20_000)",
    "finite(SpectralShrinkage(), huge, 20_000)",
    "finite(CenteredCompletion(), huge, 20_000)",
    "finite(JohnsonKernel(), Johnson(10**6, 3), 20_000)",
    "not hasattr(HarmonicProjection(10).fit(*data(huge, 5)), 'coef_')",
]


@pytest.fixture(scope="module")
def outcomes():
    calls = [*REFUSED, *SERVED]
    one_thread = {**os.environ, "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    run = subprocess.run(
        [sys.executable, "-c", CAPPED],
        input=json.dumps(calls),
        capture_output=True,
        text=True,
        env=one_thread,
    )
    lines = run.stdout.splitlines()
    assert len(lines) == len(calls), f"Stopped in {calls[len(lines) :][:1]}: {run.stderr}"
    return dict(zip(calls, lines, strict=True))


@pytest.mark.parametrize(("call", "instead"), REFUSED.items())
def test_a_refusal_names_the_limit_and_what_to_use_instead(outcomes, call, instead):
    assert outcomes[call].startswith("ValueError")
    assert instead in outcomes[call].partition("above the limit of")[2]


@pytest.mark.parametrize("call", SERVED)
def test_a_large_request_is_served_in_little_memory(outcomes, call):
    assert outcomes[call] == "True"
