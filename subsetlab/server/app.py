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
from tornado.web import Application, StaticFileHandler
from traitlets.config import Config
from voila import __version__ as voila_version
from voila.app import Voila
from voila.configuration import VoilaConfiguration
from voila.paths import collect_static_paths
from voila.shutdown_kernel_handler import VoilaShutdownKernelHandler

from subsetlab.server import SHARE, VOILA_SETTINGS, assets, handlers, kernels

_KERNEL_ID = r"(?P<kernel_id>[0-9a-f-]{36})"
_CULL_INTERVAL = 2


class PageServer(Voila):
    """Serves the notebooks of `folder` under `base_url`. `fork` needs a running fork server."""

    def __init__(self, folder: Path, base_url: str, idle_seconds: int, max_pages: int, fork: bool) -> None:
        config = Config()
        config.VoilaConfiguration.update(
            VOILA_SETTINGS,
            template="subsetlab",
            kernel_spec_manager_class=kernels.PagePython,
            multi_kernel_manager_class=kernels.PageKernels,
            page_config_hook=_with_versioned_scripts,
        )
        config.VoilaExecutor.startup_timeout = kernels.LOADING
        config.PageKernels.update(
            fork=fork, max_pages=max_pages, cull_idle_timeout=idle_seconds, cull_interval=_CULL_INTERVAL
        )
        config.NotebookNotary.update(db_file=":memory:", secret=os.urandom(32))  # write nothing at home
        super().__init__(config=config, root_dir=str(folder), base_url=base_url, log_level=logging.ERROR)
        logging.getLogger("traitlets").addFilter(_is_news)  # where Voila's renderer logs
        self.voila_configuration = VoilaConfiguration(parent=self)
        self.setup_template_dirs()

    def init_handlers(self) -> list[Any]:
        """Every route of the server."""
        page = {
            "template_paths": self.template_paths,
            "config": self.config,
            "voila_configuration": self.voila_configuration,
        }
        extensions = {"path": self.labextensions_path}
        scripts = collect_static_paths(["voila"], "base", prune=True)[0]
        frame = SHARE / "voila" / "templates" / "subsetlab" / "static"
        routes = [
            ("/?", handlers.Root),
            ("/voila/render/([^/]+)", handlers.Page, page),
            (f"/api/kernels/{_KERNEL_ID}", KernelHandler),
            (f"/api/kernels/{_KERNEL_ID}/channels", handlers.Socket),
            (f"/voila/api/shutdown/{_KERNEL_ID}", VoilaShutdownKernelHandler),
            ("/voila/labextensions/(.*)", handlers.Extension, extensions),
            (r"/voila/static/(?:\d+\.\d+\.\w+/)?(.*)", assets.CachedFile, {"path": scripts}),
            ("/voila/templates/subsetlab/static/(.*)", StaticFileHandler, {"path": str(frame)}),
            *(self.identity_provider.get_handlers() if self.identity_provider.auth_enabled else []),
        ]
        prefix = re.escape(self.base_url.rstrip("/"))
        return [(prefix + pattern, *rest) for pattern, *rest in routes] + assets.routes(self.base_url)

    async def serve(self, sockets: list[socket.socket], on_ready: Callable[[], None]) -> None:
        """Answer on `sockets` until Ctrl-C, a request to terminate or a hang-up, then end every kernel."""
        stop, loop = asyncio.Event(), asyncio.get_running_loop()
        for name in ("SIGINT", "SIGTERM", "SIGHUP"):
            number = getattr(signal, name, None)
            if number and (name != "SIGHUP" or signal.getsignal(number) != signal.SIG_IGN):  # as under nohup
                signal.signal(number, lambda *_: loop.call_soon_threadsafe(stop.set))

        with kernels.socket_folder(self.config) as scratch:
            self.connection_dir = os.environ["IPYTHONDIR"] = scratch  # no start-up file of the user's runs
            settings = self.init_settings() | {"default_handler_class": handlers.NotFound}
            settings["static_immutable_cache"] = [f"{self.base_url}voila/labextensions/"]  # named by hash
            server = HTTPServer(Application(self.init_handlers(), **settings), xheaders=True)
            server.add_sockets(sockets)
            try:
                on_ready()
                await stop.wait()
            finally:
                server.stop()
                logging.disable()  # pages that are still loading fail now, as they should
                await self.kernel_manager.close()
                await _cancel_other_tasks()


async def _cancel_other_tasks() -> None:
    """Voila's renderer can outlive one cancellation, and `asyncio.run` would then wait for it."""
    while tasks := asyncio.all_tasks() - {asyncio.current_task()}:
        for task in tasks:
            task.cancel()
        await asyncio.wait(tasks, timeout=0.1)


def _is_news(record: logging.LogRecord) -> bool:
    """Voila logs a traceback for each cell after a kernel's death, which the kernel manager reports once."""
    return not str(record.exc_info[1] if record.exc_info else record.msg).startswith("Kernel died")


def _with_versioned_scripts(page_config: dict[str, Any], **_: Any) -> dict[str, Any]:
    """Voila's scripts keep their names from one release to the next, so the cache needs the version."""
    return page_config | {"fullStaticUrl": f"{page_config['fullStaticUrl']}/{voila_version}"}
