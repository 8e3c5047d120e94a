"""`subsetlab`: serve the pages with Voila."""

import argparse
import math
import os
import re
import signal
import sys
from importlib.util import find_spec
from pathlib import Path
from urllib.parse import urlsplit

from subsetlab.server import FRONT_PAGE, IDLE_MINUTES, NOTEBOOKS, ONE_THREAD, use_own_template

_USUAL_PORT = 8866  # Voila's
# On Windows an event loop can watch 512 sockets, and a page holds up to about 15.
_USUAL_MAX_PAGES = 30 if sys.platform == "win32" else 500
_CAN_FORK = sys.platform == "linux"  # the system libraries of macOS do not survive a fork
_ORIGIN = re.compile(r"https?://(\*\.)?[a-z0-9-]+(\.[a-z0-9-]+)*(:\d+)?/?", re.ASCII | re.IGNORECASE)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--port", type=int, help=f"default: the first free one from {_USUAL_PORT}")
    add("--no-browser", action="store_true", help="only print the address")
    add("--ip", default="127.0.0.1", help="where to listen (default: %(default)s, this machine only)")
    add("--base-url", default="/", metavar="PREFIX", help="serve under a prefix, such as /course/")
    add("--notebooks", type=Path, default=NOTEBOOKS, metavar="DIR", help="serve your edited copies")
    add(
        "--idle-minutes",
        type=float,
        default=IDLE_MINUTES,
        metavar="M",
        help="stop a page left alone (default: %(default)s)",
    )
    add(
        "--max-pages",
        type=int,
        default=_USUAL_MAX_PAGES,
        metavar="N",
        help="most pages open at once (default: %(default)s)",
    )
    add(
        "--embed",
        nargs="*",
        metavar="ORIGIN",
        help="let slides show the pages in a frame; any origin, and files too, if none is named",
    )
    add("--hub", action="store_true", help="take the address and the login from JupyterHub")


def run(options: argparse.Namespace) -> None:
    import logging

    from subsetlab.server import network

    _check(options)
    if options.hub:
        _follow_hub(options)
    base_url = re.sub("/+", "/", f"/{options.base_url}/")
    sockets = network.listen(options.ip, options.port, _USUAL_PORT)

    use_own_template()
    os.environ.update(ONE_THREAD, PYTHONSAFEPATH="1")
    # Forking pays only when readers share a server.
    shared = not options.hub or "JUPYTERHUB_SERVICE_NAME" in os.environ
    fork = _CAN_FORK and shared
    if fork:
        _start_fork_server()

    from subsetlab.server.app import PageServer

    logging.basicConfig(level=logging.ERROR, format="subsetlab: %(message)s")
    idle_seconds = math.ceil(60 * options.idle_minutes)
    server = PageServer(options.notebooks, base_url, idle_seconds, options.max_pages, fork, options.embed)
    if options.hub:
        server.identity_provider_class = "subsetlab.server.hub.HubLogin"
    url = network.address(sockets[0], base_url)
    server.serve(sockets, on_ready=lambda: network.announce("The lab", url, not options.no_browser))
    print("Stopped.")


def _check(options: argparse.Namespace) -> None:
    if not options.ip:
        raise ValueError("--ip must be an address of this machine, got ''.")
    if not re.fullmatch(r"[\w/.~@%-]*", options.base_url, re.ASCII):
        raise ValueError(f"--base-url must be a path such as /course/, got {options.base_url!r}.")
    if not (options.notebooks / FRONT_PAGE).is_file():
        raise ValueError(f"--notebooks must be a folder that holds {FRONT_PAGE}, got '{options.notebooks}'.")
    if not 0 < options.idle_minutes < math.inf:
        raise ValueError(f"--idle-minutes must be a positive number, got {options.idle_minutes:g}.")
    if options.max_pages < 1:
        raise ValueError(f"--max-pages must be at least 1, got {options.max_pages}.")
    for origin in options.embed or []:
        if not _ORIGIN.fullmatch(origin):
            raise ValueError(
                f"--embed takes origins such as https://slides.example.org, got {origin!r}. "
                "For a slide that is opened from a file, name none."
            )


def _follow_hub(options: argparse.Namespace) -> None:
    """Listen where the JupyterHub that started this command expects it."""
    if "JUPYTERHUB_SERVICE_URL" not in os.environ:
        raise ValueError("--hub is for a server that JupyterHub starts, and no hub started this one.")
    if not find_spec("jupyterhub"):
        raise ValueError("--hub needs the package jupyterhub, which the extra `hub` installs.")
    url = urlsplit(os.environ["JUPYTERHUB_SERVICE_URL"])
    options.ip = url.hostname or ""
    options.port = url.port
    options.no_browser = True
    options.base_url = os.environ["JUPYTERHUB_SERVICE_PREFIX"]


def _start_fork_server() -> None:
    """Start it now, so that it imports its libraries while this process imports Voila."""
    from multiprocessing import forkserver

    forkserver.set_forkserver_preload(["subsetlab.server._preload"])
    usual = signal.signal(signal.SIGINT, signal.SIG_IGN)  # inherited, so that Ctrl-C cannot break an import
    forkserver.ensure_running()
    signal.signal(signal.SIGINT, usual)
