import numpy as np
import pytest

from subsetlab.design import _evaluation
from subsetlab.estimators import _expansion, _process
from subsetlab.estimators._measurements import pooled
from tests.estimators.processes import J


@pytest.fixture(params=["features", "sparse", "kernel"])
def route(request, monkeypatch):
    """Force one of the three ways to hold and evaluate an estimate."""
    monkeypatch.setattr(_evaluation, "DENSE", 0 if request.param == "sparse" else 10**9)
    monkeypatch.setattr(_expansion, "prefers_kernel", lambda *_: request.param == "kernel")


@pytest.fixture
def weighted(monkeypatch):
    monkeypatch.setattr(_process, "FLOOR", 0.0)
    rng = np.random.default_rng(0)
    rows, y, w = rng.integers(J.size, size=60), rng.normal(size=60), rng.uniform(0.3, 3, 60)
    data = pooled(J, J.subsets()[rows], y, w)
    return data, rows, (y - data.centre) / data.scale, w / w.mean()
