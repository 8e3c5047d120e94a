"""The files that a page loads."""

import asyncio
import gzip
import re
from concurrent.futures import ThreadPoolExecutor
from importlib.resources import files
from pathlib import Path
from unittest.mock import Mock
from urllib.error import HTTPError
from urllib.request import Request, urlopen

from tornado.httpclient import AsyncHTTPClient
from tornado.httpserver import HTTPServer
from tornado.netutil import bind_sockets
from tornado.web import Application

from subsetlab.server import assets
from tests.server.probes import step, visit
from tests.serving import alive, until


def test_a_visit_is_local_cached_and_quiet_and_gives_its_kernel_back(lab, reader):
    responses, before = [], lab.output
    reader.page.on("response", lambda response: responses.append(response))
    kernel = visit(reader, f"{lab.url}?template=missing&theme=%3Cdark%3E")
    step(reader, 1)
    assert reader.page.locator(".masthead").is_visible()
    assert reader.faults == []
    loaded = [response for response in responses if not re.search(r"\?|/api/", response.url)]
    assert all(url.startswith(lab.url) for url in reader.requests)
    assert [f.url for f in loaded if not f.ok or "max-age" not in f.headers.get("cache-control", "")] == []
    assert {"plotly.min.js", "SourceSansPro-Regular.otf", "whole.voila.js"} <= {
        Path(f.url).name for f in loaded
    }
    assert not any("jupyterlab-plotly" in url for url in reader.requests)

    assert reader.leave() == 204
    until(lambda: not alive(kernel))
    assert lab.output == before


def get(lab, path, **headers):
    request = Request(
        lab.url + path, headers={name.replace("_", "-"): text for name, text in headers.items()}
    )
    try:
        with urlopen(request) as response:
            return response.status, response.headers, response.read()
    except HTTPError as refusal:
        return refusal.code, refusal.headers, b""


def test_a_file_comes_compressed_to_whoever_accepts_that_and_is_not_sent_twice(lab):
    original = (files("font_source_sans_pro") / "files" / "SourceSansPro-Regular.otf").read_bytes()
    path = "subsetlab/assets/SourceSansPro-Regular.otf"
    _, headers, packed = get(lab, path, Accept_Encoding="gzip, br")
    assert (headers["Content-Encoding"], headers["Vary"]) == ("gzip", "Accept-Encoding")
    assert gzip.decompress(packed) == original
    assert len(packed) < len(original)
    assert get(lab, path)[2] == original
    assert get(lab, path, If_None_Match=headers["Etag"])[0] == 304


def test_plotly_is_sent_whole_with_only_its_outermost_function_rewritten(lab):
    original = (files("plotly") / "package_data" / "plotly.min.js").read_bytes().splitlines()
    sent = get(lab, "subsetlab/assets/plotly.min.js")[2].splitlines()
    changed = [new[-14:] for old, new in zip(original, sent, strict=True) if old != new]
    assert changed == [b"(function () {", b"})));"]


def test_a_page_without_formulas_takes_all_that_it_needs_of_voila_in_one_script(lab, reader):
    visit(reader, lab.url)
    step(reader, 1)
    names = [url.rpartition("/")[2] for url in reader.requests]
    assert [name for name in names if name.endswith("voila.js")] == ["whole.voila.js"]


def test_readers_who_ask_at_once_share_one_compression_until_the_file_changes(tmp_path, monkeypatch):
    script = tmp_path / "a.js"
    compress = Mock(wraps=gzip.compress)
    monkeypatch.setattr(gzip, "compress", compress)

    async def read(times):
        (listening,) = bind_sockets(0, "127.0.0.1")
        server = HTTPServer(Application([("/(.*)", assets.Asset, {"files": {"a.js": script}})]))
        server.add_socket(listening)
        url = f"http://127.0.0.1:{listening.getsockname()[1]}/a.js"
        responses = await asyncio.gather(*(AsyncHTTPClient().fetch(url) for _ in range(times)))
        server.stop()
        return {response.body for response in responses}

    with ThreadPoolExecutor() as thread:  # Playwright may be using this thread's event loop
        for count, content in enumerate([b"first", b"the second"], start=1):
            script.write_bytes(content)
            assert thread.submit(asyncio.run, read(8)).result() == {content}
            assert compress.call_count == count
