"""What answers a browser, and what a visitor cannot reach."""

import html
import re

import pytest

from tests.server.probes import loading, step, visit
from tests.serving import alive, fetch, until


def test_the_root_leads_to_the_lab_with_the_query_as_written(lab):
    assert re.fullmatch(r"http://127\.0\.0\.1:\d+/user/a\.b/", lab.url)
    for root in (lab.url, lab.url.rstrip("/")):
        status, headers, _ = fetch(f"{root}?d=20&hide=s,B&x=%3Cb%3E&empty=")
        assert status == 302
        assert headers["Location"] == "/user/a.b/voila/render/00_lab.ipynb?d=20&hide=s,B&x=%3Cb%3E&empty="


@pytest.mark.parametrize(
    "path",
    [
        "voila/files/00_lab.ipynb",
        "voila/files/marks.png",
        "voila/render/marks.csv",
        "voila/render/..%2Fmarks.csv",
        "voila/render/..%2Fpages%2F00_lab.ipynb",
        "voila/render/%00.ipynb",
        "voila/tree",
        "voila/api/contents",
        "voila/api/contents/00_lab.ipynb",
        "api/contents/00_lab.ipynb",
        "files/marks.csv",
        "api/kernels",
        "api/sessions",
        "api/terminals",
        "lab",
        "voila/static/{up}{folder}/marks.csv",
        "voila/static/{folder}/marks.csv",
        "voila/labextensions/{up}{folder}/marks.csv",
        "voila/labextensions/{folder}/marks.csv",
        "voila/templates/subsetlab/static/{up}{folder}/marks.csv",
        "voila/templates/subsetlab/static/../index.html.j2",
        "subsetlab/assets/{up}{folder}/marks.csv",
        "subsetlab/assets/extensions/{up}{folder}/marks.csv",
        "subsetlab/assets/extensions/{folder}/marks.csv",
    ],
)
def test_a_visitor_gets_no_file_and_no_api(lab, folder, path):
    url = lab.url + path.format(up="/".join([".."] * 20), folder=folder)
    status, _, text = fetch(url)
    assert status in (403, 404)
    assert not re.search("private marks|a comment|Traceback", text)
    assert fetch(url, "POST", "{}")[0] in (403, 404, 405)


def test_a_visitor_cannot_run_code_or_read_the_source(lab, reader, tmp_path):
    frames = []
    reader.page.on("websocket", lambda socket: socket.on("framereceived", lambda f: frames.append(str(f))))
    visit(reader, lab.url)
    code = f"open({str(tmp_path / 'ran')!r}, 'w')"
    reader.page.evaluate("code => void jupyterapp.widgetManager.kernel.requestExecute({code})", code)
    step(reader, 1)  # a kernel answers in order, so the code would have run by now
    assert not (tmp_path / "ran").exists()
    assert frames
    assert "a comment" not in reader.page.content() + "".join(frames)


def test_a_wrong_address_gets_a_plain_page_that_leads_back(lab):
    for path in ("voila/render/missing.ipynb", "<script>"):
        status, _, text = fetch(lab.url + path)
        assert status == 404
        assert "There is no page at this address." in text
        assert re.findall(r'(?:href|src)="(.*?)"', text) == ["/user/a.b/"]
        assert "<script>" not in text


def test_a_failing_cell_is_explained_in_the_log_and_not_to_the_visitor(lab):
    page = html.unescape(fetch(f"{lab.url}voila/render/raises.ipynb")[2])
    assert "This page could not be drawn." in page
    assert "ZeroDivisionError" not in page
    assert "ZeroDivisionError" in lab.output


def test_a_page_that_is_left_while_it_loads_gives_its_kernel_back(lab, tmp_path):
    before = lab.output
    with loading(lab, tmp_path / "pid") as kernel:
        assert alive(kernel)
    until(lambda: not alive(kernel))
    assert lab.output == before


def test_bytes_pass_on_a_socket_whose_proxy_took_its_protocol_away(lab, reader):
    reader.page.add_init_script("WebSocket = class extends WebSocket { constructor(url) { super(url) } }")
    reader.page.goto(f"{lab.url}voila/render/bytes.ipynb")
    reader.page.get_by_role("button", name="send").click()
    reader.page.get_by_role("button", name="sent").wait_for()
    assert reader.faults == []
