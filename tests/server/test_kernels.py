"""One kernel for each page: how it starts, and when it is taken back."""

import asyncio
import re
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from http.client import HTTPConnection
from operator import itemgetter
from urllib.parse import urlsplit

import psutil
import pytest

from tests.server.probes import (
    MOST_FILES,
    WEBSOCKET,
    facts,
    probe,
    step,
    visit,
)
from tests.serving import alive, fetch, launch, until


def test_each_page_has_its_own_kernel_in_this_python_with_one_thread(lab):
    first, second = probe(lab, "n=5"), probe(lab, "n=6")
    assert first["pid"] != second["pid"]
    assert (first["query"], second["query"]) == ("n=5", "n=6")
    assert first["python"] == sys.executable
    assert set(first["threads"]) == {1}
    assert len({*first["random"], *second["random"]}) == 4


@pytest.mark.skipif(sys.platform != "linux", reason="reads the limits of another process")
def test_the_limit_on_open_files_is_raised_for_a_class(lab):
    probe(lab)
    assert lab.process.rlimit(psutil.RLIMIT_NOFILE) == (MOST_FILES, MOST_FILES)


def test_a_tab_that_vanishes_gives_its_kernel_back_and_an_open_one_keeps_it(lab, reader):
    kept = visit(reader, lab.url)
    staying, reader.page = reader.page, reader.context.new_page()
    reader.page.add_init_script("navigator.sendBeacon = () => false")  # as when a laptop is shut
    lost = visit(reader, lab.url)
    reader.page.close()
    reader.page = staying
    until(lambda: not alive(lost))
    step(reader, 1)
    assert alive(kept)
    assert reader.page.locator("#stopped").is_hidden()


def test_a_kernel_that_is_still_starting_is_not_culled():
    from jupyter_server.services.kernels.kernelmanager import ServerKernelManager

    from subsetlab.server.kernels import PageKernels

    kernels = PageKernels()
    kernels._kernels["new"] = ServerKernelManager()  # listed, and with no activity yet
    with ThreadPoolExecutor() as thread:  # Playwright may be using this thread's event loop
        thread.submit(asyncio.run, kernels.cull_kernel_if_idle("new")).result()
    assert "new" in kernels


def test_a_full_server_says_so_until_an_idle_page_is_stopped(options):
    with launch(*options, "--idle-minutes=0.03", "--max-pages=1") as lab:
        url = f"{lab.url}voila/render/00_lab.ipynb"
        with ThreadPoolExecutor() as visitors:
            (served, _, page), (refused, _, text) = sorted(visitors.map(fetch, [url, url]), key=itemgetter(0))
        assert (served, refused, "Too many pages are open" in text) == (200, 503, True)

        kernel, kernel_id = psutil.Process(facts(page)["pid"]), re.search(r'"kernelId": "(.*?)"', page)[1]
        with closing(HTTPConnection(urlsplit(url).netloc)) as connection:  # the page stays open, untouched
            connection.request("GET", f"/api/kernels/{kernel_id}/channels", headers=WEBSOCKET)
            assert connection.getresponse().status == 101
            until(lambda: not alive(kernel))
        until(lambda: fetch(url)[0] == 200)
