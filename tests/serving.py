"""The `subsetlab` command as a user runs it, with its output and its processes in view."""

import http.client
import os
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.parse import urlsplit

import psutil

from tests.browser import PATIENCE

COMMAND = (sys.executable, "-m", "subsetlab")


def until(condition):
    """Wait for a condition and return its value."""
    deadline = time.monotonic() + PATIENCE / 1000
    while True:
        value = condition()
        if value:
            return value
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.1)


def alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def fetch(url, method="GET", body=None):
    """Status, headers and text of one request, sent as written and with no redirect followed."""
    host = urlsplit(url).netloc
    connection = http.client.HTTPConnection(host, timeout=PATIENCE / 1000)
    try:
        connection.request(method, url.partition(host)[2], body)
        response = connection.getresponse()
        return response.status, response.headers, response.read().decode(errors="replace")
    finally:
        connection.close()


class Command:
    def __init__(self, process, log):
        self.process = process
        self._log = log

    @property
    def output(self):
        return self._log.read_text("utf-8", errors="replace")

    @property
    def url(self):
        """The address that the command printed."""
        until(lambda: "Ctrl-C" in self.output or self.process.poll() is not None)
        assert " is at " in self.output, self.output
        return self.output.split(" is at ")[1].split()[0]

    def descendants(self):
        return self.process.children(recursive=True)


@contextmanager
def launch(*arguments, command=COMMAND, env=None, cwd=None):
    """A command in a process group of its own, as in a terminal. A None in `env` unsets a variable."""
    env = {name: str(value) for name, value in (os.environ | (env or {})).items() if value is not None}
    with tempfile.TemporaryDirectory() as scratch, open(Path(scratch, "log"), "wb") as log:
        process = psutil.Popen(
            [*map(str, command), *map(str, arguments)],
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
            env=env,
            cwd=cwd or scratch,
            start_new_session=True,
        )
        try:
            yield Command(process, Path(log.name))
        finally:
            with suppress(psutil.NoSuchProcess):
                process.terminate()
            try:
                process.wait(30)
            except psutil.TimeoutExpired:
                for stuck in [*process.children(recursive=True), process]:
                    with suppress(psutil.NoSuchProcess):
                        stuck.kill()


def other_kernelspec(folder):
    """The environment of a user whose `python3` kernel is some other program."""
    spec = folder / "jupyter" / "kernels" / "python3"
    spec.mkdir(parents=True)
    (spec / "kernel.json").write_text('{"argv": ["false"], "display_name": "Other", "language": "python"}')
    return {"JUPYTER_PATH": folder / "jupyter"}
