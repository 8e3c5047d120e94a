"""A course as plain files."""

import os
from collections import defaultdict
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path, PurePosixPath
from typing import Any

from subsetlab.server import course
from subsetlab.site import assets, folder, notebook, packages, page, runtime
from subsetlab.site.imports import Needs
from subsetlab.site.rehearsal import rehearse
from subsetlab.site.stage import Order

_DIGEST_LENGTH = 10  # hexadecimal digits in the name of a file
_MOST_AT_ONCE = 4  # pages rehearsed together. Each may hold a few hundred megabytes.


class _Files(dict[str, bytes]):
    """The files of a site. A name changes with its content, so that no cache can mix two builds."""

    def add(self, place: str, content: bytes) -> str:
        path = PurePosixPath(place)
        name = str(path.with_stem(f"{path.stem}-{folder.digest(content)[:_DIGEST_LENGTH]}"))
        self[name] = content
        return name

    def add_folder(self, place: str, files: dict[str, bytes]) -> str:
        digests = "".join(folder.digest(files[name]) for name in sorted(files))
        prefix = f"{place}-{folder.digest(digests.encode())[:_DIGEST_LENGTH]}/"
        self.update({prefix + name: content for name, content in files.items()})
        return prefix


def build(source: Path, out: Path, distribution: Path | None, warn: Callable[[str], None]) -> list[str]:
    """Write the notebooks of the folder `source` as a site in `out`, and return the names of its pages."""
    pages = course.pages(source)
    if not pages:
        raise ValueError(f"--notebooks must be a folder that holds notebooks, got '{source}'.")
    if out.exists() and not out.is_dir():
        raise ValueError(f"--out must be a folder, and '{out}' is a file.")
    folder.check_writable(out)
    python = runtime.Runtime(distribution) if distribution else None
    names = [one["name"] for one in pages]
    notebooks = [notebook.read(source / f"{name}.ipynb") for name in names]

    with ThreadPoolExecutor(min(os.cpu_count() or 1, _MOST_AT_ONCE)) as pool:
        recordings = list(pool.map(lambda one: rehearse(one, Order()), notebooks))
    needs = [recording.needs for recording in recordings]
    for one, recording in zip(notebooks, recordings, strict=True):
        for warning in [*recording.warnings, *_remarks(recording.needs, python, one.path.parent)]:
            warn(f"{one.name}: {warning}")

    files = _Files({".nojekyll": b""})  # or GitHub Pages would take the files for a blog's
    locate = cache(lambda name: files.add(f"assets/{name}", assets.read(name)))
    compiled = {package for need in needs for package in need.compiled}
    address = files.add_folder("pyodide", python.files(compiled)) if python else runtime.CDN
    archives = _add_packages(files, needs)

    for one, recording in zip(notebooks, recordings, strict=True):
        need = recording.needs
        order: dict[str, Any] = {
            "worker": locate("worker.js"),
            "runtime": address,
            "compiled": sorted(need.compiled),
            "starts": [archives[package][0] for package in sorted(need.pure)],
            "remainders": {package: archives[package][1] for package in need.pure if archives[package][1]},
            "local": files.add("python/local.pack", packages.of_folder(need.local, one.path.parent)),
            "plotly": locate(assets.PLOTLY),
            "cells": one.code,
        }
        files[f"{one.name}.html"] = page.render(one, recording, pages, locate, order)

    files.setdefault("index.html", files[f"{notebook.front_page(names)}.html"])
    folder.write(out, files)
    return names


def _add_packages(files: _Files, needs: list[Needs]) -> dict[str, tuple[str, str | None]]:
    """The addresses of each package's start and remainder. All pages share them, so they are fetched once."""
    read: dict[str, set[Path]] = defaultdict(set)
    for need in needs:
        for package, paths in need.pure.items():
            read[package] |= paths
    archives = {}
    for package in read:
        start, remainder = packages.split(package, read[package])
        later = files.add(f"python/{package.strip('_')}-remainder.zip", remainder) if remainder else None
        archives[package] = (files.add(f"python/{package.strip('_')}.pack", start), later)
    return archives


def _remarks(need: Needs, python: runtime.Runtime | None, source: Path) -> list[str]:
    """What the author of a page should know before it is published."""
    remarks = []
    lacking = [package for package in sorted(need.compiled) if python and not python.has(package)]
    if lacking:
        remarks.append(f"its controls will be still, since the runtime lacks {', '.join(lacking)}.")
    if need.local:
        names = sorted(path.relative_to(source).as_posix() for path in need.local)
        remarks.append(f"the site carries what this page reads: {', '.join(names)}.")
    if need.elsewhere:
        paths = ", ".join(sorted(map(str, need.elsewhere)))
        remarks.append(
            f"it reads {paths}, which will not be there in a browser. Move that into the notebooks' folder."
        )
    return remarks
