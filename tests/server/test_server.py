"""The server, on small pages that tell about their own kernel."""

import asyncio
import html
import json
import os
import re
import resource
import shutil
import signal
import socket
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager
from http.client import HTTPConnection
from operator import itemgetter
from pathlib import Path
from urllib.parse import urlsplit

import psutil
import pytest

from subsetlab.cli import main
from tests.browser import write_pages
from tests.serving import alive, fetch, launch, other_kernelspec, until

PROBE = """# a comment of the notebook's source
import json, os, random, sys
import ipywidgets, numpy, scipy.linalg, threadpoolctl
from IPython.display import Pretty, display

threads = [pool["num_threads"] for pool in threadpoolctl.threadpool_info()]
facts = {"pid": os.getpid(), "python": sys.executable, "threads": threads}
facts |= {"random": [random.random(), numpy.random.random()]}
facts |= {"query": os.environ["QUERY_STRING"], "scratch": os.environ["IPYTHONDIR"]}
display(Pretty(f"FACTS {json.dumps(facts).encode().hex()}"))
slider, answer = ipywidgets.IntSlider(), ipywidgets.Label("at 0")
slider.observe(lambda change: setattr(answer, "value", f"at {change.new}"), "value")
ipywidgets.VBox([slider, answer])"""
SLOW = "import os, time; open(os.environ['QUERY_STRING'], 'w').write(str(os.getpid())); time.sleep(2)"
MOST_FILES = min(4096, resource.getrlimit(resource.RLIMIT_NOFILE)[1] % 2**63)
PAGES = {"00_lab": PROBE, "slow": SLOW, "raises": "1 / 0", "dies": "import os; os._exit(1)"}
WEBSOCKET = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "a",
}
DIED = "subsetlab: The kernel of a page died. Reloading the page starts another.\n"


def subsetlab_after(statement):
    """The command, run after a statement that changes one thing."""
    return sys.executable, "-c", f"import sys; from subsetlab.cli import main; {statement}; sys.exit(main())"


def facts(page):
    return json.loads(bytes.fromhex(re.search(r"FACTS (\w+)", page)[1]))


def visit(reader, url):
    """Open the probe in a browser and return its kernel's process."""
    reader.page.goto(url)
    reader.page.get_by_text("at 0", exact=True).wait_for()
    return psutil.Process(facts(reader.page.inner_text("body"))["pid"])


def step(reader, value):
    reader.page.locator(".noUi-handle").press("ArrowRight")
    reader.page.get_by_text(f"at {value}", exact=True).wait_for()


def probe(lab, query=""):
    return facts(fetch(f"{lab.url}voila/render/00_lab.ipynb?{query}")[2])


@contextmanager
def loading(lab, note):
    """The kernel of a page that is still being made. The visitor hangs up on the way out."""
    note.touch()
    address = urlsplit(lab.url)
    with closing(HTTPConnection(address.netloc)) as connection:
        connection.request("GET", f"{address.path}voila/render/slow.ipynb?{note}")
        yield psutil.Process(int(until(note.read_text)))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("server") / "pages"
    folder.mkdir()
    write_pages(folder, PAGES)
    for secret in (folder / "marks.png", folder / "marks.csv", folder.parent / "marks.csv"):
        secret.write_text("private marks")
    return folder


@pytest.fixture(scope="module")
def options(folder):
    return "--port=0", "--no-browser", f"--notebooks={folder}"


@pytest.fixture(scope="module")
def lab(folder, options):
    """A server under a prefix, for a user whose own settings all point the wrong way."""
    home = folder.parent
    env = other_kernelspec(home) | {"OPENBLAS_NUM_THREADS": 2, "OMP_NUM_THREADS": None}
    stale = home / "jupyter" / "voila" / "templates" / "subsetlab"
    stale.mkdir(parents=True)
    (stale / "index.html.j2").write_text("an older template")
    (home / "voila.json").write_text('{"VoilaConfiguration": {"template": "missing"}}')
    few_files = f"import resource; resource.setrlimit(resource.RLIMIT_NOFILE, {(64, MOST_FILES)})"
    command = subsetlab_after(f"{few_files}; from subsetlab.server import kernels; kernels.CLOSED = 2")
    with launch(*options, "--base-url=user/a.b", command=command, env=env, cwd=home) as running:
        assert running.url
        yield running


