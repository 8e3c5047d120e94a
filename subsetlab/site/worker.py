"""The Python side of static/worker.js. It runs under Pyodide, once a page's first archives are unpacked."""

import gc
import importlib
import io
import json
import os
import sys
import zipfile
from collections.abc import Callable
from importlib.machinery import ModuleSpec, PathFinder
from typing import Any

from subsetlab.site.session import Session, decode, encode


class Remainders:
    """Finds a module that the build did not see imported, by fetching the rest of its package."""

    def __init__(self, folder: str, archives: dict[str, str], fetch: Callable[[str], Any]) -> None:
        self._folder = folder
        self._archives = archives
        self._fetch = fetch

    def find_spec(self, name: str, path: Any, target: Any = None) -> ModuleSpec | None:
        package = name.partition(".")[0]
        if package not in self._archives:
            return None
        content = self._fetch(self._archives[package]).to_bytes()
        zipfile.ZipFile(io.BytesIO(content)).extractall(self._folder)
        del self._archives[package]
        importlib.invalidate_caches()
        return PathFinder.find_spec(name, path)


def start(order: str, post: Callable[[str, str], None], fetch: Callable[[str], Any]) -> Callable[[str], None]:
    """Run the page that `order` describes, and return the function that takes the browser's messages."""
    page = json.loads(order)
    sys.meta_path.append(Remainders(page["packageFolder"], page["remainders"], fetch))
    os.chdir(page["notebookFolder"])
    sys.path.insert(0, page["notebookFolder"])

    session = Session(page["query"])
    for source in page["cells"]:
        session.run(source)
    if page["isStored"]:
        from subsetlab.widgets import LivePlot

        for plot in session.widgets(LivePlot).values():
            plot._keep_stored()
    gc.freeze()
    gc.enable()  # worker.js turns it off while modules are imported

    post("ready", encode({"outputs": session.outputs, "states": session.states}))
    session.on_message = lambda message: post("message", encode(message))
    return lambda text: session.receive(decode(text))
