import pytest

from subsetlab.data.analysis import _fit


@pytest.fixture(params=["process", "ridge"])
def method(request, monkeypatch):
    if request.param == "ridge":
        monkeypatch.setattr(_fit, "PROCESS_SUBSETS", 0)
    return request.param
