import os

import pytest

from tests.site import hosting


@pytest.fixture(scope="session")
def pyodide():
    """The folder of a distribution that has NumPy alone."""
    if not (hosting.RUNTIME / "pyodide-lock.json").is_file():
        (pytest.fail if os.environ.get("CI") else pytest.skip)(hosting.HOW_TO_GET_PYODIDE)
    return hosting.RUNTIME


@pytest.fixture
def reader(chromium):
    tab = hosting.Reader(chromium)
    yield tab
    tab.close()
