import nbformat
import pytest

from tests import browser

# A course of two small pages, which use every kind of widget and every layout.
FIRST = [
    ("markdown", [], "# How far is *n*?\n\nA line through $n$ points."),
    (
        "code",
        ["controls"],
        """from subsetlab.plots import theme
from subsetlab.widgets import Controls, Steps, ask, live, try_it

steps = Steps("show", "draw", "line", {"line": "the line", "both": "and its double"})
controls = Controls("d", "k", "s", "B", "n", "story", steps, beside=["show"], n=100)
controls""",
    ),
    (
        "code",
        ["wide"],
        """@live(controls)
def line(n, s, show):
    traces = [theme.curve([0, 1], [0, s * n], "s times n", theme.INK, "exact")]
    traces.append(theme.curve([0, 1], [0, n], "spare", theme.SOFT, "bound", visible="legendonly"))
    if show == "both":
        traces.append(theme.curve([0, 1], [0, 2 * s * n], "double", theme.BIAS, "exact"))
    axes = {"x": theme.axis("across"), "y": theme.axis("up")}
    return theme.figure(traces, title="A <straight> line", caption=f"It ends at {s * n:g}.", **axes)""",
    ),
    (
        "code",
        ["aside"],
        """try_it(controls, "Raise *n* from <b>7</b>.", n=7, s=2)


@ask(controls, "Is ten times *n* over 500?", "Yes", "No", then=lambda n: {"n": 10 * n})
def over(n):
    return "Yes" if 10 * n > 500 else "No", f"It is {10 * n}." """,
    ),
    ("markdown", ["fold"], "## Further\n\nThe size of the domain."),
    (
        "code",
        ["folded"],
        """@live(controls)
def size(J):
    bar = theme.bars(["N"], [J.size], "subsets", theme.INK)
    axes = {"x": theme.axis(""), "y": theme.axis("")}
    return theme.figure([bar], title="Size", caption=f"N is {J.size}.", **axes)""",
    ),
    ("markdown", [], "The end."),
]
SECOND = [(kind, tags, source.replace("n=100", "n=40, d=7, k=3")) for kind, tags, source in FIRST]


@pytest.fixture(scope="session")
def toy_course(tmp_path_factory):
    folder = tmp_path_factory.mktemp("course")
    make = {"markdown": nbformat.v4.new_markdown_cell, "code": nbformat.v4.new_code_cell}
    for name, cells in {"00_lab": [], "01_first": FIRST, "02_second": SECOND}.items():
        cells = [make[kind](source, metadata={"tags": tags}) for kind, tags, source in cells]
        nbformat.write(nbformat.v4.new_notebook(cells=cells), folder / f"{name}.ipynb")
    return folder


@pytest.fixture(scope="module")
def toy(toy_course):
    with browser.serve("/", f"--notebooks={toy_course}") as server:
        yield server
