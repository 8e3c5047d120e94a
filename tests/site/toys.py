"""Small notebooks, as a teacher might write them."""

import nbformat

from tests.widgets.conftest import FIRST, SECOND

HOSTILE = "</script><script>window.broken = true</script><!--"

# Its instalments never end, unless n is small.
SIMULATION = (
    "code",
    [],
    """import itertools


@live(controls)
def endless(n):
    for count in itertools.count() if n == 640 else range(3):
        bar = theme.bars(["count"], [count], "so far", theme.INK, meta={"sets": ["d"]}, customdata=[5])
        axes = {"x": theme.axis(""), "y": theme.axis("")}
        yield theme.figure([bar], title="Counting", caption=f"{n}: {count}", **axes)""",
)
TEXT = ("code", [], f"from IPython.display import display\n\ndisplay({HOSTILE!r})")
PROSE = ("markdown", [], r"See $\boldsymbol{\sum}_i \mathbb{R}$ and [the second](02_second.ipynb).")
LAB_ONLY = ("code", ["lab-only"], "raise RuntimeError('a page does not run this')")

ECHO = '''import anywidget


class Echo(anywidget.AnyWidget):
    _esm = """export default { render({ model, el }) {
        const button = el.appendChild(document.createElement("button"));
        button.textContent = "Send";
        button.onclick = () => model.send("bytes", undefined, [new Uint8Array([1, 2, 255])]);
        model.on("msg:custom", (said, [view]) => el.append(` ${said} ${view.getUint8(0)}`));
    } }"""


def answer(widget, content, buffers):
    from plotly.colors import qualitative  # which the build does not see imported
    from plotly.offline import get_plotlyjs

    widget.send(f"{qualitative.D3[0]} {get_plotlyjs()[:3]}", [bytes(buffers[0])[::-1]])


echo = Echo()
echo.on_msg(answer)
echo'''

# It has a module and a table beside it, a compiled package, and outputs that are not subsetlab's.
TEACHER = [
    ("markdown", [], "# My own\n\n![a dot](dot.svg)"),
    (
        "code",
        ["controls"],
        """import ipywidgets
import plotly.graph_objects as go
import yaml
from IPython.display import Markdown

import mine
from subsetlab.widgets import Controls

controls = Controls("n")
controls""",
    ),
    ("code", [], """Markdown(f"**{mine.times(controls['n'])}** is $x^2$ by {yaml.__version__}")"""),
    ("code", [], "go.Figure(go.Bar(y=[1, 2]))"),
    ("code", [], "ipywidgets.IntSlider()"),
    ("code", [], "'hidden';"),
    ("code", [], ECHO),
]
BESIDE = {
    "mine.py": "def times(n):\n    return n * int(open('factor.txt').read())\n",
    "factor.txt": "3",
    "private.txt": "marks of the class",
    "dot.svg": '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><circle r="9"/></svg>',
}

COURSE = {
    "01_first": [*FIRST, PROSE, SIMULATION, TEXT, LAB_ONLY],
    "02_second": [("code", [], "import scipy"), *SECOND],
    "03_mine": TEACHER,
}


def write(folder, pages, beside=None):
    folder.mkdir(exist_ok=True)
    make = {"markdown": nbformat.v4.new_markdown_cell, "code": nbformat.v4.new_code_cell}
    for name, cells in pages.items():
        cells = [make[kind](source, metadata={"tags": tags}) for kind, tags, source in cells]
        nbformat.write(nbformat.v4.new_notebook(cells=cells), folder / f"{name}.ipynb")
    for name, text in (beside or {}).items():
        (folder / name).write_text(text)
    return folder
