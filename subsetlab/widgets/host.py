"""The little that widgets ask of whatever runs their notebook: Voila, an editor, or a site's own session."""

import asyncio
import os
import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from IPython import get_ipython

SITE = "subsetlab site"
"""What a site's session puts in `SERVER_SOFTWARE`, where Voila puts its own name."""

_background = ThreadPoolExecutor(max_workers=1, thread_name_prefix="subsetlab")  # starts with its first job


def is_page() -> bool:
    """Whether the notebook runs as a page of the course, with an address, and not in an editor."""
    return os.environ.get("SERVER_SOFTWARE", "").startswith(("voila", SITE))


def is_editor() -> bool:
    """Whether the notebook runs where its outputs can be saved with it, as in JupyterLab."""
    return _kernel() is not None and not is_page()


def has_server() -> bool:
    """Whether what the reader sends to Python leaves the browser."""
    return os.environ.get("SERVER_SOFTWARE") != SITE


def query() -> str:
    """The query of the page's address."""
    return os.environ.get("QUERY_STRING", "")


def running_cell() -> str | None:
    """The identity of the notebook cell that is running, which JupyterLab sends and Voila does not."""
    kernel = _kernel()
    if kernel is None:
        return None
    return kernel.get_parent().get("metadata", {}).get("cellId")


def in_background(job: Callable[[], None], not_before: float) -> None:
    """Run `job` once `time.monotonic()` has reached `not_before`. Such jobs run one at a time.

    They have a thread to themselves. A browser has no threads, so there they run from the event loop,
    between the reader's requests.
    """

    def delay() -> float:
        return max(0, not_before - time.monotonic())

    def wait_and_run() -> None:
        time.sleep(delay())
        job()

    if sys.platform == "emscripten":
        asyncio.get_event_loop().call_later(delay(), job)
    else:
        _background.submit(wait_and_run)


def _kernel() -> Any:
    return getattr(get_ipython(), "kernel", None)
