"""`VOILA_SETTINGS` where Voila is an extension of a Jupyter server, as on Binder."""

import json
import os
import shutil
import sys

import nbformat
import pytest

from subsetlab.server import IDLE_MINUTES, SHARE
from tests import browser
from tests.server.probes import PROBE, step, visit
from tests.serving import alive, until

CULLED_AFTER = 15  # seconds, for Binder's ten minutes: enough for a page to load on a busy machine
HIDDEN = "void Object.defineProperty(document, 'hidden', { value: true, configurable: true })"
HOURS_PASS = f"""() => {{
    const now = performance.now.bind(performance);
    performance.now = () => now() + {IDLE_MINUTES} * 60000;
}}"""


@pytest.fixture(scope="module")
def binder(tmp_path_factory):
    """The root address of a Jupyter server with Binder's settings of Voila and of the culler."""
    folder = tmp_path_factory.mktemp("binder")
    cells = [nbformat.v4.new_markdown_cell(r"Level $\gamma_1$."), nbformat.v4.new_code_cell(PROBE)]
    notebook = nbformat.v4.new_notebook(cells=cells, metadata={"voila": {"template": "subsetlab"}})
    nbformat.write(notebook, folder / "probe.ipynb")
    home = tmp_path_factory.mktemp("home")
    shutil.copy(browser.NOTEBOOKS.parent / "binder" / "voila.py", home)
    port = browser.free_port()
    config = {
        "ServerApp": {"port": port, "ip": "127.0.0.1", "base_url": "/user/b/", "allow_root": True},
        "IdentityProvider": {"token": ""},
        "MappingKernelManager": {
            "cull_connected": True,
            "cull_idle_timeout": CULLED_AFTER,
            "cull_interval": 1,
        },
    }
    (home / "jupyter_server_config.json").write_text(json.dumps(config))
    env = os.environ | dict.fromkeys(("JUPYTER_CONFIG_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"), str(home))
    env["JUPYTER_PATH"] = str(SHARE)
    with browser.running([sys.executable, "-m", "jupyter_server"], port, cwd=folder, env=env):
        yield f"http://127.0.0.1:{port}/user/b/"


def test_formulas_are_typeset_and_scripts_compressed_with_no_network(binder, reader):
    responses = []
    reader.page.on("response", lambda response: responses.append(response))
    visit(reader, f"{binder}voila/render/probe.ipynb")
    reader.page.locator(".prose mjx-container").wait_for()
    assert all(url.startswith((binder, "blob:")) for url in reader.requests)
    scripts = [script for script in responses if ".js" in script.url and "/templates/" not in script.url]
    assert {"whole.voila.js", "plotly.min.js"} <= {script.url.rpartition("/")[2] for script in scripts}
    assert {script.headers.get("content-encoding") for script in scripts} == {"gzip"}
    assert all("max-age" in script.headers["cache-control"] for script in scripts)


def test_only_a_page_that_is_in_view_and_within_the_idle_limit_keeps_its_kernel(binder, reader):
    url = f"{binder}voila/render/probe.ipynb"
    kept = visit(reader, url)  # the oldest, and so the first to be culled if all were alike
    in_view = reader.page
    left_alone = {}
    for what_happens in (HIDDEN, HOURS_PASS):
        reader.page = reader.context.new_page()
        left_alone[reader.page] = visit(reader, url)
        reader.page.evaluate(what_happens)
    until(lambda: not any(map(alive, left_alone.values())))
    assert alive(kept)

    for page in left_alone:
        page.evaluate("delete document.hidden")
        page.locator("#stopped", has_text="lost its kernel").wait_for()
    reader.page = in_view
    step(reader, 1)
    assert in_view.locator("#stopped").is_hidden()
