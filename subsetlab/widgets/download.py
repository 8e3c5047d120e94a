"""Having the browser save a file. The widget's script must include `download.js`."""

import base64

import anywidget

# Files travel both ways as base64 text, and never as a widget's binary buffers. Behind PyPI's
# configurable-http-proxy a buffer from the browser is garbled, and one from the kernel hangs Voila.
# They travel in pieces, because Tornado closes the connection on a message above 10 MiB.
# Any size well below that would do.
PIECE_BYTES = 1_000_000


def download(widget: anywidget.AnyWidget, name: str, content: bytes) -> None:
    """Send a file to the widget's browser, which saves it once it holds every piece."""
    for start in range(0, len(content), PIECE_BYTES):
        piece = base64.b64encode(content[start : start + PIECE_BYTES]).decode("ascii")
        widget.send({"name": name, "size": len(content), "start": start, "piece": piece})
