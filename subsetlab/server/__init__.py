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


def _prepare_page(handler: Any, notebook: Any, cwd: str) -> None:
    """Voila calls this before it runs a notebook."""
    # A closing page needs this cookie to give its kernel back, and Voila does not set it.
    handler.xsrf_token  # noqa: B018  (reading it sets the cookie)
    notebook.metadata["course"] = course.pages(Path(handler.contents_manager.root_dir, cwd))


# `?template=` and `?theme=` do nothing, and a page loads only the front-end extensions that it uses.
VOILA_SETTINGS = {
    "prelaunch_hook": _prepare_page,
    "allow_template_override": "NOTEBOOK",
    "allow_theme_override": "NO",
    "extension_allowlist": [
        "@jupyter-widgets/jupyterlab-manager",
        "@voila-dashboards/widgets-manager8",
        "anywidget",
    ],
}

# Each BLAS would otherwise start a thread for every core, in every reader's kernel.
ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)


def use_own_template() -> None:
    """Make Voila find this package's copy of the template before any other."""
    os.environ["JUPYTER_PATH"] = os.pathsep.join(filter(None, [str(SHARE), os.environ.get("JUPYTER_PATH")]))
