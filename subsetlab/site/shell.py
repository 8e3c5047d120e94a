"""The few names of IPython that widgets import, without IPython's shell.

A browser compiles each module that it imports, and the shell would take longer than all the rest of a page.
Any other name, such as `IPython.display.HTML`, comes from the real package when a notebook asks for it.
"""

import base64
import html
import sys
from collections.abc import Callable
from importlib import import_module
from importlib.util import find_spec, module_from_spec
from types import ModuleType
from typing import Any

Output = dict[str, Any]
"""What a page shows for one object. Its one key is `widget`, `figure` or `html`."""

_WIDGET = "application/vnd.jupyter.widget-view+json"

# The forms that an object may offer, from the best to the plainest, and the method that gives each.
_METHODS = {
    "text/html": "_repr_html_",
    "text/markdown": "_repr_markdown_",
    "text/latex": "_repr_latex_",
    "image/svg+xml": "_repr_svg_",
    "image/png": "_repr_png_",
    "image/jpeg": "_repr_jpeg_",
}


def install(show: Callable[[Output], None]) -> None:
    """Make `display` hand its outputs to `show`. This must come before any widget is imported."""

    def display(*things: Any, raw: bool = False, **_: Any) -> None:
        for thing in things:
            show(_best_of(thing) if raw else output_of(thing))

    real = find_spec("IPython")
    package = module_from_spec(real) if real else ModuleType("IPython")  # its folder, but none of its code
    vars(package).update(__file__=None, get_ipython=lambda: None)
    sys.modules["IPython"] = package
    vars(package)["display"] = _module(
        "IPython.display", display=display, clear_output=lambda **_: None, __getattr__=_from_real_display
    )
    _module("IPython.core.interactiveshell", InteractiveShell=None)


def output_of(thing: Any) -> Output:
    """What Jupyter would show for an object."""
    if hasattr(thing, "to_plotly_json") and hasattr(thing, "to_html") and not hasattr(thing, "model_id"):
        return {"figure": thing.to_json()}
    forms = {kind: _ask(thing, method) for kind, method in _METHODS.items()}
    forms |= _ask(thing, "_repr_mimebundle_") or {}
    return _best_of({"text/plain": repr(thing)} | forms)


def _ask(thing: Any, method: str) -> Any:
    """The result of one of the methods by which an object shows itself, without its metadata."""
    if isinstance(thing, type) or not hasattr(type(thing), method):
        return None
    result = getattr(thing, method)()
    return result[0] if isinstance(result, tuple) else result


def _best_of(forms: dict[str, Any]) -> Output:
    if _WIDGET in forms:
        return {"widget": forms[_WIDGET]["model_id"]}
    for kind in _METHODS:
        if forms.get(kind):
            return {"html": _as_html(kind, forms[kind])}
    return {"html": f"<pre>{html.escape(forms.get('text/plain', ''))}</pre>"}


def _as_html(kind: str, content: str | bytes) -> str:
    if kind in ("image/png", "image/jpeg"):
        encoded = content if isinstance(content, str) else base64.b64encode(content).decode("ascii")
        return f'<img alt="" src="data:{kind};base64,{html.escape(encoded)}">'
    text = content if isinstance(content, str) else content.decode()
    if kind == "text/latex":
        return f'<div class="prose">{html.escape(text)}</div>'
    if kind == "text/markdown":
        import mistune

        convert = mistune.create_markdown(escape=False, plugins=["math", "strikethrough", "table"])
        return f'<div class="prose">{convert(text)}</div>'
    return text


def _module(name: str, **contents: Any) -> ModuleType:
    module = ModuleType(name)
    vars(module).update(contents)
    sys.modules[name] = module
    return module


def _from_real_display(name: str) -> Any:
    if not name.startswith("__"):
        for home in ("IPython.core.display", "IPython.lib.display"):
            module = import_module(home)
            if hasattr(module, name):
                return getattr(module, name)
    raise AttributeError(f"IPython.display has no {name!r} on a site.")
