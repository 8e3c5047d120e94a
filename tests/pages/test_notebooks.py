"""Every notebook runs in a real kernel, and its wiring holds at the corners of its controls."""

import json
import re
import subprocess
import sys
from itertools import product

import nbformat
import numpy as np
import plotly.graph_objects as go
import pytest
from nbclient import NotebookClient

from subsetlab.widgets import Controls, LivePlot, Slider
from subsetlab.widgets.question import Question
from tests.browser import NOTEBOOKS, PAGES

LESSONS = [*PAGES[1:8], "09_choosing", "10_sandbox"]
ON_NUMPY_ALONE = [*PAGES[:7], "09_choosing"]
WITH_A_DOMAIN = [*PAGES[:8], "09_choosing", "10_sandbox"]
DOMAINS = [(2, 1), (3, 2), (7, 3), (12, 4), (16, 8), (31, 2), (100, 1), (100, 50), (100, 98)]


def load(name):
    return nbformat.read(NOTEBOOKS / f"{name}.ipynb", as_version=4)


def page_code(name):
    cells = [cell for cell in load(name).cells if "lab-only" not in cell.metadata.get("tags", [])]
    return "\n".join(cell.source for cell in cells if cell.cell_type == "code")


def wire(name):
    made = {}
    exec(page_code(name), made)
    return [[x for x in made.values() if isinstance(x, kind)] for kind in (Controls, LivePlot, Question)]


def check(figure):
    assert not re.search(r"\b(nan|inf|None)\b", figure.layout.meta["caption"])
    assert figure.layout.meta["caption"].rstrip("”").endswith(".")
    assert any(np.isfinite(np.array(t.z if t.type == "heatmap" else t.y, float)).any() for t in figure.data)
    for axis in (figure.layout.xaxis, figure.layout.yaxis):
        assert axis.range is None or (np.isfinite(axis.range).all() and axis.range[0] != axis.range[1])


def test_the_permanent_pages_exist():
    assert [name[3:] for name in PAGES] == [
        "lab", "geometry", "harmonics", "bias_variance", "gram_stability",
        "coverage", "minimax", "experiments", "your_data", "choosing", "sandbox",
    ]  # fmt: skip


@pytest.mark.parametrize("name", PAGES)
def test_a_notebook_is_stored_clean_and_runs_top_to_bottom(name):
    notebook = load(name)
    assert notebook.metadata.voila.template == "subsetlab"
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in notebook.cells)
    NotebookClient(notebook, timeout=300, store_widget_state=False).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []
    assert any("application/vnd.jupyter.widget-view+json" in output.get("data", {}) for output in outputs)


@pytest.mark.parametrize("name", PAGES)
def test_a_link_in_the_prose_leads_to_a_page(name):
    assert set(re.findall(r"\((\w+)\.ipynb[)?]", json.dumps(load(name)))) <= set(PAGES)


@pytest.mark.parametrize("name", ON_NUMPY_ALONE)
def test_a_lesson_loads_no_heavy_library(name):
    probe = (
        f"{page_code(name)}\nimport sys\nprint({{'sklearn', 'scipy', 'pandas', 'networkx'}} & "
        f"{{*sys.modules}})"
    )
    printed = subprocess.run([sys.executable, "-c", probe], capture_output=True, text=True, check=True).stdout
    assert printed.splitlines()[-1] == "set()"


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("name", WITH_A_DOMAIN)
def test_no_corner_of_the_controls_breaks_a_plot_or_a_question(name):
    (controls,), plots, questions = wire(name)
    assert len(plots) >= 2
    assert name not in LESSONS or 2 <= len(questions) <= 3
    sliders = [name for name in controls._own if isinstance(controls._kinds[name], Slider)]
    rng = np.random.default_rng(0)
    corners = [
        {name: rng.choice([-1e99, 1e99]) for name in sliders} | {"d": d, "k": k, "n": n}
        for (d, k), n in product(DOMAINS, [2, 10**6])
    ]
    for i, values in enumerate([{}, *controls._presets.values(), *corners]):
        controls.set(**values)
        for plot in plots:
            assert plot._problem == "", values
            for figure in (plot.figure, next(plot._frames or iter([]), None)):
                if figure is not None:
                    check(figure)
                    if i % 6 == 0:
                        go.Figure(figure.to_dict())  # Plotly checks every property against its schema
        for question in questions:
            assert not re.search(r"\b(nan|inf|None)\b", question.solve()[1]), values
