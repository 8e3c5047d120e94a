"""A small course as a site, read in Chromium from a plain file server."""

import gzip
import io
import re
import shutil
import subprocess
import zipfile
from pathlib import Path

import pytest
import yaml

from subsetlab.site import packages, runtime
from tests.site import hosting, toys
from tests.site.assemble import add_package

pytestmark = pytest.mark.site


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    return toys.write(tmp_path_factory.mktemp("course"), toys.COURSE, toys.BESIDE)


@pytest.fixture(scope="module")
def distribution(pyodide, tmp_path_factory):
    """It has a stand-in for a second compiled package. Its lock lists SciPy, whose wheel is not there."""
    folder = shutil.copytree(pyodide, tmp_path_factory.mktemp("runtime") / "pyodide")
    wheel = {"yaml.py": b"__version__ = 'the distribution'", "pyyaml-1.dist-info/METADATA": b"Name: pyyaml\n"}
    add_package(folder, "pyyaml-1-py3-none-any.whl", packages.archive(wheel), imports=["yaml"])
    return folder


@pytest.fixture(scope="module")
def built(course, distribution, tmp_path_factory):
    out = tmp_path_factory.mktemp("site")
    return out, hosting.succeed("site", "--out", out, "--notebooks", course, "--runtime", distribution)


@pytest.fixture
def host(built):
    with hosting.hosted(built[0]) as host:
        yield host


@pytest.fixture(scope="module")
def on_the_cdn(tmp_path_factory):
    """A course of one page, with no runtime of its own, and the folder of its notebook."""
    source = toys.write(tmp_path_factory.mktemp("one"), {"01_first": toys.COURSE["01_first"]})
    out = tmp_path_factory.mktemp("cdn")
    hosting.succeed("--notebooks", source, "site", "--out", out)
    return out, source


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def type_now(reader, name, value):
    box = reader.page.locator(f".control-{name} .sl-value").first
    box.fill(str(value))
    box.press("Enter")


def wait_for_caption(reader, name, pattern):
    reader.plot(name).locator(".sl-caption").filter(has_text=re.compile(pattern)).wait_for()


def assert_still(reader, why):
    assert reader.python == "still"
    assert why in reader.bar
    assert reader.page.locator("main :is(input, select)").count() == 0
    assert not reader.page.get_by_role("button", name="Start here").is_visible()


def test_a_page_is_drawn_before_python_and_keeps_the_moves_made_meanwhile(host, reader):
    host.gate.clear()
    reader.drawn(host.root)
    assert (reader.python, reader.caption("line"), reader.caption("endless")) == (
        "starting",
        "It ends at 100.",
        "100: 2",
    )
    assert reader.page.is_visible("#python progress")
    reader.page.locator("mjx-container").first.wait_for()

    type_now(reader, "n", 30)
    type_now(reader, "s", 2)
    reader.page.get_by_role("button", name="and its double").click()
    reader.page.wait_for_selector("html.sl-behind")
    host.gate.set()
    reader.rest()
    assert (reader.python, reader.bar, reader.caption("line")) == ("live", "", "It ends at 60.")
    assert len(reader.traces("line")) == 3
    assert reader.address()["n"] == "30"

    # Questions and starting points are Python's.
    assert reader.click("No").page.locator(".sl-answer").inner_text().startswith("Right. It is 300.")
    assert reader.value("n") == 300
    assert reader.click("Start here").caption("line") == "It ends at 14."

    # A simulation fills in, and yields to a slider.
    type_now(reader, "n", 640)
    wait_for_caption(reader, "endless", r"640: \d\d")
    assert reader.type(n=8).caption("endless") == "8: 2"

    assert toys.HOSTILE in reader.page.inner_text("main")
    assert reader.page.evaluate("window.broken") is None
    assert all(url.startswith((host.root, "data:", "blob:")) for url in reader.requests)
    assert not [path for _, path, size in host.log if size is None or "remainder" in path]

    reader.page.get_by_role("link", name="the second", exact=True).click()
    reader.page.wait_for_url("**/02_second.html?*from=*n*8*")


