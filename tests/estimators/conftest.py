import pytest

from subsetlab.design import _evaluation
from subsetlab.estimators import _expansion


@pytest.fixture(params=["features", "sparse", "kernel"])
def route(request, monkeypatch):
    """Force one of the three ways to hold and evaluate an estimate."""
    monkeypatch.setattr(_evaluation, "DENSE", 0 if request.param == "sparse" else 10**9)
    monkeypatch.setattr(_expansion, "prefers_kernel", lambda *_: request.param == "kernel")
