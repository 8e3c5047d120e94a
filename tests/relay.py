"""A bad network on loopback: a relay between a browser and a server, which can drop, delay and cut."""

import queue
import re
import socket
import threading
import time
from contextlib import suppress
from urllib.parse import urlsplit

UP = "to the server"
DOWN = "to the browser"
_CHUNK = 16_384


class Relay:
    """Passes on each connection to `root`, the address of a server on loopback. Its own is `self.root`.

    Set `dropping` to the directions in which bytes vanish, `delay` to the seconds that they take, and
    `bits_per_second` to what each direction carries over all connections. `carried` and `dropped` count
    bytes. Unless `compressed`, a websocket may not compress, so that a lost message does not garble the next.
    """

    def __init__(self, root, bits_per_second=None, compressed=False):
        self.dropping = set()
        self.delay = 0
        self.bits_per_second = bits_per_second
        self.carried = {UP: 0, DOWN: 0}
        self.dropped = 0
        self._compressed = compressed
        self._free_at = {UP: 0, DOWN: 0}
        self._lock = threading.Lock()
        self._sockets = []
        self._server_port = urlsplit(root).port
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.root = root.replace(f":{self._server_port}", f":{self._listener.getsockname()[1]}", 1)
        _in_background(self._accept)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        _hang_up(self._listener)
        self._listener.close()
        self.cut()

    def url(self, name, query=""):
        return f"{self.root}voila/render/{name}.ipynb{'?' if query else ''}{query}"

    def cut(self):
        """End every open connection. New ones are accepted."""
        while self._sockets:
            end = self._sockets.pop()
            _hang_up(end)
            end.close()

    def mend(self):
        """Lose nothing more, and end the connections that lost something, as TCP would."""
        self.cut()
        self.dropping = set()

    def _accept(self):
        with suppress(OSError):
            while True:
                browser, _ = self._listener.accept()
                server = socket.create_connection(("127.0.0.1", self._server_port))
                for source, sink, direction in ((browser, server, UP), (server, browser, DOWN)):
                    source.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)
                    on_the_way = queue.SimpleQueue()
                    _in_background(self._read, source, on_the_way, direction)
                    _in_background(self._write, sink, on_the_way, direction)
                self._sockets += [browser, server]

    def _read(self, source, on_the_way, direction):
        with suppress(OSError):
            for chunk in iter(lambda: source.recv(_CHUNK), b""):
                if not self._compressed and chunk.startswith(b"GET "):
                    chunk = re.sub(rb"Sec-WebSocket-Extensions: .*\r\n", b"", chunk)
                if direction in self.dropping:
                    self.dropped += len(chunk)
                else:
                    on_the_way.put((time.monotonic() + self.delay, chunk))
        on_the_way.put(None)

    def _write(self, sink, on_the_way, direction):
        with suppress(OSError):
            for due, chunk in iter(on_the_way.get, None):
                _sleep_until(due)
                _sleep_until(self._take_turn(len(chunk), direction))
                sink.sendall(chunk)
        _hang_up(sink)

    def _take_turn(self, size, direction):
        """Count `size` bytes, and return the time by which the line has carried them."""
        seconds = 8 * size / self.bits_per_second if self.bits_per_second else 0
        with self._lock:
            self.carried[direction] += size
            self._free_at[direction] = max(self._free_at[direction], time.monotonic()) + seconds
            return self._free_at[direction]


def _in_background(job, *arguments):
    threading.Thread(target=job, args=arguments, daemon=True).start()


def _sleep_until(moment):
    time.sleep(max(0, moment - time.monotonic()))


def _hang_up(end):
    with suppress(OSError):
        end.shutdown(socket.SHUT_RDWR)