def test_a_link_shows_no_figure_but_its_own(host, reader):
    host.gate.clear()
    reader.drawn(host.url("01_first", "n=7&s=3&hide=s&only=line&from=d:9"))
    line = reader.plot("line")
    assert line.bounding_box()["width"] == 1400
    assert not line.locator(".sl-caption").is_visible()
    assert not line.locator(".main-svg").first.is_visible()
    assert (reader.value("n"), reader.page.locator(".control-s").count()) == (7, 0)
    assert reader.address() == {"n": "7", "s": "3", "hide": "s", "only": "line", "from": "d:9"}

    host.gate.set()
    assert reader.rest().caption("line") == "It ends at 21."
    line.get_by_text("Whole page").click()
    assert reader.rest().caption("endless") == "7: 2"
    assert reader.click("As on the last page").value("d") == 9


def test_a_teachers_notebook_has_its_files_its_packages_and_its_outputs(built, host, reader):
    host.gate.clear()
    reader.page.goto(host.url("03_mine", "n=5&hide=n&only=nothing"))
    reader.page.get_by_role("button", name="Reset").click()  # which leaves a hidden value alone
    host.gate.set()
    reader.page.wait_for_selector("html[data-python=live]:not(.sl-stale, .sl-only)")
    text = reader.page.locator(".output .prose")
    assert text.locator("strong").inner_text() == "15"
    assert text.inner_text().endswith("by the distribution")
    text.locator("mjx-container").wait_for()
    reader.page.wait_for_url(lambda url: "only" not in url)
    assert reader.page.locator(".js-plotly-plot").evaluate("plot => plot.data[0].y") == [1, 2]
    assert reader.page.get_by_alt_text("a dot").evaluate("image => image.naturalWidth") == 9
    assert "needs a Jupyter server" in reader.page.inner_text(".sl-absent")
    assert "hidden" not in reader.page.inner_text("main")

    # What is sent to Python stays in the browser. What the build did not see is fetched.
    host.log.clear()
    reader.page.get_by_role("button", name="Send").click()
    reader.page.get_by_text("#1F77B4 /** 255").wait_for()
    fetched = {re.sub(r"-\w{10}\b", "", Path(path).name) for _, path, _ in host.log if "MathJax" not in path}
    assert fetched == {"plotly-remainder.zip", "plotly_utils-remainder.zip", "plotly.min.js"}
    assert reader.faults == []

    assert "03_mine: IntSlider is left out" in built[1].stderr
    assert "03_mine: the site carries what this page reads: factor.txt, mine.py." in built[1].stderr


def test_a_page_whose_package_is_lacking_keeps_its_figures_and_says_why(built, host, reader):
    assert "02_second: its controls will be still, since the runtime lacks scipy." in built[1].stderr
    reader.open(host.url("02_second", "n=40.0&from=d:9"))
    assert_still(reader, "This page needs scipy")
    assert "link" not in reader.bar
    assert reader.caption("line") == "It ends at 40."
    assert reader.click("No").page.locator(".sl-answer").inner_text() == "Right. It is 400."
    assert not [path for _, path, _ in host.log if path.endswith((".wasm", ".pack"))]

    reader.open(host.url("02_second", "n=7&hide=n&only=line"))
    assert_still(reader, "the page’s own setting, and not that of your link")
    assert reader.address() == {"n": "7", "hide": "n", "only": "line"}
    assert reader.page.locator(".masthead nav a").first.evaluate("a => a.search") == "?n=7&hide=n"
    plot = reader.plot("line").bounding_box()
    assert plot["height"] == pytest.approx(reader.page.locator("#python").bounding_box()["y"], abs=1)


@pytest.mark.parametrize("lost", [".wasm", ".pack", "pyodide.mjs"])
def test_where_python_cannot_start_a_page_says_so_and_takes_back_a_move(host, reader, lost):
    host.withheld = (lost,)
    host.gate.clear()
    reader.drawn(host.root)
    if lost == ".wasm":
        type_now(reader, "n", 30)
    host.gate.set()
    reader.rest()
    assert_still(reader, "Python could not start")
    assert reader.caption("line") == "It ends at 100."
    assert reader.page.inner_text(".control-n strong") == "100"
    assert reader.page.get_by_role("button", name="Try again").is_visible()


