"""The files that a page loads."""

import re
from pathlib import Path

from tests.server.probes import step, visit
from tests.serving import alive, until


def test_a_visit_is_local_cached_and_quiet_and_gives_its_kernel_back(lab, reader):
    responses, before = [], lab.output
    reader.page.on("response", lambda response: responses.append(response))
    kernel = visit(reader, f"{lab.url}?template=missing&theme=%3Cdark%3E")
    step(reader, 1)
    assert reader.page.locator(".masthead").is_visible()
    assert reader.faults == []
    files = [response for response in responses if not re.search(r"\?|/api/", response.url)]
    assert all(url.startswith(lab.url) for url in reader.requests)
    assert [f.url for f in files if not f.ok or "max-age" not in f.headers.get("cache-control", "")] == []
    assert {"plotly.min.js", "SourceSansPro-Regular.otf", "voila.js"} <= {Path(f.url).name for f in files}
    assert not any("jupyterlab-plotly" in url for url in reader.requests)

    assert reader.leave() == 204
    until(lambda: not alive(kernel))
    assert lab.output == before
