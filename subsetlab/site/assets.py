"""The files that a page loads besides Python: scripts, styles, fonts, plotly.js and MathJax."""

from functools import cache
from importlib.util import find_spec
from pathlib import Path

from subsetlab.server import SHARE
from subsetlab.server.scripts import compiled_early

TEMPLATES = SHARE / "voila" / "templates" / "subsetlab"
STATIC = Path(__file__).parent / "static"

PLOTLY = "plotly.min.js"
MATHJAX = "tex-chtml-full.js"  # with every extension of TeX, as Voila has it, so that it fetches none

# These are joined into one script, since a page that is opened as a file cannot import modules.
_HOST = ("model.js", "load.js", "outputs.js", "link.js", "stored.js", "python.js", "main.js")


def read(name: str) -> bytes:
    if name == "site.js":
        parts = [(STATIC / part).read_text("utf-8") for part in _HOST]
        return "\n".join(["(() => {", *parts, "})();"]).encode()
    if name == PLOTLY:
        return compiled_early(_paths()[name])
    return _paths()[name].read_bytes()


def formula_fonts() -> list[str]:
    return sorted(name for name in _paths() if name.startswith("MathJax_"))


@cache
def _paths() -> dict[str, Path]:
    mathjax = _folder_of("mathjax") / "static" / "mathjax" / "es5"
    paths = [
        *(TEMPLATES / "static").iterdir(),
        *STATIC.iterdir(),
        *_folder_of("font_source_sans_pro").glob("files/*.otf"),
        *_folder_of("font_source_serif_pro").glob("files/*.otf"),
        _folder_of("plotly") / "package_data" / PLOTLY,
        mathjax / MATHJAX,
        *mathjax.glob("output/chtml/fonts/woff-v2/*.woff"),
    ]
    return {path.name: path for path in paths}


def _folder_of(package: str) -> Path:
    spec = find_spec(package)
    if not (spec and spec.origin):
        raise ValueError(f"The package {package} is missing. Install subsetlab again, with its dependencies.")
    return Path(spec.origin).parent
