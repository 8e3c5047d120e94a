"""Kernels forked from a process that has imported the libraries, and so sharing its time and memory.

Imports are most of what a reader costs. The standard library's fork server pays for them once.
"""

import asyncio
import multiprocessing
import os
from multiprocessing.process import BaseProcess
from typing import Any

from jupyter_client.provisioning import LocalProvisioner

from subsetlab.server import kernel


class _Child:
    """A multiprocessing process with as much of `subprocess.Popen` as a provisioner uses."""

    stdin = None
    stdout = None
    stderr = None

    def __init__(self, process: BaseProcess) -> None:
        self._process = process
        self.pid = process.pid
        self.kill = process.kill
        self.terminate = process.terminate

    def poll(self) -> int | None:
        return self._process.exitcode

    def wait(self) -> int | None:
        self._process.join()
        return self.poll()

    def send_signal(self, number: int) -> None:
        if self.pid and self.poll() is None:
            os.kill(self.pid, number)


class ForkingProvisioner(LocalProvisioner):
    """Launches `python -m subsetlab.server.kernel ARGUMENTS` by a fork."""

    async def launch_kernel(self, cmd: list[str], **kwargs: Any) -> Any:
        arguments = cmd[cmd.index(kernel.__name__) + 1 :]
        # Voila's names are members of an enum, and to unpickle one the kernel would import all of Voila.
        environment = {str(name): value for name, value in kwargs["env"].items()}
        process = multiprocessing.get_context("forkserver").Process(
            target=kernel.forked_main, args=(arguments, environment, kwargs["cwd"]), daemon=True
        )
        await asyncio.to_thread(process.start)  # the first one waits for the imports
        self.process: Any = _Child(process)
        self.pid = process.pid
        self.pgid = process.pid
        return self.connection_info