def test_a_page_that_is_opened_as_a_file_is_drawn(built, reader):
    reader.open((built[0] / "index.html").as_uri())
    assert_still(reader, "web server")
    assert reader.caption("line") == "It ends at 100."


def test_the_site_carries_only_what_its_pages_import(built):
    starts = {re.sub(r"-\w+$", "", path.stem) for path in built[0].glob("python/*.pack")}
    assert {"anywidget", "plotly", "subsetlab", "IPython"} <= starts
    assert not starts & {"ipykernel", "jinja2", "networkx", "numpy", "tornado", "tqdm", "voila", "yaml"}
    assert sorted(path.name.split("-")[0] for path in built[0].rglob("*.whl")) == ["numpy", "pyyaml"]
    assert not [path for path in built[0].rglob("*") if path.name.startswith("_")]  # some hosts hide those

    (own,) = built[0].glob("python/subsetlab-*.pack")
    names = zipfile.ZipFile(io.BytesIO(gzip.decompress(own.read_bytes()))).namelist()
    assert "subsetlab/site/worker.py" in names
    assert not {"subsetlab/site/build.py", "subsetlab/site/static/main.js"} & set(names)


def test_by_default_python_comes_from_pyodides_cdn(on_the_cdn, pyodide, reader):
    asked = []

    def stand_in(route):
        asked.append(route.request.url.removeprefix(runtime.CDN))
        route.fulfill(path=pyodide / asked[-1], headers={"Access-Control-Allow-Origin": "*"})

    reader.context.route(f"{runtime.CDN}*", stand_in)
    with hosting.hosted(on_the_cdn[0]) as host:
        reader.open(host.url("01_first"))
        assert reader.caption("endless") == "100: 2"
        assert reader.type(n=5).caption("line") == "It ends at 5."
    assert "pyodide.asm.wasm" in asked
    assert not list(on_the_cdn[0].rglob("*.wasm"))


def test_building_again_elsewhere_gives_the_same_site_and_keeps_other_files(on_the_cdn, built, tmp_path):
    first, source = on_the_cdn
    out = shutil.copytree(built[0], tmp_path / "out")
    (out / "assets" / "notes.txt").write_text("mine")
    hosting.succeed("site", "--out", out, "--notebooks", shutil.copytree(source, tmp_path / "moved"))
    assert contents(out) == contents(first) | {Path("assets/notes.txt"): b"mine"}


def test_a_cell_that_fails_is_named_and_nothing_is_written(tmp_path):
    source = toys.write(tmp_path, {"broken": [("code", [], "x = 0\n1 / x")]})
    result = hosting.command("site", "--out", tmp_path / "out", "--notebooks", source)
    assert result.returncode == 2
    assert "broken.ipynb: the cell that begins 'x = 0' failed. ZeroDivisionError" in result.stderr
    assert not (tmp_path / "out").exists()


def test_what_a_page_takes_from_outside_its_folder_is_named(tmp_path):
    (tmp_path / "marks.csv").write_text("7")
    (tmp_path / "shared.py").write_text("")
    code = "import sys; sys.path.append('..'); import shared; open('../marks.csv').read();"
    source = toys.write(tmp_path / "course", {"01_a": [("code", [], code)]})
    result = hosting.command("site", "--out", tmp_path / "out", "--notebooks", source)
    assert result.returncode == 2
    warning, error = result.stderr.splitlines()
    assert f"01_a: it reads {tmp_path / 'marks.csv'}, which will not be there" in warning
    assert f"imports shared from '{tmp_path / 'shared.py'}'" in error


def test_the_workflow_publishes_what_it_builds_and_passes_actionlint():
    path = Path(__file__).parents[2] / ".github" / "workflows" / "pages.yml"
    *_, build, upload = yaml.safe_load(path.read_text())["jobs"]["build"]["steps"]
    assert build["run"].startswith("subsetlab site ")
    assert build["run"].endswith(f"--out {upload['with']['path']}")
    if not shutil.which("actionlint"):
        pytest.skip("actionlint was not found; conda-forge has it")
    result = subprocess.run(["actionlint", path], capture_output=True, text=True)
    assert result.returncode == 0, result.stdout
