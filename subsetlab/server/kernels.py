"""One kernel for each open page: how it is started, and when it is taken back."""

import logging
import sys
from datetime import UTC, datetime
from typing import Any

from jupyter_client.kernelspec import KernelSpec, KernelSpecManager
from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager
from tornado.websocket import WebSocketHandler
from traitlets import Bool, Dict, default

from subsetlab.server import kernel
from subsetlab.server.forking import ForkingProvisioner

LOADING = 300
"""Seconds that a page has to connect to its kernel: a whole class may be loading over one network."""

CLOSED = 60
"""Seconds that a page has to connect again, before it counts as closed."""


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

    fork = Bool(False, config=True)
    sockets: dict[str, list[WebSocketHandler]] = Dict()  # type: ignore[assignment]
    """The websockets of each kernel that has ever had one."""

    def pre_start_kernel(self, kernel_name: str | None, kwargs: Any) -> Any:
        manager, name, kernel_id = super().pre_start_kernel(kernel_name, kwargs)
        manager.autorestart = False  # a new kernel would not hold the page's widgets
        if self.fork:
            manager.provisioner = ForkingProvisioner(
                kernel_id=kernel_id, kernel_spec=manager.kernel_spec, parent=manager
            )
        return manager, name, kernel_id

    def notify_disconnect(self, kernel_id: str) -> None:
        super().notify_disconnect(kernel_id)
        if kernel_id in self:
            self.get_kernel(kernel_id).last_activity = datetime.now(UTC)  # type: ignore[attr-defined]

    async def cull_kernel_if_idle(self, kernel_id: str) -> None:
        manager: Any = self.get_kernel(kernel_id) if kernel_id in self else None
        if not hasattr(manager, "last_activity") or manager.shutting_down:
            return
        if not await manager.is_alive():
            logging.getLogger("subsetlab").error(
                "The kernel of a page died. Reloading the page starts another."
            )
        elif (datetime.now(UTC) - manager.last_activity).total_seconds() < self._patience(kernel_id):
            return
        await self.shutdown_kernel(kernel_id)

    def _patience(self, kernel_id: str) -> float:
        if kernel_id not in self.sockets:
            return LOADING
        return self.cull_idle_timeout if self.sockets[kernel_id] else CLOSED

    async def shutdown_kernel(self, kernel_id: str, now: bool = True, restart: bool = False) -> None:  # type: ignore[override]
        """Kill the kernel, which has nothing to save, and hang up so that its page can say so."""
        await super().shutdown_kernel(kernel_id, now=True)
        for socket in self.sockets.pop(kernel_id, []):
            socket.close()
