"""The little that widgets ask of whatever runs their notebook."""

import os
from typing import Any

from IPython import get_ipython


def is_page() -> bool:
    """Whether the notebook runs as a page of the course, with an address, and not in an editor."""
    return os.environ.get("SERVER_SOFTWARE", "").startswith("voila")


def is_editor() -> bool:
    """Whether the notebook runs where its outputs can be saved with it, as in JupyterLab."""
    return _kernel() is not None and not is_page()


def query() -> str:
    """The query of the page's address."""
    return os.environ.get("QUERY_STRING", "")


def running_cell() -> str | None:
    """The identity of the notebook cell that is running, which JupyterLab sends and Voila does not."""
    kernel = _kernel()
    if kernel is None:
        return None
    return kernel.get_parent().get("metadata", {}).get("cellId")


def _kernel() -> Any:
    return getattr(get_ipython(), "kernel", None)
