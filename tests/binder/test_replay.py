"""The README's two Binder links, in the environment that Binder would build. Run by `make test-binder`."""

import math
import os
import re
from pathlib import Path
from urllib.parse import unquote

import pytest

from binder.environments import PINS, conda_packages, read
from tests import browser
from tests.installing import ROOT, copy_repository, run
from tests.server.test_jupyterlab import run_all, show

pytestmark = pytest.mark.binder

TOKEN = "secret"
NO_NETWORK = {"PIP_NO_INDEX": "1"}


def readme_link(root, opening):
    """Where Binder sends a reader of the README's link whose path has this opening."""
    readme = (ROOT / "README.md").read_text("utf-8")
    (urlpath,) = re.findall(rf"mybinder\.org\S+\?urlpath=({opening}[^`]+)", readme)
    return f"{root}{unquote(urlpath)}?token={TOKEN}"


@pytest.fixture(scope="module")
def prefix():
    return Path(os.environ["SUBSETLAB_BINDER"]).resolve()


@pytest.fixture(scope="module")
def binder(prefix, tmp_path_factory):
    """The root address of the server, after repo2docker's last steps: postBuild, then `start`."""
    repository = copy_repository(tmp_path_factory.mktemp("repository"))
    env = {
        "HOME": str(tmp_path_factory.mktemp("home")),
        "PATH": f"{prefix / 'bin'}{os.pathsep}{os.defpath}",
        "NB_PYTHON_PREFIX": str(prefix),
        "JUPYTER_TOKEN": TOKEN,
    }
    run("./binder/postBuild", cwd=repository, **env, **NO_NETWORK)
    port = browser.free_port()
    command = ["binder/start", "jupyter-lab", "--allow-root", "--no-browser", "--ip=127.0.0.1"]
    command += [f"--port={port}", "--ServerApp.base_url=/user/binder/"]
    with browser.running(command, port, cwd=repository, env=env):
        yield f"http://127.0.0.1:{port}/user/binder/"


def test_the_environment_holds_the_pins_with_no_conflict(prefix, binder):
    run(prefix / "bin/python", "-m", "pip", "check")
    installed = {f"{name}=={record['version']}" for name, record in conda_packages(prefix).items()}
    assert set(read(PINS).conda) <= installed


def test_the_voila_link_has_plots_typeset_formulas_and_a_live_slider(binder, reader):
    reader.open(readme_link(binder, "voila"))
    before = reader.plots()
    assert len(before) >= 3
    assert all(before)
    d = reader.value("d")
    reader.press("d", "ArrowRight")
    assert reader.value("d") == d + 1
    assert reader.plots() != before
    reader.page.locator(".prose mjx-container:visible").first.wait_for()
    assert "$" not in reader.page.locator(".prose").first.inner_text()
    assert all(url.startswith((binder, "blob:", "data:")) for url in reader.requests)


def test_the_jupyterlab_link_has_plots_typeset_formulas_and_a_live_slider(binder, reader):
    page = reader.page
    page.set_viewport_size({"width": 1300, "height": 9000})  # JupyterLab draws only the cells in view
    page.goto(readme_link(binder, "lab"))
    run_all(page, "00_lab")
    show(page, ".sl-graph .scatterlayer .trace")
    show(page, ".sl-summary", "495 subsets")
    show(page, ".sl-legend", "12 simulated")
    slider = show(page, ".control-d input[type=range]")
    slider.click()
    d = int(slider.input_value())
    assert d != 12
    show(page, ".sl-summary", f"{math.comb(d, 4):,} subsets")
    show(page, ".jp-RenderedMarkdown mjx-container")
    assert reader.faults == []
