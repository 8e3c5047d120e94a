"""The HTML of one page, from the templates that Voila uses and the recording of its notebook."""

import base64
import re
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any
from urllib.parse import unquote

import jinja2
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath

from subsetlab.server.course import Page
from subsetlab.site import assets
from subsetlab.site.notebook import Notebook
from subsetlab.site.stage import Recording
from subsetlab.widgets.catalog import CARRIED

Locate = Callable[[str], str]
"""Gives the address of an asset, and sees to it that the asset is there."""

_FONTS = "subsetlab-font:"  # stands before the name of a font in the frame, until its address is put in
_LINK_TO_NOTEBOOK = re.compile(r'(<a\s[^>]*?)href="(?:\./)?([^"/:?#]+)\.ipynb([?#][^"]*)?"')
_FORMULA = re.compile(r"\$|\\[(\[]|\\begin\{")


def render(
    notebook: Notebook, recording: Recording, pages: list[Page], locate: Locate, python: dict[str, Any] | None
) -> bytes:
    """A page of a site, given what static/worker.js needs to know as `python`, or with None an export."""
    cells = _with_outputs(notebook, recording)
    names = {page["name"] for page in pages} if python else set()

    @jinja2.pass_context
    def markdown(context: Any, source: str) -> str:
        attachments = context["cell"].get("attachments", {})
        folder = str(notebook.path.parent)
        renderer = IPythonRenderer(escape=False, embed_images=True, attachments=attachments, path=folder)
        return _relinked(MarkdownWithMath(renderer=renderer).render(source), names)

    environment = jinja2.Environment(loader=jinja2.FileSystemLoader([assets.STATIC, assets.TEMPLATES]))
    environment.filters.update(markdown2html=markdown, trusted=lambda output: output)

    data = {
        "answers": data_address("application/gzip", recording.answers),
        "setting": recording.setting,
        "carried": CARRIED,
        "only": recording.only,
        "plotly": locate(assets.PLOTLY),
        "python": python,
        "formulas": _formulas(locate) if _has_formulas(cells) else None,
    }
    text = environment.get_template("page.html.j2").render(
        name=notebook.name,
        nb=SimpleNamespace(cells=cells),
        pages=pages,
        suffix=".html",
        assets=_FONTS,
        static_url=locate,
        data=data,
    )
    head, end, body = text.partition("</style>")
    head = re.sub(rf"{_FONTS}([\w.-]+)", lambda font: locate(font[1]), head)
    return (head + end + body).encode(errors="replace")


def data_address(kind: str, content: bytes) -> str:
    return f"data:{kind};base64,{base64.b64encode(content).decode('ascii')}"


def _with_outputs(notebook: Notebook, recording: Recording) -> list[dict[str, Any]]:
    """The cells as cell.html.j2 takes them. Each output knows its cell, so that Python can replace it."""
    recorded = iter(enumerate(recording.outputs))
    cells = []
    for cell in notebook.cells:
        number, outputs = next(recorded) if cell.cell_type == "code" else (None, [])
        cells.append({**cell, "outputs": [{"cell": number, "data": output} for output in outputs]})
    return cells


def _relinked(html: str, names: set[str]) -> str:
    """Lead each link to a notebook to its page. A link to a page that is not there becomes plain text."""

    def relink(link: re.Match[str]) -> str:
        start, name, rest = link.groups("")
        return f'{start}href="{name}.html{rest}"' if unquote(name) in names else start

    return _LINK_TO_NOTEBOOK.sub(relink, html)


def _has_formulas(cells: list[dict[str, Any]]) -> bool:
    texts = [cell["source"] for cell in cells if cell["cell_type"] == "markdown"]
    texts += [output["data"].get("html", "") for cell in cells for output in cell["outputs"]]
    return any(map(_FORMULA.search, texts))


def _formulas(locate: Locate) -> dict[str, Any]:
    return {
        "script": locate(assets.MATHJAX),
        "fonts": {name: locate(name) for name in assets.formula_fonts()},
    }
