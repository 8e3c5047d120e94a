"""One kernel for each open page: how it is started, and when it is taken back."""

import asyncio
import logging
import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from datetime import UTC, datetime
from typing import Any

from jupyter_client.kernelspec import KernelSpec, KernelSpecManager
from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager
from tornado.web import HTTPError
from tornado.websocket import WebSocketHandler
from traitlets import Bool, Int, default
from traitlets.config import Config

from subsetlab.server import kernel
from subsetlab.server.forking import ForkingProvisioner

LOADING = 300
"""Seconds that a page has to connect to its kernel: a whole class may be loading over one network."""

CLOSED = 60
"""Seconds that a page has to connect again, before it counts as closed."""

STARTED: ContextVar[str] = ContextVar("STARTED", default="")
"""The id of the kernel that the present request started, which Voila keeps to itself."""

_MOST_FILES = 65535  # at about 15 a page, more than one process can render
_LONGEST_SOCKET_FOLDER = 50  # the whole path of a Unix socket must fit in 103 bytes


@contextmanager
def socket_folder(config: Config) -> Iterator[str]:
    """A private folder for the kernels' sockets: kernels that start at once would race for TCP ports."""
    with tempfile.TemporaryDirectory(prefix="subsetlab-", ignore_cleanup_errors=True) as folder:
        if sys.platform != "win32" and len(os.fsencode(folder)) <= _LONGEST_SOCKET_FOLDER:
            config.KernelManager.transport = "ipc"
        yield folder


def _allow_many_open_files() -> None:
    """Raise this process's limit as far as the system allows. Windows has no such limit, nor the module."""
    with suppress(ImportError, ValueError, OSError):
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        allowed = hard if 0 <= hard < _MOST_FILES else _MOST_FILES
        resource.setrlimit(resource.RLIMIT_NOFILE, (max(soft, allowed), hard))


class OwnPython(KernelSpecManager):
    """Knows one kernel, this very Python, whatever kernelspecs the user has installed."""

    @default("kernel_dirs")
    def _no_kernel_dirs(self) -> list[str]:
        return []


class PagePython(OwnPython):
    """This very Python, running the light kernel."""

    def get_kernel_spec(self, kernel_name: str) -> KernelSpec:
        command = [sys.executable, "-m", kernel.__name__, "-f", "{connection_file}"]
        return KernelSpec(argv=command, display_name="Python", language="python")


class PageKernels(AsyncMappingKernelManager):
    """Ends a kernel whose page has gone, or has been left alone for `cull_idle_timeout` seconds."""

    fork = Bool(config=True)
    max_pages = Int(config=True)

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.sockets: dict[str, list[WebSocketHandler]] = {}  # of each kernel that has ever had one
        # The usual limits, about 1,000 of each, are used up by a large class.
        self.context.MAX_SOCKETS = self.context.SOCKET_LIMIT
        _allow_many_open_files()

    def pre_start_kernel(self, kernel_name: str | None, kwargs: Any) -> Any:
        if len({*self.list_kernel_ids(), *self._changing()}) >= self.max_pages:
            raise HTTPError(503)
        manager, name, kernel_id = super().pre_start_kernel(kernel_name, kwargs)
        manager.autorestart = False  # a new kernel would not hold the page's widgets
        if self.fork:
            manager.provisioner = ForkingProvisioner(
                kernel_id=kernel_id, kernel_spec=manager.kernel_spec, parent=manager
            )
        STARTED.set(kernel_id)
        return manager, name, kernel_id

    def notify_disconnect(self, kernel_id: str) -> None:
        super().notify_disconnect(kernel_id)
        manager = self._running(kernel_id)
        if manager:  # the time that a page has to connect again starts here
            manager.last_activity = datetime.now(UTC)

    async def cull_kernel_if_idle(self, kernel_id: str) -> None:
        manager = self._running(kernel_id)
        if not manager:
            return
        idle = datetime.now(UTC) - manager.last_activity
        if not await manager.is_alive():
            logging.getLogger("subsetlab").error(
                "The kernel of a page died. Reloading the page starts another."
            )
        elif idle.total_seconds() < self._patience(kernel_id):
            return
        await self.shutdown_kernel(kernel_id)

    async def shutdown_kernel(self, kernel_id: str, now: bool = True, restart: bool = False) -> None:  # type: ignore[override]
        """Kill the kernel, which has nothing to save, and hang up so that its page can say so."""
        manager = self._running(kernel_id)
        if manager:
            manager.shutting_down = True
            await manager.provisioner.kill()  # or it is interrupted first, and may print a traceback
            await super().shutdown_kernel(kernel_id, now=True)
            for socket in self.sockets.pop(kernel_id, []):
                socket.close()

    async def close(self) -> None:
        """Start no more kernels, and end all, those that are starting included."""
        self.max_pages = 0
        await asyncio.gather(*self._changing().values(), return_exceptions=True)
        await asyncio.gather(*map(self.shutdown_kernel, self.list_kernel_ids()))

    def _changing(self) -> dict[str, Any]:
        """The task of each kernel that is starting or ending. Jupyter also keeps those that failed."""
        return {kernel_id: task for kernel_id, task in self._pending_kernels.items() if not task.done()}

    def _running(self, kernel_id: str) -> Any:
        """The kernel's manager, or None if the kernel is starting, ending or gone."""
        manager: Any = self.get_kernel(kernel_id) if kernel_id in self else None
        started = manager and manager.trait_has_value("last_activity")
        return manager if started and not manager.shutting_down else None

    def _patience(self, kernel_id: str) -> float:
        """The seconds for which a kernel may be idle: its page is loading, open or closed."""
        if kernel_id not in self.sockets:
            return LOADING
        return self.cull_idle_timeout if self.sockets[kernel_id] else CLOSED
