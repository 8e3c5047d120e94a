"""What answers a browser: the root address, a page, its websocket, and a plain word for the rest."""

import asyncio
import json
from html import escape
from http import HTTPStatus
from pathlib import Path
from typing import Any

from jupyter_server.services.kernels.websocket import KernelWebsocketHandler
from tornado.web import HTTPError, RequestHandler, authenticated
from voila.shutdown_kernel_handler import VoilaShutdownKernelHandler
from voila.tornado.handler import TornadoVoilaHandler
from voila.tornado.kernel_websocket_handler import VoilaKernelWebsocketHandler

from subsetlab.server import FRONT_PAGE
from subsetlab.server.kernels import LOADING, STARTED

_EXPLANATIONS = {
    404: "There is no page at this address.",
    503: "Too many pages are open on this server. Close any that you do not need, and try again in a minute.",
}
_ERROR_PAGE = """<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title} · subsetlab</title>
<body style="max-width: 34rem; margin: 20vh auto; padding: 0 1rem; font: 1.15rem/1.5 Georgia, serif">
<h1>{title}</h1>
<p>{explanation}</p>
<p><a href="{root}">Go to the lab</a></p>
"""


class _PlainErrors(RequestHandler):
    def write_error(self, status_code: int, **_: Any) -> None:
        explanation = _EXPLANATIONS.get(status_code, "This page could not be served.")
        title = HTTPStatus(status_code).phrase
        root = escape(self.settings["base_url"])
        self.finish(_ERROR_PAGE.format(title=title, explanation=explanation, root=root))


class NotFound(_PlainErrors):
    """Any address that no route names."""

    def prepare(self) -> None:
        raise HTTPError(404)


class Root(RequestHandler):
    """Leads to the front page, with the query as it was written."""

    def get(self) -> None:
        front_page = f"{self.settings['base_url']}voila/render/{FRONT_PAGE}"
        query = self.request.query
        self.redirect(f"{front_page}?{query}" if query else front_page)

    head = get


class Page(_PlainErrors, TornadoVoilaHandler):
    """Runs a notebook of the folder in a new kernel."""

    _abandoned = False

    @authenticated
    async def get(self, name: str) -> None:
        notebooks = Path(self.contents_manager.root_dir).glob("[!.]*.ipynb")
        if name not in {notebook.name for notebook in notebooks}:
            raise HTTPError(404)
        async with asyncio.timeout(LOADING):  # after a fault in the template Voila would wait for ever
            await super().get(name)  # type: ignore[misc]
        kernels = self.settings["kernel_manager"]
        kernel_id = STARTED.get()
        if self._abandoned:
            await kernels.shutdown_kernel(kernel_id)
        else:
            await kernels.cull_kernel_if_idle(kernel_id)  # a dead one goes before the page can wait for it

    def on_connection_close(self) -> None:
        self._abandoned = True


class Shutdown(VoilaShutdownKernelHandler):
    """Takes back the kernel of a page that closes."""

    def check_xsrf_cookie(self) -> None:
        """A page in another site's frame has no cookies. The kernel's random id is as good a secret."""


class Socket(_PlainErrors, VoilaKernelWebsocketHandler):
    """Voila's websocket, which passes on widget messages and no code, known to the kernel manager."""

    async def open(self, kernel_id: str) -> None:  # type: ignore[override]
        self.settings["kernel_manager"].sockets.setdefault(kernel_id, []).append(self)
        await super().open(kernel_id)

    def write_message(self, message: Any, binary: bool = False) -> Any:
        """Send on a kernel's message, unless it shows the notebook's source.

        Voila does that for Jupyter's present protocol. Behind some proxies a socket speaks the older one,
        whose binary frames Voila would misread in a loop that never ends.
        """
        if self.selected_subprotocol:
            return super().write_message(message, binary)
        if not binary and json.loads(message)["header"]["msg_type"] == "execute_input":
            return None
        return KernelWebsocketHandler.write_message(self, message, binary)

    def on_close(self) -> None:
        sockets = self.settings["kernel_manager"].sockets.get(self.kernel_id, [])
        if self in sockets:
            sockets.remove(self)
        super().on_close()