def test_the_root_leads_to_the_lab_with_the_query_as_written(lab):
    assert re.fullmatch(r"http://127\.0\.0\.1:\d+/user/a\.b/", lab.url)
    for root in (lab.url, lab.url.rstrip("/")):
        status, headers, _ = fetch(f"{root}?d=20&hide=s,B&x=%3Cb%3E&empty=")
        assert status == 302
        assert headers["Location"] == "/user/a.b/voila/render/00_lab.ipynb?d=20&hide=s,B&x=%3Cb%3E&empty="


def test_only_loopback_is_listened_on(lab):
    probe(lab)
    listening = [
        c for p in [lab.process, *lab.descendants()] for c in p.net_connections() if c.status == "LISTEN"
    ]
    assert {connection.laddr.ip for connection in listening} == {"127.0.0.1"}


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


def test_a_page_whose_kernel_dies_says_so_and_reloads(lab, reader):
    kernel = visit(reader, f"{lab.url}?n=7")
    before = len(lab.output)
    kernel.kill()
    reader.page.locator("#stopped").wait_for()
    assert lab.output[before:] == DIED
    with reader.page.expect_navigation():
        reader.page.locator("#stopped button").click()
    step(reader, 1)
    assert facts(reader.page.inner_text("body"))["query"] == "n=7"


def test_a_page_whose_kernel_dies_while_it_loads_says_so(lab, reader):
    before = len(lab.output)
    reader.page.goto(f"{lab.url}voila/render/dies.ipynb")
    reader.page.locator("#stopped").wait_for()
    assert until(lambda: lab.output[before:]) == DIED


@pytest.mark.skipif(sys.platform != "linux", reason="kernels are forked on Linux only")
def test_the_process_that_forks_kernels_is_replaced_if_it_dies(lab):
    kernel = psutil.Process(probe(lab)["pid"])
    parent = kernel.parent()
    assert parent in lab.descendants()
    parent.kill()
    until(lambda: not alive(kernel))
    assert psutil.Process(probe(lab)["pid"]).parent() in lab.descendants()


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


def test_the_browser_is_opened_on_the_address(folder, tmp_path):
    program = tmp_path / "browser"
    program.write_text(f'#!/bin/sh\necho "$1" > {tmp_path}/opened\n')
    program.chmod(0o755)
    (tmp_path / "opened").touch()
    with launch("--port=0", f"--notebooks={folder}", env={"BROWSER": program}) as lab:
        assert until((tmp_path / "opened").read_text).strip() == lab.url


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a browser")
def test_without_a_browser_it_says_so_and_serves(folder):
    nothing = dict.fromkeys(("BROWSER", "DISPLAY", "WAYLAND_DISPLAY", "TERM"))
    with launch("--port=0", f"--notebooks={folder}", env=nothing) as lab:
        until(lambda: "no browser could be opened" in lab.output)
        assert fetch(lab.url)[0] == 302


@pytest.fixture
def busy_port():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        yield taken.getsockname()[1]


def test_a_busy_port_is_refused_when_asked_for(busy_port, capsys, tmp_path):
    for arguments in ([f"--port={busy_port}"], ["lab", str(tmp_path), f"--port={busy_port}"]):
        assert main(arguments) == 2
        assert capsys.readouterr().err.startswith(f"subsetlab: port {busy_port} is in use. Choose another")


def test_a_busy_usual_port_is_passed_over(busy_port):
    from subsetlab.server import network

    (listening,) = network.listen("127.0.0.1", None, usual_port=busy_port)
    with listening:
        assert listening.getsockname()[1] > busy_port


@pytest.mark.parametrize(
    "argument",
    [
        "--port=70000",
        "--ip=",
        "--base-url=/a?b",
        "--notebooks=nowhere",
        "--idle-minutes=nan",
        "--max-pages=0",
        "--hub",
    ],
)
def test_a_wrong_option_is_one_line_that_names_it(argument, capsys, monkeypatch):
    monkeypatch.delenv("JUPYTERHUB_SERVICE_URL", raising=False)
    assert main([argument]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert line.startswith(f"subsetlab: {argument.split('=')[0]} ")
