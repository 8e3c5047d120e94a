"""The configurations in deploy/, each under a real JupyterHub on loopback. Run by `make test-hub`."""

import math
import os
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

from tests.browser import Reader, free_port
from tests.cli.test_fit import awkward_table
from tests.pages.test_08_your_data import download, drop
from tests.serving import alive, fetch, launch, until

pytestmark = pytest.mark.hub

DEPLOY = Path(__file__).parents[2] / "deploy"
PASSWORD = "four of twelve"
KERNEL_ID = "JSON.parse(document.getElementById('jupyter-config-data').textContent).kernelId"

# The configuration as shipped, moved to free ports.
MOVED = """
load_subconfig({config!r})
c.JupyterHub.bind_url = "http://127.0.0.1:{0}"
c.JupyterHub.hub_bind_url = "http://127.0.0.1:{1}"
c.ConfigurableHTTPProxy.api_url = "http://127.0.0.1:{2}"
c.SimpleLocalProcessSpawner.home_dir_template = "{folder}/{{username}}"
for service in c.JupyterHub.services:
    service["url"] = "http://127.0.0.1:{3}"
"""


@contextmanager
def running_hub(name, folder):
    """The address of a hub, which logs no error and leaves no process."""
    ports = [free_port() for _ in range(4)]
    (folder / "moved.py").write_text(MOVED.format(*ports, config=str(DEPLOY / name), folder=folder))
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    env = {"SUBSETLAB_CLASS_PASSWORD": PASSWORD, "PATH": path}
    with launch("-f", "moved.py", command=[sys.executable, "-m", "jupyterhub"], env=env, cwd=folder) as hub:
        until(lambda: "is now running" in hub.output or hub.process.poll() is not None)
        assert "Using Authenticator: jupyterhub.authenticators.shared" in hub.output, hub.output
        try:
            yield f"http://127.0.0.1:{ports[0]}"
        finally:
            processes = hub.descendants()
            print(log := hub.output)
    until(lambda: not any(map(alive, processes)))
    assert "Traceback" not in log


@pytest.fixture(scope="module")
def hub(tmp_path_factory):
    with running_hub("jupyterhub_config.py", tmp_path_factory.mktemp("hub")) as root:
        yield root


def log_in(reader, url, name, password=PASSWORD):
    reader.page.goto(url)
    reader.page.fill("#username_input", name)
    reader.page.fill("#password_input", password)
    with reader.page.expect_navigation():
        reader.page.click("#login_submit")


def land(reader, url, name):
    log_in(reader, url, name)
    reader.page.wait_for_selector(".masthead")
    return reader.rest()


@pytest.fixture(scope="module")
def students(hub, chromium):
    """Ada follows a link to a lesson, and Ben one to the front page."""
    ada, ben = Reader(chromium), Reader(chromium)
    yield (
        land(ada, f"{hub}/services/lab/voila/render/03_bias_variance.ipynb?d=20&k=3&hide=s,B", "ada"),
        land(ben, f"{hub}/services/lab/?d=15&k=5&n=700", "ben"),
    )
    assert (ada.leave(), ben.leave()) == (204, 204)
    ada.close()
    ben.close()


def test_students_keep_their_links_and_get_separate_kernels(students):
    ada, ben = students
    assert "03_bias_variance" in ada.page.url and "00_lab" in ben.page.url
    assert (ada.value("d"), ada.value("k"), ada.address()["hide"]) == (20, 3, "s,B")
    assert (ben.value("d"), ben.value("k"), ben.value("n")) == (15, 5, 700)
    assert ada.page.evaluate(KERNEL_ID) != ben.page.evaluate(KERNEL_ID)
    before = ada.plots(), ben.plots()
    ben.type(d=30)
    assert ada.plots() == before[0] and ben.plots() != before[1]


def test_a_student_with_no_link_lands_on_the_lab(hub, students):
    _, ben = students
    assert ben.context.request.get(hub).url == f"{hub}/services/lab/voila/render/00_lab.ipynb"


def test_a_visitor_who_has_not_logged_in_gets_no_page(hub, students, reader):
    ada, _ = students
    page = ada.page.url
    assert fetch(page)[0] == 302
    assert fetch(f"{page.split('voila/')[0]}api/kernels/{ada.page.evaluate(KERNEL_ID)}")[0] == 403
    log_in(reader, page, "eve", "a wrong guess")
    assert "/hub/login" in reader.page.url
    assert reader.page.locator(".masthead").count() == 0


def test_a_student_gets_pages_only(hub, students, tmp_path):
    _, ben = students
    base = ben.page.url.split("voila/")[0]
    for path in ("lab", "api/contents", "api/kernels", "api/terminals", "voila/files/00_lab.ipynb"):
        assert ben.context.request.get(base + path).status == 404
    code = f"open({str(tmp_path / 'ran')!r}, 'w')"
    ben.page.evaluate("code => void jupyterapp.widgetManager.kernel.requestExecute({code})", code)
    ben.type(d=31)
    assert not (tmp_path / "ran").exists()
    assert ben.context.request.get(f"{hub}/hub/spawn").status in (403, 404)


def test_with_a_server_for_each_student_a_link_is_kept_too(tmp_path, reader):
    with running_hub("jupyterhub_per_student.py", tmp_path) as hub:
        land(reader, f"{hub}/hub/user-redirect/?d=20&k=3", "cleo")
        assert reader.page.url.startswith(f"{hub}/user/cleo/voila/render/00_lab.ipynb")
        assert (reader.value("d"), reader.value("k")) == (20, 3)
        assert fetch(reader.page.url)[0] == 302
        assert reader.leave() == 204


def test_a_table_goes_through_the_hub_and_its_predictions_come_back(hub, reader):
    page = land(reader, f"{hub}/services/lab/voila/render/08_your_data.ipynb", "dora").page
    drop(page, "mine.csv", awkward_table())
    predictions = download(page, "Download predictions").path().read_text("utf-8-sig")
    assert len(predictions.splitlines()) == 1 + math.comb(7, 3)
    assert reader.leave() == 204
