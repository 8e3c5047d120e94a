"""A plain file server on loopback, and a reader who waits for Python, for the tests and the benchmarks."""

import gzip
import os
import subprocess
import sys
import threading
import time
from contextlib import contextmanager
from functools import cache, partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import urlsplit

from tests import browser

PREFIX = "/a%20teacher/course/"
RUNTIME = Path(os.environ.get("SUBSETLAB_PYODIDE", Path(__file__).parents[2] / ".pyodide"))
HOW_TO_GET_PYODIDE = f"There is no Pyodide in {RUNTIME}. `make test-site` assembles it."


def command(*arguments):
    """Run `subsetlab` to its end."""
    words = [sys.executable, "-m", "subsetlab", *map(str, arguments)]
    return subprocess.run(words, capture_output=True, text=True)


def succeed(*arguments):
    result = command(*arguments)
    assert result.returncode == 0, result.stderr
    return result


class Host(ThreadingHTTPServer):
    """Serves a folder under a prefix. `log` holds the method, the path and the bytes sent of each request."""

    daemon_threads = True

    def __init__(self, folder, like_github):
        super().__init__(("127.0.0.1", 0), partial(_Files, directory=folder))
        self.root = f"http://127.0.0.1:{self.server_port}{PREFIX}"
        self.like_github = like_github
        self.log = []
        self.sent = []  # the time and the bytes of each answer
        self.withheld = ()  # the ends of names that are not found
        self.gate = threading.Event()  # while it is clear, Python itself is not delivered
        self.gate.set()

    def url(self, name, query=""):
        return f"{self.root}{name}.html{'?' if query else ''}{query}"

    def handle_error(self, request, client_address):
        if not isinstance(sys.exception(), ConnectionError):  # a reader may leave at any time
            super().handle_error(request, client_address)


@cache
def _compressed(path):
    return gzip.compress(path.read_bytes(), 6)


class _Files(SimpleHTTPRequestHandler):
    """Like GitHub Pages it compresses, and lets a file be kept. Or it does neither, and knows few types."""

    def do_GET(self):
        address = urlsplit(self.path).path
        if address.endswith(".wasm"):
            self.server.gate.wait()
        path = Path(self.translate_path(address.removeprefix(PREFIX)))
        path = path / "index.html" if path.is_dir() else path
        if not address.startswith(PREFIX) or not path.is_file() or address.endswith(self.server.withheld):
            self.server.log.append((self.command, address, None))
            return self.send_error(404)

        self.send_response(200)
        self.send_header("Access-Control-Allow-Origin", "*")
        is_known = self.server.like_github or path.suffix not in (".mjs", ".wasm")
        kind = "application/wasm" if path.suffix == ".wasm" else self.guess_type(path)
        self.send_header("Content-Type", kind if is_known else "application/octet-stream")
        content = path.read_bytes()
        if self.server.like_github:
            self.send_header("Cache-Control", "max-age=600")
            if path.suffix not in (".zip", ".whl", ".woff"):
                self.send_header("Content-Encoding", "gzip")
                content = _compressed(path)
        self.send_header("Content-Length", str(len(content)))
        self.end_headers()
        self.server.log.append((self.command, address, len(content)))
        if self.command == "GET":
            self.server.sent.append((time.time(), len(content)))
            self.wfile.write(content)

    do_HEAD = do_POST = do_GET

    def log_message(self, *_):
        pass


@contextmanager
def hosted(folder, like_github=False):
    with Host(folder, like_github) as host:
        threading.Thread(target=host.serve_forever, daemon=True).start()
        try:
            yield host
        finally:
            host.gate.set()
            host.shutdown()


class Reader(browser.Reader):
    def drawn(self, url):
        """Open a page, and wait for its stored figures alone."""
        self.page.goto(url)
        self.page.wait_for_selector("body:not(.loading)", state="attached")
        self.page.wait_for_function("!document.querySelector('.sl-plot:not([hidden])[data-busy=true]')")
        return self

    def rest(self):
        """Wait also until Python has started, or has given up."""
        self.page.wait_for_selector(
            "html:not([data-python=starting], .sl-stale, .sl-behind) body:not(.loading)", state="attached"
        )
        return super().rest()

    @property
    def python(self):
        return self.page.locator("html").get_attribute("data-python")

    @property
    def bar(self):
        return self.page.locator("#python").inner_text() if self.page.is_visible("#python") else ""
