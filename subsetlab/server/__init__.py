"""Serving the pages: Voila with the project's template, light kernels and few routes.

Nothing here is public. The `subsetlab` command is the way in.
"""

import os
from pathlib import Path
from typing import Any

from subsetlab.server import course

_PACKAGE = Path(__file__).parents[1]

# A wheel holds the notebooks. In a checkout they lie beside the package.
NOTEBOOKS = _PACKAGE / "notebooks" if (_PACKAGE / "notebooks").is_dir() else _PACKAGE.parent / "notebooks"
SHARE = _PACKAGE / "server" / "share"
FRONT_PAGE = "00_lab.ipynb"

EXTENSIONS = ["@jupyter-widgets/jupyterlab-manager", "@voila-dashboards/widgets-manager8", "anywidget"]
"""The front-end extensions that a page uses."""

IDLE_MINUTES = 120
"""How long an open page that nobody touches keeps its kernel: longer than a lecture."""

ASSET_ADDRESSES = "subsetlab_asset_addresses"
"""The setting in which a server that has the routes of `assets` says where Voila's scripts are."""

_KEEP_ALIVES_PER_TIMEOUT = 4  # so that a few may be lost


def _prepare_page(handler: Any, notebook: Any, cwd: str) -> None:
    """Voila calls this before it runs a notebook."""
    # A closing page needs this cookie to give its kernel back, and Voila does not set it.
    handler.xsrf_token  # noqa: B018  (reading it sets the cookie)
    notebook.metadata["course"] = course.pages(Path(handler.contents_manager.root_dir, cwd))


def _configure_page(page_config: dict[str, Any], settings: dict[str, Any], **_: Any) -> dict[str, Any]:
    """Add to what Voila tells the scripts of a page."""
    # A Jupyter server names a CDN here. Only None, and not a missing key, selects the bundled typesetter.
    typesetter = {"fullMathjaxUrl": None, "mathjaxConfig": None}
    keep_alive = {
        "keepAliveSeconds": _keep_alive_seconds(settings["kernel_manager"]),
        "idleSeconds": 60 * IDLE_MINUTES,
    }
    return page_config | typesetter | keep_alive | settings.get(ASSET_ADDRESSES, {})


def _keep_alive_seconds(kernels: Any) -> float:
    """How often an open page must use its kernel to keep it, or 0 if it need not.

    Binder sets `cull_connected`. The `subsetlab` command does not: it applies the idle limit by itself.
    """
    return kernels.cull_idle_timeout / _KEEP_ALIVES_PER_TIMEOUT if kernels.cull_connected else 0


# `?template=` and `?theme=` do nothing, and a page loads only the front-end extensions that it uses.
VOILA_SETTINGS = {
    "prelaunch_hook": _prepare_page,
    "page_config_hook": _configure_page,
    "allow_template_override": "NOTEBOOK",
    "allow_theme_override": "NO",
    "extension_allowlist": EXTENSIONS,
}

# Each BLAS would otherwise start a thread for every core, in every reader's kernel.
ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)


def use_own_template() -> None:
    """Make Voila find this package's copy of the template before any other."""
    others = os.environ.get("JUPYTER_PATH")
    os.environ["JUPYTER_PATH"] = f"{SHARE}{os.pathsep}{others}" if others else str(SHARE)
