"""`subsetlab reproduce`: run the paper's experiments, and write its figure and its numbers."""

import argparse
import csv
import io
import math
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from subsetlab import limits
from subsetlab._checks import integer
from subsetlab.cli import _workers

if TYPE_CHECKING:
    from subsetlab.paper import Point

_FIGURE = "figure.html"
_NUMBERS = "numbers.csv"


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

    repeats = options.repeats
    if repeats is not None:
        repeats = integer("--repeats", repeats, 2, limits.MAX_REPEATS)
    jobs = _jobs(options.jobs)
    experiments = paper.experiments(integer("--seed", options.seed, 0))
    total = sum(repeats or experiment.repeats for experiment in experiments if experiment.trial)

    panels = []
    points: list[Point] = []
    with _workers.stoppable(), _workers.cluster(options.scheduler):
        _prepare(options.out)
        if jobs not in (None, 1):
            _workers.start_processes(jobs)
        with tqdm(total=total, unit=" repetitions") as bar:
            for experiment in experiments:
                bar.set_description(experiment.name)
                panel = experiment.run(repeats, jobs, bar.update)
                panels.append((experiment, panel))
                points += panel
        _write(options.out, {_FIGURE: report(panels), _NUMBERS: _csv(points)})

    print(_comparison(points))
    print(f"Wrote {options.out / _FIGURE} and {options.out / _NUMBERS}", file=sys.stderr)


def _jobs(wanted: int | None) -> int | None:
    """joblib's number of jobs for `--jobs`, which is never more than the machine has cores."""
    if wanted is None:
        return None
    if wanted == 0 or wanted < -1:
        raise ValueError(f"--jobs must be a number of processes, or -1 for all cores, got {wanted}.")
    return min(wanted, os.cpu_count() or 1)


def _draft(path: Path) -> Path:
    """Where a file is written before it takes its name.

    This avoids `tempfile`, which on Windows keeps retrying in a folder that it may not write to.
    """
    return path.with_name(f".{path.name}.{os.getpid()}")


def _prepare(folder: Path) -> None:
    """Find out before the run, and not after it, that its results cannot be written."""
    probe = _draft(folder / _NUMBERS)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        probe.touch()
        probe.unlink()
    except OSError as error:
        raise ValueError(
            f"--out must be a folder that can be written, got {folder}: {error.strerror}."
        ) from None
    for path in (folder / _FIGURE, folder / _NUMBERS):
        try:
            if path.exists():
                path.open("ab").close()  # Windows refuses this while a spreadsheet has the file open.
        except OSError as error:
            raise ValueError(
                f"{path} cannot be replaced: {error.strerror}. Close it or move it, or choose another --out."
            ) from None


def _write(folder: Path, files: dict[str, str]) -> None:
    """Write drafts and then rename them, so that no file is ever seen half-written."""
    drafts = {name: _draft(folder / name) for name in files}
    try:
        for name, draft in drafts.items():
            draft.write_text(files[name], encoding="utf-8", newline="")
        for name, draft in drafts.items():
            draft.replace(folder / name)
    finally:
        for draft in drafts.values():
            draft.unlink(missing_ok=True)


def _csv(points: Sequence["Point"]) -> str:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(points[0]._fields)
    for point in points:
        writer.writerow(_cell(value) for value in point)
    return text.getvalue()


def _cell(value: object) -> object:
    """A float to eight digits, and an empty cell for a number that does not exist."""
    if not isinstance(value, float):
        return value
    return "" if math.isnan(value) else f"{value:.8g}"


def _comparison(points: Sequence["Point"]) -> str:
    """A Markdown table of the numbers that the paper prints."""
    compared = [point for point in points if point.paper]
    header = ["panel", "series", "x", "paper", "here", "standard error", "gap"]
    lines = [_row(header), "|---" * len(header) + "|"]
    for point in compared:
        here = f"{point.value:.4g}"
        error = f"{point.error:.2g}" if point.repeats else "exact"
        gap = f"{point.gap:+.1f}"
        lines.append(_row([point.panel, point.series, f"{point.x:g}", point.paper, here, error, gap]))
    agreed = sum(point.agrees for point in compared)
    lines += ["", f"{agreed} of {len(compared)} agree with the paper within 3 standard errors."]
    return "\n".join(lines)


def _row(cells: Sequence[str]) -> str:
    return f"| {' | '.join(cells)} |"
