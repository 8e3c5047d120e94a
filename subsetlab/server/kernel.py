"""The process behind one page: an IPython kernel without what only a person at a prompt would use."""

import multiprocessing
import os
import sys
import threading
from collections.abc import Mapping, Sequence

# Seconds for which a busy thread keeps the others waiting. With Python's 0.005, the thread that sends
# messages would hold a finished figure back until the next ones were computed.
_SWITCH_INTERVAL = 0.0002


def leave_out_prompt_tools() -> None:
    """Make the debugger and the completer look absent, which ipykernel and IPython allow."""
    sys.modules.update(debugpy=None, jedi=None)  # type: ignore[call-overload]


def main(arguments: Sequence[str]) -> None:
    """Run a kernel with ipykernel's command-line arguments."""
    leave_out_prompt_tools()
    from ipykernel.kernelapp import IPKernelApp

    app = IPKernelApp.instance()
    app.initialize([*arguments, "--HistoryManager.enabled=False", "--log-level=ERROR"])
    if "ipywidgets" in sys.modules:  # imported before there was a kernel to register with
        sys.modules["ipywidgets"].register_comm_target()
    sys.setswitchinterval(_SWITCH_INTERVAL)
    app.start()


def forked_main(arguments: Sequence[str], environment: Mapping[str, str], folder: str) -> None:
    """Run a kernel in a fork, set up as a new process would be, and for no longer than the server."""
    import numpy.random

    numpy.random.seed()  # noqa: NPY002  (Python reseeds `random` in a fork, and NumPy does not)
    os.setsid()  # the server signals a kernel's whole group, and Ctrl-C is for the server alone
    multiprocessing.current_process().daemon = False  # a daemon may not start processes of its own
    os.chdir(folder)
    os.environ.update(environment)
    threading.Thread(target=_exit_with_server, daemon=True).start()
    main([*arguments, f"--IPKernelApp.parent_handle={os.getppid()}"])  # or it prints advice for a terminal


def _exit_with_server() -> None:
    server = multiprocessing.parent_process()
    if server:
        server.join()
        os._exit(1)


if __name__ == "__main__":
    main(sys.argv[1:])
