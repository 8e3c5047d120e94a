"""The port, the address and the browser."""

import socket
import sys

import pytest

from subsetlab.cli import main
from tests.server.probes import probe
from tests.serving import fetch, launch, until


def test_only_loopback_is_listened_on(lab):
    probe(lab)
    listening = [
        c for p in [lab.process, *lab.descendants()] for c in p.net_connections() if c.status == "LISTEN"
    ]
    assert {connection.laddr.ip for connection in listening} == {"127.0.0.1"}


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
