"""The files that a page loads: Voila's scripts, its extensions, plotly.js and the two typefaces.

Each is compressed once, on its first request, and a browser may keep it. This module is also a
jupyter_server extension, which adds the same routes on Binder and beside JupyterLab. A page works without
them: it then takes Voila's scripts from Voila, plotly.js from its kernel and fonts from the system.
"""

import asyncio
import gzip
import re
from collections.abc import Callable, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

from jupyter_server.auth.decorator import allow_unauthenticated
from jupyter_server.serverapp import ServerApp
from tornado.web import Application, HTTPError, RequestHandler
from voila import __version__ as voila_version
from voila.paths import collect_static_paths
from voila.utils import get_voila_labextensions_path

from subsetlab.server import ASSET_ADDRESSES, EXTENSIONS, SHARE
from subsetlab.server.scripts import compiled_early, with_its_chunks

Files = dict[str, Path]
"""The files of one route, by the end of their address. Nothing else is served there."""

_WHOLE_VOILA = "whole.voila.js"
_PLOTLY = "plotly.min.js"

_DAY = 24 * 60 * 60
_YEAR = 365 * _DAY
_GZIP_LEVEL = 6  # zlib's default

# Stated here, because the registry of some Windows machines calls a script plain text.
_CONTENT_TYPES = {
    ".css": "text/css; charset=utf-8",
    ".js": "text/javascript; charset=utf-8",
    ".otf": "font/otf",
    ".svg": "image/svg+xml",
    ".woff": "font/woff",
    ".woff2": "font/woff2",
}

_PACKAGE_FILES = {
    "plotly": f"package_data/{_PLOTLY}",
    "font_source_sans_pro": "files/*.otf",
    "font_source_serif_pro": "files/*.otf",
}

# Two threads, so that the small files need not wait for plotly.js.
_compressor = ThreadPoolExecutor(max_workers=2, thread_name_prefix="subsetlab-gzip")


class Tuned(NamedTuple):
    """A script that is sent in a form that starts sooner: `tune` makes that form from the file."""

    path: Path
    tune: Callable[[Path], bytes]


@cache
def _compressed(path: Path, read: Callable[[Path], bytes], version: str) -> Future[bytes]:
    """One version of a file in gzip. Readers who ask while it is being made wait for the same result."""
    return _compressor.submit(lambda: gzip.compress(read(path), _GZIP_LEVEL))


class Asset(RequestHandler):
    """One of `files`. The default `lifetime`, in seconds, suits an address that changes with its file."""

    def initialize(self, files: Mapping[str, Path | Tuned], lifetime: int = _YEAR) -> None:
        self._files = files
        self._lifetime = lifetime

    @allow_unauthenticated
    async def get(self, name: str) -> None:
        if name not in self._files:
            raise HTTPError(404)
        source = self._files[name]
        path, read = source if isinstance(source, Tuned) else (source, Path.read_bytes)
        status = path.stat()
        version = f"{status.st_mtime_ns:x}-{status.st_size:x}"
        self.set_header("Content-Type", _CONTENT_TYPES.get(path.suffix, "application/octet-stream"))
        self.set_header("Cache-Control", f"public, max-age={self._lifetime}, immutable")
        self.set_header("Etag", f'W/"{version}"')
        self.set_header("Vary", "Accept-Encoding")
        if self.check_etag_header():
            self.set_status(304)
        elif "gzip" in self.request.headers.get("Accept-Encoding", ""):
            self.set_header("Content-Encoding", "gzip")
            self.write(await asyncio.wrap_future(_compressed(path, read, version)))
        else:
            self.write(read(path))

    head = get


def add_routes(application: Application) -> None:
    """Serve the assets under subsetlab/assets/, and leave word for the pages to load them from there."""
    root = f"{application.settings['base_url']}subsetlab/assets"
    scripts = f"{root}/voila-{voila_version}"  # they keep their names from one release to the next
    extensions = f"{root}/extensions"  # the name of each holds a hash
    voila = _voila_files()
    packages = _package_files()
    options: dict[str, dict[str, Any]] = {
        scripts: {"files": {**voila, _WHOLE_VOILA: Tuned(voila["voila.js"], with_its_chunks)}},
        extensions: {"files": _extension_files()},
        root: {"files": {**packages, _PLOTLY: Tuned(packages[_PLOTLY], compiled_early)}, "lifetime": _DAY},
    }
    routes: list[Any] = [(f"{re.escape(prefix)}/(.*)", Asset, options[prefix]) for prefix in options]
    application.add_handlers(".*$", routes)
    application.settings[ASSET_ADDRESSES] = {
        "fullStaticUrl": scripts,
        "fullLabextensionsUrl": extensions,
        "voilaScript": f"{scripts}/{_WHOLE_VOILA}",
    }


def template_files() -> Files:
    """The style, scripts and icon of the template."""
    return _files_under(SHARE / "voila" / "templates" / "subsetlab" / "static")


def _voila_files() -> Files:
    folder = collect_static_paths(["voila"], "base", prune=True)[0]
    return _files_under(Path(folder))


def _extension_files() -> Files:
    """The files of each extension, from the first folder that has it, as Voila chooses."""
    files: Files = {}
    for extension in EXTENSIONS:
        folders = (Path(root, extension, "static") for root in get_voila_labextensions_path())
        folder = next(filter(Path.is_dir, folders), None)
        if folder:
            files |= {f"{extension}/static/{name}": path for name, path in _files_under(folder).items()}
    return files


def _package_files() -> Files:
    files: Files = {}
    for package, pattern in _PACKAGE_FILES.items():
        spec = find_spec(package)
        if spec and spec.origin:
            files |= {path.name: path for path in Path(spec.origin).parent.glob(pattern)}
    return files


def _files_under(folder: Path) -> Files:
    return {path.relative_to(folder).as_posix(): path for path in folder.rglob("*") if path.is_file()}


def _jupyter_server_extension_points() -> list[dict[str, str]]:
    return [{"module": __name__}]


def _load_jupyter_server_extension(server: ServerApp) -> None:
    add_routes(server.web_app)
