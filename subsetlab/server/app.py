"""Voila's application, cut down to the routes that a page needs.

Voila's file tree, contents API and file downloads are left out, and no Voila configuration file is read.
"""

import asyncio
import logging
import os
import re
import signal
import socket
from collections.abc import Callable
from pathlib import Path
from typing import Any

from jupyter_server.services.kernels.handlers import KernelHandler
from tornado.httpserver import HTTPServer
from tornado.web import Application
from traitlets.config import Config
from voila.app import Voila
from voila.configuration import VoilaConfiguration

from subsetlab.server import VOILA_SETTINGS, assets, handlers, kernels

_KERNEL_ID = r"(?P<kernel_id>[0-9a-f-]{36})"
_CULL_INTERVAL = 2  # seconds between looks for kernels that are dead or idle
_SIGNAL_INTERVAL = 0.1  # seconds between looks for a signal, which on Windows does not wake the event loop
_FASTEST_COMPRESSION = {"compression_level": 1}  # messages differ for each reader, unlike the assets


class PageServer(Voila):
    """Serves the notebooks of `folder` under `base_url`.

    `fork` needs a running fork server. `embed` lists the other origins that may show a page in a frame:
    None allows no other, and an empty list allows all.
    """

    def __init__(
        self,
        folder: Path,
        base_url: str,
        idle_seconds: int,
        max_pages: int,
        fork: bool,
        embed: list[str] | None,
    ) -> None:
        config = Config()
        config.VoilaConfiguration.update(
            VOILA_SETTINGS,
            template="subsetlab",
            kernel_spec_manager_class=kernels.PagePython,
            multi_kernel_manager_class=kernels.PageKernels,
        )
        config.VoilaExecutor.startup_timeout = kernels.LOADING
        config.PageKernels.update(
            fork=fork, max_pages=max_pages, cull_idle_timeout=idle_seconds, cull_interval=_CULL_INTERVAL
        )
        config.NotebookNotary.update(db_file=":memory:", secret=os.urandom(32))  # write nothing at home
        super().__init__(config=config, root_dir=str(folder), base_url=base_url, log_level=logging.ERROR)
        logging.getLogger("traitlets").addFilter(_is_news)  # where Voila's renderer logs
        self.embed = embed
        self.voila_configuration = VoilaConfiguration(parent=self)
        self.setup_template_dirs()

    def init_settings(self) -> dict[str, Any]:
        """Voila's settings of the web application, and this server's own."""
        return super().init_settings() | {
            "default_handler_class": handlers.NotFound,
            "headers": {"Content-Security-Policy": _framing_policy(self.embed)},
            "websocket_compression_options": _FASTEST_COMPRESSION,
        }

    def init_handlers(self) -> list[Any]:
        """Every route of the server, but those of `assets`."""
        page = {
            "template_paths": self.template_paths,
            "config": self.config,
            "voila_configuration": self.voila_configuration,
        }
        routes = [
            ("/?", handlers.Root),
            ("/voila/render/([^/]+)", handlers.Page, page),
            (f"/api/kernels/{_KERNEL_ID}", KernelHandler),
            (f"/api/kernels/{_KERNEL_ID}/channels", handlers.Socket),
            (f"/voila/api/shutdown/{_KERNEL_ID}", handlers.Shutdown),
            ("/voila/templates/subsetlab/static/(.*)", assets.Asset, {"files": assets.template_files()}),
        ]
        if self.identity_provider.auth_enabled:
            routes += self.identity_provider.get_handlers()
        prefix = re.escape(self.base_url.rstrip("/"))
        return [(prefix + pattern, *rest) for pattern, *rest in routes]

    def serve(self, sockets: list[socket.socket], on_ready: Callable[[], None]) -> None:
        """Answer on `sockets` until Ctrl-C, a request to terminate or a hang-up, then end every kernel."""
        # The default loop of Windows cannot watch a socket, as Tornado and ZeroMQ need.
        with asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as runner:
            runner.run(self._serve(sockets, on_ready))

    async def _serve(self, sockets: list[socket.socket], on_ready: Callable[[], None]) -> None:
        received: list[int] = []
        for number in _stopping_signals():
            signal.signal(number, lambda number, _: received.append(number))

        with kernels.socket_folder(self.config) as scratch:
            self.connection_dir = scratch
            os.environ["IPYTHONDIR"] = scratch  # so that no start-up file of the user's runs
            settings = self.init_settings()
            application = Application(self.init_handlers(), **settings)
            assets.add_routes(application)
            server = HTTPServer(application, xheaders=True)
            server.add_sockets(sockets)
            try:
                on_ready()
                while not received:
                    await asyncio.sleep(_SIGNAL_INTERVAL)
            finally:
                server.stop()
                logging.disable()  # pages that are still loading fail now, as they should
                await self.kernel_manager.close()
                await _cancel_other_tasks()


def _framing_policy(embed: list[str] | None) -> str:
    """The Content-Security-Policy that says who may show a page in a frame."""
    if embed == []:
        return "base-uri 'self'"  # no word on frames: even `frame-ancestors *` would refuse a local file
    return " ".join(["frame-ancestors 'self'", *(embed or [])])


def _stopping_signals() -> list[int]:
    """The signals that stop the server, of those that this system has."""
    numbers: list[int] = [signal.SIGINT, signal.SIGTERM]
    if hasattr(signal, "SIGBREAK"):
        numbers.append(signal.SIGBREAK)
    if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # nohup ignores it
        numbers.append(signal.SIGHUP)
    return numbers


async def _cancel_other_tasks() -> None:
    """Voila's renderer can outlive one cancellation, and the runner would then wait for it."""
    while tasks := asyncio.all_tasks() - {asyncio.current_task()}:
        for task in tasks:
            task.cancel()
        await asyncio.wait(tasks, timeout=0.1)


def _is_news(record: logging.LogRecord) -> bool:
    """Voila logs a traceback for each cell after a kernel's death, which the kernel manager reports once."""
    cause = record.exc_info[1] if record.exc_info else record.msg
    return not str(cause).startswith("Kernel died")
