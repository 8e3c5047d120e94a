"""deploy/jupyterhub_config.py under a real JupyterHub. Run by `make test-hub`."""

import math
import unicodedata
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.browser import Reader
from tests.cli.test_fit import awkward_table
from tests.deploy.hubs import DEPLOY, JUPYTERHUB, PASSWORD, land, log_in, post_login, running_hub
from tests.pages.test_08_your_data import download, drop
from tests.serving import fetch, launch

pytestmark = pytest.mark.hub

KERNEL_ID = "JSON.parse(document.getElementById('jupyter-config-data').textContent).kernelId"
CLASS_SIZE = 120


@pytest.fixture(scope="module")
def hub(tmp_path_factory):
    with running_hub("jupyterhub_config.py", tmp_path_factory.mktemp("hub")) as root:
        yield root


@pytest.fixture(scope="module")
def students(hub, chromium):
    """Ada follows a link to a lesson, and Ben one to the front page."""
    ada = Reader(chromium)
    ben = Reader(chromium)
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


def test_a_table_goes_through_the_hub_and_its_predictions_come_back(hub, reader):
    page = land(reader, f"{hub}/services/lab/voila/render/08_your_data.ipynb", "dora").page
    drop(page, "mine.csv", awkward_table())
    predictions = download(page, "Download predictions").path().read_text("utf-8-sig")
    assert len(predictions.splitlines()) == 1 + math.comb(7, 3)
    assert reader.leave() == 204


@pytest.mark.parametrize(
    ("typed", "status"),
    [
        (PASSWORD, 302),
        (unicodedata.normalize("NFD", PASSWORD), 302),
        ("quatre a douze", 403),
        ("quatre é douze", 403),
        ("quatre%20%C3%A0%20douze", 403),
    ],
    ids=["as set", "accent typed apart", "no accent", "wrong accent", "escaped"],
)
def test_a_password_may_have_an_accent(hub, typed, status):
    assert post_login(hub, "émile", typed)[1] == status


def test_a_short_password_is_refused_at_start_up():
    config = DEPLOY / "jupyterhub_config.py"
    with launch("-f", config, command=JUPYTERHUB, env={"SUBSETLAB_CLASS_PASSWORD": "été"}) as hub:
        assert hub.process.wait(60) == 1
        assert "8 characters or more" in hub.output


def test_a_whole_class_opens_the_lab_at_once(hub):
    sessions = [post_login(hub, f"student{number}")[0] for number in range(CLASS_SIZE)]

    def open_the_lab(session):
        page = session.get(f"{hub}/services/lab/", timeout=300)
        is_whole = page.text.rstrip().endswith("</html>") and 'class="failure"' not in page.text
        has_widgets = "application/vnd.jupyter.widget-view+json" in page.text
        return page.status_code, is_whole and has_widgets

    with ThreadPoolExecutor(CLASS_SIZE) as pool:
        outcomes = Counter(pool.map(open_the_lab, sessions))
    assert outcomes == {(200, True): CLASS_SIZE}
