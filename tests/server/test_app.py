"""The server as a whole: how it stops, who may frame it, and Windows by imitation."""

import os
import shutil
import signal
from contextlib import ExitStack, closing
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit

import psutil
import pytest

from tests.server.probes import loading, probe, subsetlab_after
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
