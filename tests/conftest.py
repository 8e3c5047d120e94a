import os
import signal
from contextlib import ExitStack
from pathlib import Path

import pytest
from hypothesis import settings

from tests import browser

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=30, database=None)
settings.load_profile("seeded")

# A shell starts a background job with Ctrl-C ignored, and the commands under test would inherit that.
# A handler is not inherited, so with one that does nothing they start as they would in a terminal.
if signal.getsignal(signal.SIGINT) == signal.SIG_IGN:
    signal.signal(signal.SIGINT, lambda *_: None)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Mark the tests that need a browser, which take most of the time."""
    for item in items:
        if "chromium" in getattr(item, "fixturenames", ()):
            item.add_marker("browser")


@pytest.fixture(scope="session")
def real_data():
    folder = os.environ.get("SUBSETLAB_REAL_DATA")
    if not folder:
        pytest.skip("set SUBSETLAB_REAL_DATA to the folder of public data sets")
    return Path(folder)


@pytest.fixture(scope="module")
def chromium():
    with ExitStack() as stack:
        try:
            launched = stack.enter_context(browser.chromium())
        except LookupError as missing:
            (pytest.fail if os.environ.get("CI") else pytest.skip)(str(missing))
        yield launched


@pytest.fixture(scope="session")
def server():
    """Pages are served under a prefix, as on Binder and JupyterHub."""
    with browser.serve("/user/student/") as running:
        yield running


@pytest.fixture
def reader(chromium):
    tab = browser.Reader(chromium)
    yield tab
    tab.close()
