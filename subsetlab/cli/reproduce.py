"""`subsetlab reproduce`: run the paper's experiments, and write its figure and its numbers."""

import argparse
import csv
import io
import logging
import os
import signal
import sys
import tempfile
from collections.abc import Iterator, Sequence
from concurrent.futures import BrokenExecutor, CancelledError
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from subsetlab import __version__, limits
from subsetlab._checks import integer

if TYPE_CHECKING:
    from subsetlab.paper import Point


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--out", type=Path, required=True, metavar="DIR", help="folder for figure.html and numbers.csv")
    add("--seed", type=int, default=0, help="seed of all five panels (default: 0)")
    add("--repeats", type=int, metavar="R", help="repetitions a point (default: the paper's, 120 to 300)")
    where = parser.add_mutually_exclusive_group().add_argument
    where("--jobs", type=int, metavar="J", help="processes to use, or -1 for all cores (default: 1)")
    where("--scheduler", metavar="ADDRESS", help="run on the Dask cluster whose scheduler is at ADDRESS")


def run(options: argparse.Namespace) -> None:
    from tqdm import tqdm

    from subsetlab import paper
    from subsetlab.plots.experiments import report

    repeats = (
        None if options.repeats is None else integer("--repeats", options.repeats, 2, limits.MAX_REPEATS)
    )
    if options.jobs == 0 or (options.jobs or 1) < -1:
        raise ValueError(f"--jobs must be a number of processes, or -1 for all cores, got {options.jobs}.")
    jobs = options.jobs and min(options.jobs, os.cpu_count() or 1)
    experiments = paper.experiments(integer("--seed", options.seed, 0))
    total = sum(repeats or experiment.repeats for experiment in experiments if experiment.trial)

    panels = []
    with _stoppable(), _cluster(options.scheduler):
        _prepare(options.out)
        if jobs not in (None, 1):
            _start_workers(jobs)
        with tqdm(total=total, unit=" repetitions") as bar:
            for experiment in experiments:
                bar.set_description(experiment.name)
                panels.append((experiment, experiment.run(repeats, jobs, bar.update)))
        points = [point for _, some in panels for point in some]
        files = {"figure.html": report(panels), "numbers.csv": _csv(points)}
        _write(options.out, files)

    print(_comparison(points))
    print("Wrote", " and ".join(str(options.out / name) for name in files), file=sys.stderr)


@contextmanager
def _stoppable() -> Iterator[None]:
    """Treat a request to terminate as Ctrl-C, so that joblib stops its workers."""
    earlier = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    except BrokenExecutor:
        raise OSError("A worker process was killed, perhaps for lack of memory. Lower --jobs.") from None
    finally:
        signal.signal(signal.SIGTERM, earlier)


def _start_workers(jobs: int) -> None:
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
def _cluster(address: str | None) -> Iterator[None]:
    """Send joblib's work to a Dask cluster, if there is an address."""
    if address is None:
        yield
        return
    try:
        from distributed import Client
    except ImportError:
        raise ValueError(
            "--scheduler needs Dask: install subsetlab with its extra, subsetlab[dask]."
        ) from None
    from importlib.metadata import version

    from joblib import parallel_config

    if not address.rpartition(":")[2].isdecimal():
        raise ValueError(f"--scheduler must be an address like tcp://HOST:8786, got {address!r}.")
    try:
        client = Client(address, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ValueError(f"No Dask scheduler answers at --scheduler {address}: {error}") from None
    logging.disable()  # Dask logs tracebacks of its own while it loses a connection.
    try:
        with client, parallel_config(backend="dask", client=client):
            # joblib waits for ever on a task that a worker cannot load.
            for worker, found in client.run(version, "subsetlab", on_error="return").items():
                if found != __version__:
                    raise ValueError(
                        f"Install subsetlab {__version__} on Dask worker {worker}, got {found!r}."
                    )
            yield
    except CancelledError:
        raise OSError(f"The Dask scheduler at {address} was lost. Nothing was written.") from None
    finally:
        logging.disable(logging.NOTSET)


def _prepare(folder: Path) -> None:
    """Find out before the run, and not after it, that its results cannot be written."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise ValueError(
            f"--out must be a folder that can be written, got {folder}: {error.strerror}."
        ) from None


def _write(folder: Path, files: dict[str, str]) -> None:
    """Write aside and then rename, so that no file is ever seen half-written."""
    with tempfile.TemporaryDirectory(dir=folder, prefix=".") as aside:
        for name, text in files.items():
            Path(aside, name).write_text(text, encoding="utf-8", newline="")
        for name in files:
            Path(aside, name).replace(folder / name)


def _csv(points: Sequence["Point"]) -> str:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(points[0]._fields)
    for point in points:
        writer.writerow([v if not isinstance(v, float) else f"{v:.8g}" if v == v else "" for v in point])
    return text.getvalue()


def _comparison(points: Sequence["Point"]) -> str:
    """A Markdown table of the numbers that the paper prints."""
    compared = [point for point in points if point.paper]
    lines = ["| panel | series | x | paper | here | standard error | gap |", "|---" * 7 + "|"]
    for p in compared:
        error = f"{p.error:.2g}" if p.repeats else "exact"
        lines.append(
            f"| {p.panel} | {p.series} | {p.x:g} | {p.paper} | {p.value:.4g} | {error} | {p.gap:+.1f} |"
        )
    agreed = sum(point.agrees for point in compared)
    return "\n".join(
        [*lines, "", f"{agreed} of {len(compared)} agree with the paper within 3 standard errors."]
    )
