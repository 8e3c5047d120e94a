"""Where `subsetlab reproduce` does its work: in processes on this machine, or on a Dask cluster."""

import logging
import os
import signal
import sys
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, CancelledError
from contextlib import contextmanager
from typing import TYPE_CHECKING

from subsetlab import __version__

if TYPE_CHECKING:
    from distributed import Client


@contextmanager
def stoppable() -> Iterator[None]:
    """Treat a request to terminate as Ctrl-C, so that joblib stops its workers."""
    earlier = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    except BrokenExecutor:
        raise OSError("A worker process was killed, perhaps for lack of memory. Lower --jobs.") from None
    finally:
        signal.signal(signal.SIGTERM, earlier)


def start_processes(jobs: int) -> None:
    """Start joblib's workers deaf to Ctrl-C, or each would print a traceback. Their parent stops them."""
    from joblib import Parallel, delayed

    # After an interrupt, Python's resource tracker may find a semaphore to remove, and need not say so.
    filters = os.environ.get("PYTHONWARNINGS"), "ignore:resource_tracker:UserWarning"
    os.environ["PYTHONWARNINGS"] = ",".join(filter(None, filters))
    earlier = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        started = Parallel(jobs, return_as="generator")([delayed(os.getpid)()])
    finally:
        signal.signal(signal.SIGINT, earlier)
    list(started)


@contextmanager
def cluster(address: str | None) -> Iterator[None]:
    """Send joblib's work to a Dask cluster, if there is an address."""
    if address is None:
        yield
        return
    from joblib import parallel_config

    client = _connect(address)
    logging.disable()  # Dask logs tracebacks of its own while it loses a connection.
    try:
        with client, parallel_config(backend="dask", client=client):
            _wait_for_a_worker(client, address)
            _check_versions(client)
            yield
    except CancelledError:
        raise OSError(f"The Dask scheduler at {address} was lost. Nothing was written.") from None
    finally:
        logging.disable(logging.NOTSET)


def _connect(address: str) -> "Client":
    try:
        from distributed import Client
    except ImportError:
        raise ValueError(
            "--scheduler needs Dask: install subsetlab with its extra, subsetlab[dask]."
        ) from None
    port = address.rpartition(":")[2]
    if not port.isdecimal():
        raise ValueError(f"--scheduler must be an address like tcp://HOST:8786, got {address!r}.")
    try:
        return Client(address, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ValueError(f"No Dask scheduler answers at --scheduler {address}: {error}") from None


def _wait_for_a_worker(client: "Client", address: str) -> None:
    """Workers may sit in a batch queue for minutes, and joblib would give up on them after ten seconds."""
    if client.nthreads():
        return
    # A cluster that grows on demand starts a worker only when there is a task.
    task = client.submit(os.getpid, pure=False)
    message = f"Waiting for a worker to join the Dask cluster at {address}. Press Ctrl-C to give up."
    print(message, file=sys.stderr, flush=True)
    task.result()


def _check_versions(client: "Client") -> None:
    """Refuse a worker without this release: joblib waits for ever on a task that a worker cannot load."""
    from importlib.metadata import version

    for worker, found in client.run(version, "subsetlab", on_error="return").items():
        if found != __version__:
            raise ValueError(f"Install subsetlab {__version__} on Dask worker {worker}, got {found!r}.")
