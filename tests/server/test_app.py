"""The server as a whole: how it stops, who may frame it, and Windows by imitation."""

import os
import shutil
import signal
import threading
from contextlib import ExitStack, closing
from functools import partial
from http.client import HTTPConnection
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import urlsplit

import psutil
import pytest

from tests import browser
from tests.server.probes import facts, loading, probe, step, subsetlab_after, visit
from tests.serving import alive, launch, until


@pytest.mark.parametrize(
    ("number", "fork"),
    [(signal.SIGINT, True), (signal.SIGKILL, True), (signal.SIGTERM, False)],
)
def test_stopping_is_quiet_and_leaves_no_process(options, number, fork, tmp_path):
    command = subsetlab_after(f"from subsetlab.cli import serve; serve._CAN_FORK &= {fork}")
    with launch(*options, command=command, env={"OMP_NUM_THREADS": 2}) as lab, ExitStack() as visitor:
        seen = probe(lab, "n=5")
        scratch = Path(seen["scratch"])
        half_made = visitor.enter_context(loading(lab, tmp_path / "pid"))
        processes = lab.descendants()
        assert {psutil.Process(seen["pid"]), half_made} <= set(processes)
        assert (seen["query"], set(seen["threads"])) == ("n=5", {1})
        # A terminal sends Ctrl-C to the whole group.
        (os.killpg if number == signal.SIGINT else os.kill)(lab.process.pid, number)
        status = lab.process.wait(60)
        until(lambda: not any(map(alive, processes)))
        if number == signal.SIGKILL:
            shutil.rmtree(scratch)
        else:
            assert (status, lab.output) == (0, f"The lab is at {lab.url}\nPress Ctrl-C to stop.\nStopped.\n")
            assert not scratch.exists()


def test_ctrl_c_is_as_quiet_while_kernels_are_starting(options):
    with launch(*options) as lab, ExitStack() as visitors:
        address, before = urlsplit(lab.url).netloc, len(lab.descendants())
        for _ in range(5):
            visitors.enter_context(closing(HTTPConnection(address))).request(
                "GET", "/voila/render/00_lab.ipynb"
            )
        until(lambda: len(lab.descendants()) > before)
        processes = lab.descendants()
        os.killpg(lab.process.pid, signal.SIGINT)
        assert lab.process.wait(60) == 0
        until(lambda: not any(map(alive, processes)))
        assert lab.output == f"The lab is at {lab.url}\nPress Ctrl-C to stop.\nStopped.\n"


def slide(url):
    return f'<!DOCTYPE html><iframe src="{url}" width="900" height="600"></iframe>'


@pytest.fixture(scope="module")
def slides(tmp_path_factory):
    """A folder, and the origin from which it is served: another site than the lab's 127.0.0.1."""
    folder = tmp_path_factory.mktemp("slides")
    handler = partial(SimpleHTTPRequestHandler, directory=folder)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as web:
        threading.Thread(target=web.serve_forever, daemon=True).start()
        yield folder, f"http://localhost:{web.server_port}"
        web.shutdown()


def assert_refused(reader, url):
    with reader.page.expect_console_message(lambda message: "frame-ancestors" in message.text):
        reader.page.goto(url)
    assert reader.page.frame_locator("iframe").locator(".masthead").count() == 0


def test_without_embed_no_slide_may_frame_a_page(lab, reader, slides):
    folder, origin = slides
    (folder / "talk.html").write_text(slide(lab.url))
    assert_refused(reader, f"{origin}/talk.html")
    assert_refused(reader, (folder / "talk.html").as_uri())


def test_a_named_origin_may_frame_a_page_and_no_other(options, reader, slides):
    folder, origin = slides
    with launch(*options, "--embed", "https://*.example.org", origin) as lab:
        (folder / "talk.html").write_text(slide(lab.url))
        assert_refused(reader, f"{origin.replace('localhost', '127.0.0.1')}/talk.html")

        reader.page.goto(f"{origin}/talk.html")
        frame = reader.page.frame_locator("iframe")
        frame.locator(".noUi-handle").press("ArrowRight")
        frame.get_by_text("at 1", exact=True).wait_for()
        kernel = psutil.Process(facts(frame.locator("body").inner_text())["pid"])
        assert frame.locator("body").evaluate("document.cookie") == ""  # as in any frame of another site
        reader.page.goto("about:blank")
        until(lambda: not alive(kernel))  # a refusal for want of a cookie would be in the log
        assert lab.output == f"The lab is at {lab.url}\nPress Ctrl-C to stop.\n"


def test_a_slide_opened_from_a_file_shows_a_live_plot(reader, tmp_path):
    with browser.serve("/", "--embed") as server:
        (tmp_path / "talk.html").write_text(slide(server.url("00_lab", "only=tradeoff")))
        reader.page.goto((tmp_path / "talk.html").as_uri())
        plot = reader.page.frame_locator("iframe").locator(".sl-alone")
        caption = plot.locator(".sl-caption:not(:empty)")
        before = caption.inner_text()
        plot.locator(".control-n input[type=range]").press("End")
        caption.filter(has_not_text=before).wait_for()
        assert reader.faults == []


def test_the_server_runs_on_an_imitation_of_windows(options, reader):
    command = subsetlab_after("from tests.server import windows; windows.imitate()")
    with launch(*options, command=command, env={"PYTHONPATH": browser.NOTEBOOKS.parent}) as lab:
        types = {}
        reader.page.on("response", lambda r: types.update({r.url: r.headers.get("content-type")}))
        kernel = visit(reader, lab.url)
        step(reader, 1)
        assert {kind for url, kind in types.items() if ".js" in url} == {"text/javascript; charset=utf-8"}
        assert {kind for url, kind in types.items() if ".css" in url} == {"text/css; charset=utf-8"}
        assert kernel.parent() == lab.process
        lab.process.send_signal(signal.SIGINT)
        assert lab.process.wait(60) == 0
        assert lab.output == f"The lab is at {lab.url}\nPress Ctrl-C to stop.\nStopped.\n"
        assert not alive(kernel)
