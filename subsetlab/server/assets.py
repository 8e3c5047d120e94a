"""Routes for the files that other packages ship: plotly.js and the two typefaces.

A page works without them, since it can ask its kernel for plotly.js and fall back on system fonts.
With them the browser loads plotly.js while the kernel starts, and caches it.
"""

from importlib.util import find_spec
from pathlib import Path
from typing import Any

from jupyter_server.utils import url_path_join
from tornado.web import StaticFileHandler

_FILES = {
    "plotly": ("package_data", r"plotly\.min\.js"),
    "font_source_sans_pro": ("files", r"SourceSansPro-\w+\.otf"),
    "font_source_serif_pro": ("files", r"SourceSerifPro-\w+\.otf"),
}


def routes(base_url: str) -> list[tuple[str, Any, dict[str, Any]]]:
    """Tornado routes under `base_url`/subsetlab/assets."""
    found = []
    for package, (folder, names) in _FILES.items():
        spec = find_spec(package)
        if spec and spec.origin:
            pattern = url_path_join(base_url, f"subsetlab/assets/({names})")
            found.append((pattern, StaticFileHandler, {"path": str(Path(spec.origin).parent / folder)}))
    return found
