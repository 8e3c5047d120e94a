"""A real server and a real Chromium, for the tests and the benchmarks."""

import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

import nbformat

NOTEBOOKS = Path(__file__).parents[1] / "notebooks"
PAGES = sorted(path.stem for path in NOTEBOOKS.glob("*.ipynb"))
# Milliseconds. Only a failing test waits this long, so lower it while you mend one.
PATIENCE = int(os.environ.get("SUBSETLAB_PATIENCE", 90_000))

HOW_TO_GET_CHROMIUM = (
    "Chromium was not found. Install it (`apt install chromium`, or `playwright install chromium`), "
    "or set SUBSETLAB_CHROMIUM to a Chromium or Chrome program."
)

AT_REST = """() => document.querySelector('.sl-plot')
    && !document.querySelector('.output script, [data-pending=true], .sl-plot[data-busy=true]')
    && [...document.querySelectorAll('.output')].every((output) => output.textContent.trim())"""


def chromium_path(playwright):
    names = ("chromium", "chromium-browser", "google-chrome", playwright.chromium.executable_path)
    chosen = os.environ.get("SUBSETLAB_CHROMIUM")
    return next(filter(None, map(shutil.which, [chosen] if chosen else names)), None)


@contextmanager
def chromium():
    """A headless browser that can reach nothing but this machine. Raises LookupError if there is none."""
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        path = chromium_path(playwright)
        if not path:
            raise LookupError(HOW_TO_GET_CHROMIUM)
        offline = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost"
        browser = playwright.chromium.launch(executable_path=path, args=["--disable-gpu", offline])
        try:
            yield browser
        finally:
            browser.close()


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def running(command, port, **options):
    """A process that listens on `port`, stopped on the way out."""
    with tempfile.TemporaryFile("w+") as log:
        process = subprocess.Popen(command, stdout=log, stderr=log, start_new_session=True, **options)
        try:
            deadline = time.monotonic() + PATIENCE / 1000
            while not _listening(port):
                if process.poll() is not None or time.monotonic() > deadline:
                    log.seek(0)
                    raise RuntimeError(f"{command} did not start:\n{log.read()}")
                time.sleep(0.1)
            yield process
        finally:
            process.terminate()
            try:
                process.wait(30)
            except subprocess.TimeoutExpired:
                os.killpg(process.pid, signal.SIGKILL)


def _listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


class Server:
    def __init__(self, process, root):
        self.process, self.root = process, root

    def url(self, name, query=""):
        return f"{self.root}voila/render/{name}.ipynb{'?' if query else ''}{query}"


@contextmanager
def serve(base_url="/", *flags, **options):
    """The `subsetlab` command, serving on a free port."""
    port = free_port()
    command = [sys.executable, "-m", "subsetlab", "--no-browser", f"--port={port}", f"--base-url={base_url}"]
    with running([*command, *flags], port, **options) as process:
        yield Server(process, f"http://127.0.0.1:{port}{base_url}")


def write_pages(folder, pages):
    """Write a notebook of one cell for each name and its code."""
    for name, code in pages.items():
        notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code)])
        nbformat.write(notebook, Path(folder, f"{name}.ipynb"))


@contextmanager
def serve_stock(**pages):
    """Voila as it comes, serving notebooks of one cell each, given by name."""
    port = free_port()
    options = ["--no-browser", f"--port={port}", "--Voila.ip=127.0.0.1"]
    with tempfile.TemporaryDirectory() as folder:
        write_pages(folder, pages)
        with running([sys.executable, "-m", "voila", folder, *options], port) as process:
            yield Server(process, f"http://127.0.0.1:{port}/")


class Reader:
    """One tab, with what a reader does in it. `page` is Playwright's; `faults` collects script errors."""

    def __init__(self, browser, width=1400, height=900):
        self.context = browser.new_context(viewport={"width": width, "height": height})
        self.context.set_default_timeout(PATIENCE)
        self.page = self.context.new_page()
        self.faults, self.requests = [], []
        self.page.on("pageerror", lambda error: self.faults.append(str(error)))
        self.page.on("request", lambda request: self.requests.append(request.url))

    def open(self, url):
        self.page.goto(url)
        return self.rest()

    def rest(self):
        """Wait until the kernel has answered and every simulation has ended."""
        self.page.wait_for_function(f"() => document.querySelector('.failure') || ({AT_REST})()")
        assert self.page.locator(".failure, .sl-problem").all_inner_texts() == []
        assert self.faults == []
        return self

    def type(self, **values):
        """Type values into the boxes of sliders, in order."""
        for name, value in values.items():
            box = self.page.locator(f".control-{name} .sl-value").first
            box.fill(str(value))
            box.press("Enter")
        return self.rest()

    def press(self, name, key):
        self.page.locator(f".control-{name} input[type=range]").first.press(key)
        return self.rest()

    def click(self, label):
        self.page.get_by_role("button", name=label, exact=True).first.click()
        return self.rest()

    def unfold(self):
        for summary in self.page.locator("details.fold:not([open]) > summary").element_handles():
            summary.click()
        self.page.evaluate("scrollTo(0, 0)")
        return self.rest()

    def plot(self, name):
        """The card of the plot that a live function of this name draws."""
        return self.page.locator(f".sl-plot[data-name='{name}']")

    def traces(self, name):
        return self.plot(name).locator(".sl-graph").evaluate("g => JSON.parse(JSON.stringify(g.data))")

    def caption(self, name):
        return self.plot(name).locator(".sl-caption").inner_text()

    def resize(self, width, height):
        self.page.set_viewport_size({"width": width, "height": height})
        self.page.wait_for_function(
            """() => [...document.querySelectorAll('.sl-graph')]
            .filter((plot) => plot.checkVisibility())
            .every((plot) => Math.abs(plot._fullLayout.width - plot.clientWidth) < 3)"""
        )
        return self.rest()

    def value(self, name):
        return float(self.page.locator(f".control-{name} .sl-value").first.input_value().replace(",", ""))

    def plots(self):
        """The traces of each plot."""
        return self.page.eval_on_selector_all(
            ".sl-graph", "all => JSON.parse(JSON.stringify(all.map(g => g.data)))"
        )

    def captions(self):
        return self.page.locator(".sl-caption").all_inner_texts()

    def address(self):
        self.page.wait_for_timeout(200)  # the address is rewritten at most every 150 ms
        return dict(parse_qsl(urlsplit(self.page.evaluate("location.href")).query))

    def leave(self):
        """The status with which the server takes the page's kernel back."""
        with self.page.expect_response("**/voila/api/shutdown/*") as answer:
            self.page.evaluate("dispatchEvent(new Event('pagehide'))")
        return answer.value.status

    def close(self):
        self.page.goto("about:blank")  # leaving gives the kernel back
        self.context.close()
