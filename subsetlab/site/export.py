"""One page, or one plot, as one file that holds its own answers."""

import dataclasses
import gzip
import re
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path, PurePosixPath
from urllib.parse import parse_qsl, unquote, urlsplit

from subsetlab import limits
from subsetlab.server import course
from subsetlab.site import assets, folder, notebook, page
from subsetlab.site.notebook import Notebook
from subsetlab.site.rehearsal import rehearse
from subsetlab.site.stage import Order, Recording

_KINDS = {
    ".css": "text/css",
    ".js": "text/javascript",
    ".otf": "font/otf",
    ".svg": "image/svg+xml",
    ".woff": "font/woff",
}
_NAVIGATION = {"contents", "cards", "turn"}  # tags of the cells that lead to other pages


def export(link: str, vary: Sequence[str], source: Path, out: Path, warn: Callable[[str], None]) -> int:
    """Write the page that `link` names, and return the number of positions that the file holds."""
    if out.is_dir() or out.suffix.lower() not in (".html", ".htm"):
        raise ValueError(f"--out must name a file that ends in .html, got '{out}'.")
    names = [one["name"] for one in course.pages(source)]
    if not names:
        raise ValueError(f"--notebooks must be a folder that holds notebooks, got '{source}'.")
    name, query = read_link(link, names)
    whole = notebook.read(source / f"{name}.ipynb")
    shown = _shown(whole, is_slide=bool(dict(parse_qsl(query)).get("only", "").strip()))
    folder.check_writable(out.parent)

    def render(recording: Recording) -> bytes:
        title = [one for one in course.pages(source) if one["name"] == name]
        return page.render(shown, recording, title, _embedded, python=None)

    frame = render(Recording([[] for _ in shown.code], answers=b""))
    room = (limits.MAX_EXPORT_BYTES - len(frame)) * 3 / 4  # base 64 takes four bytes for three
    recording = rehearse(shown, Order(query, tuple(vary), room))
    content = render(recording)
    if len(content) >= limits.MAX_EXPORT_BYTES:
        raise ValueError(
            f"The file would have {len(content):,} bytes, and the limit is {limits.MAX_EXPORT_BYTES:,}. "
            "Vary fewer controls, or export one plot, with ?only=NAME."
        )
    for warning in recording.warnings:
        warn(warning)
    folder.replace(out, content)
    return recording.positions


def read_link(link: str, names: list[str]) -> tuple[str, str]:
    """The page and the query of a link, be it from Voila, Binder, a hub or a site, whole or only its end."""
    address = urlsplit(link.strip())
    on_binder = dict(parse_qsl(address.query)).get("urlpath")
    if on_binder:
        address = urlsplit(on_binder)
    is_folder = address.path.endswith("/") or not address.path
    last = "index" if is_folder else PurePosixPath(unquote(address.path)).name
    name = re.sub(r"\.(ipynb|html)$", "", last)
    if name in names:
        return name, address.query
    if name == "index":
        return notebook.front_page(names), address.query
    raise ValueError(f"There is no page {name!r}. The pages are: {', '.join(names)}.")


def _shown(whole: Notebook, is_slide: bool) -> Notebook:
    """A slide needs no prose and no layout, and a page that stands alone no way to the others."""
    if is_slide:
        cells = [type(cell)(cell, metadata={}) for cell in whole.cells if cell.cell_type == "code"]
    else:
        cells = [
            cell
            for cell in whole.cells
            if cell.cell_type == "code" or not _NAVIGATION & {*notebook.tags(cell)}
        ]
    return dataclasses.replace(whole, cells=cells)


@cache
def _embedded(name: str) -> str:
    """An asset as a data address. static/load.js unpacks the two large scripts."""
    content = assets.read(name)
    if name in (assets.PLOTLY, assets.MATHJAX):
        return page.data_address("application/gzip", gzip.compress(content, mtime=0))
    kind = _KINDS[Path(name).suffix]
    return page.data_address(f"{kind};charset=utf-8" if kind.startswith("text") else kind, content)
