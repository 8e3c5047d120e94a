"""Finding a port, and telling the user the address."""

import errno
import socket
import sys
import threading
import webbrowser

from tornado.netutil import bind_sockets

LOOPBACK = "127.0.0.1"
_PORTS_TRIED = 50  # as many as Jupyter tries

_BACKLOG = 1024  # connections that may wait to be accepted: a class arrives at once


def listen(ip: str, port: int | None, usual_port: int) -> list[socket.socket]:
    """Sockets on `port`, or with None on the first free port from the usual one up."""
    if port is not None and not 0 <= port <= 65535:
        raise ValueError(f"--port must be from 0 to 65535, got {port}.")
    candidates = range(usual_port, usual_port + _PORTS_TRIED) if port is None else [port]
    for candidate in candidates:
        try:
            return bind_sockets(candidate, ip, backlog=_BACKLOG)
        except OSError as error:
            reserved = port is None and error.errno == errno.EACCES  # Windows reserves ranges of ports
            if error.errno != errno.EADDRINUSE and not reserved:
                raise OSError(f"cannot listen on {ip}, port {candidate}: {error.strerror}.") from None
    raise OSError(f"port {candidate} is in use. Choose another with --port, or 0 for any that is free.")


def address(listening: socket.socket, path: str) -> str:
    """Where a browser reaches `path` on a socket."""
    ip, port = listening.getsockname()[:2]
    if ip in ("0.0.0.0", "::"):
        host = socket.gethostname()
    elif ":" in ip:
        host = f"[{ip}]"
    else:
        host = ip
    return f"http://{host}:{port}{path}"


def announce(what: str, url: str, open_browser: bool) -> None:
    """Print the address and open it, without waiting for the browser."""
    print(f"{what} is at {url}\nPress Ctrl-C to stop.", flush=True)
    if open_browser:
        threading.Thread(target=_open, args=[url], daemon=True).start()


def _open(url: str) -> None:
    if not webbrowser.open(url):
        print("subsetlab: no browser could be opened. Go to the address yourself.", file=sys.stderr)
