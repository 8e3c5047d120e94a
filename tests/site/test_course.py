"""The real course as a site. No page is named here: what each needs is found by running it."""

import base64
import gzip
import io
import json
import re
import subprocess
import sys
import zipfile
from functools import cache
from pathlib import Path

import numpy as np
import pytest

from tests.browser import PAGES
from tests.pages import sweeps
from tests.pages.test_notebooks import ON_NUMPY_ALONE
from tests.site import hosting, sweep

pytestmark = pytest.mark.site

# The page is left out of the sweep, since drawing it all would take longer than computing it.
SWEEP_IN_THE_WORKER = f"""{Path(sweep.__file__).read_text("utf-8")}
import sys, comm
comm.base_comm.BaseComm.send = lambda *arguments, **more: None
sweep(vars(sys.modules["__main__"]))"""

# Runs a page on its archives, with nothing else of subsetlab, Plotly or the widgets to be found.
RUN_ON_THE_ARCHIVES = """import json, sys
from subsetlab.site.session import Session
session = Session("")
for source in json.load(sys.stdin):
    session.run(source)
print(json.dumps({name: vars(module).get("__file__") for name, module in sys.modules.items() if module}))"""


@pytest.fixture(scope="module")
def site(pyodide, tmp_path_factory):
    out = tmp_path_factory.mktemp("site")
    hosting.succeed("site", "--out", out, "--runtime", pyodide)
    return out


@pytest.fixture(scope="module")
def host(site):
    with hosting.hosted(site) as host:
        yield host


@cache
def order(site, name):
    """What the page tells its worker."""
    data = re.search(r'id="page-data"[^>]*>(.*?)</script>', (site / f"{name}.html").read_text("utf-8"))
    return json.loads(data[1])["python"]


def needs_more_than_numpy(site, name):
    return order(site, name)["compiled"] != ["numpy"]


def unpacked(array):
    return np.frombuffer(base64.b64decode(array["bdata"]), array["dtype"]).tolist()


def differences(here, there, place=""):
    """Where two JSON values differ. Figures hold seven digits, and the last may be rounded another way."""
    if isinstance(here, dict) and "bdata" in here:  # how Plotly sends an array
        return differences(unpacked(here), unpacked(there), place)
    if isinstance(here, dict) and isinstance(there, dict) and here.keys() == there.keys():
        return [found for key in here for found in differences(here[key], there[key], f"{place}/{key}")]
    if isinstance(here, list) and isinstance(there, list) and len(here) == len(there):
        pairs = zip(here, there, strict=True)
        return [found for pair in pairs for found in differences(*pair, place)][:1]
    expected = pytest.approx(here, rel=1e-5, abs=1e-9, nan_ok=True) if isinstance(here, float) else here
    return [] if there == expected else [f"{place}: {here!r:.200} here, and {there!r:.200} under Pyodide"]


def test_the_lessons_need_numpy_alone(site):
    assert [order(site, name)["compiled"] for name in ON_NUMPY_ALONE] == [["numpy"]] * 8
    assert (site / "index.html").read_bytes() == (site / f"{PAGES[0]}.html").read_bytes()


@pytest.mark.parametrize("name", PAGES)
def test_a_page_goes_live_with_the_servers_numbers_or_says_why_not(site, host, reader, name):
    host.log.clear()
    reader.open(host.url(name))
    assert all(reader.page.locator(".sl-caption").all_text_contents())
    reader.page.wait_for_function(
        r"!/\$.+\$/.test([...document.querySelectorAll('.prose')].map(p => p.innerText))"
    )
    assert reader.page.locator("mjx-merror, .sl-absent").count() == 0
    if needs_more_than_numpy(site, name):
        assert reader.python == "still"
        assert "which this site’s Python does not have" in reader.bar
        return

    assert reader.python == "live", reader.bar
    page = sweeps.run(name)
    controls = page["controls"]
    for label, values in controls._presets.items():
        reader.page.get_by_role("button", name=label, exact=True).click()
        reader.page.wait_for_function("!document.querySelector('[data-pending=true]')")
        controls.set(**controls._visible(values))
        assert reader.page.locator("html").get_attribute("data-query") == controls._page()["query"]
        assert reader.page.locator(".sl-problem").count() == 0

    (worker,) = reader.page.workers
    there = worker.evaluate(
        "code => pyodide.runPython(code, { globals: pyodide.toPy({}) })", SWEEP_IN_THE_WORKER
    )
    found = differences(json.loads(sweep.sweep(page)), json.loads(there))
    assert not found, "\n".join(found)
    assert reader.faults == []
    assert not [path for _, path, size in host.log if size is None]


def test_the_pages_that_cannot_be_live_here_run_on_their_archives(site, tmp_path):
    for name in [name for name in PAGES if needs_more_than_numpy(site, name)]:
        folder = tmp_path / name
        for start in order(site, name)["starts"]:
            zipfile.ZipFile(io.BytesIO(gzip.decompress((site / start).read_bytes()))).extractall(folder)
        cells = json.dumps(order(site, name)["cells"])
        command = [sys.executable, "-c", RUN_ON_THE_ARCHIVES]
        result = subprocess.run(command, cwd=folder, input=cells, capture_output=True, text=True)
        assert result.returncode == 0, result.stderr
        files = json.loads(result.stdout.splitlines()[-1])
        for module in ("subsetlab.widgets", "plotly", "anywidget"):
            assert Path(files[module]).is_relative_to(folder)
        if "subsetlab.widgets.upload" in files:
            assert Path(files["openpyxl"]).is_relative_to(folder)
