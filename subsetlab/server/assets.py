"""Routes for the files that other packages ship: plotly.js and the two typefaces.

A page works without them, since it can ask its kernel for plotly.js and fall back on system fonts.
With them the browser loads plotly.js while the kernel starts, and caches it. This module is also a
jupyter_server extension, which adds the routes on Binder and beside JupyterLab.
"""

import re
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from jupyter_server.base.handlers import PublicStaticFileHandler
from jupyter_server.serverapp import ServerApp

Route = tuple[str, Any, dict[str, Any]]

_FILES = {
    "plotly": ("package_data", r"plotly\.min\.js"),
    "font_source_sans_pro": ("files", r"SourceSansPro-\w+\.otf"),
    "font_source_serif_pro": ("files", r"SourceSerifPro-\w+\.otf"),
}


class CachedFile(PublicStaticFileHandler):
    """A file that a browser may keep for a day without asking again."""

    def get_cache_time(self, *_: Any, **__: Any) -> int:
        return 24 * 60 * 60


def routes(base_url: str) -> list[Route]:
    """Tornado routes under `base_url`subsetlab/assets/."""
    found: list[Route] = []
    for package, (folder, names) in _FILES.items():
        spec = find_spec(package)
        if spec and spec.origin:
            pattern = f"{re.escape(base_url)}subsetlab/assets/({names})"
            found.append((pattern, CachedFile, {"path": str(Path(spec.origin).parent / folder)}))
    return found


def _jupyter_server_extension_points() -> list[dict[str, str]]:
    return [{"module": __name__}]


def _load_jupyter_server_extension(server: ServerApp) -> None:
    server.web_app.add_handlers(".*$", routes(server.base_url))
