"""`subsetlab fit`: from a table to a summary, and on request to JSON, predictions and a report."""

import argparse
import io
import os
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any

_READING = (
    *("items", "response", "weight", "where", "k", "sheet", "layout"),
    *("block", "covariate", "all_sizes", "scale", "pools"),
)
"""The flags that are arguments of `read_table`."""

_SLOW_ROWS = 1000
"""Past this many rows, a terminal is told that the fit has begun."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s FILE [options]"
    formats = "a CSV, TSV, xlsx, ods or Parquet table, which may be compressed"
    parser.add_argument("file", metavar="FILE", nargs="?", type=Path, help=formats)
    many: dict[str, Any] = {"nargs": "+", "action": "extend"}

    add = parser.add_argument_group("reading the table").add_argument
    add("--items", metavar="COL", help="the columns that hold the items; FIRST..LAST is a run", **many)
    add("--response", metavar="COL", help="the column of measurements; several are replicates", **many)
    add("--where", metavar="COL=VALUE", help="keep the rows whose cell has this text", **many)
    add("--k", type=int, help="keep the rows of this many items; with --all-sizes, rank subsets of this size")
    add("--sheet", metavar="NAME", help="the sheet of a workbook")
    layouts = ("list", "slots", "indicators", "bits", "long", "matrix")
    add("--layout", choices=layouts, help="how to read the item columns, if the guess is wrong")
    add("--pools", action="store_true", help="each item column has items of its own: female 1 is not male 1")

    add = parser.add_argument_group("the model").add_argument
    add("--weight", metavar="COL", help="a column of weights, such as the number of replicates averaged")
    add("--block", metavar="COL", help="each value has an offset of its own: a plate, a site, a day", **many)
    add("--covariate", metavar="COL", help="a column of numbers that has a slope", **many)
    add("--all-sizes", action="store_true", help="learn from rows of every size")
    add("--scale", choices=("linear", "log", "logit"), default="linear", help="fit on this scale")
    add("--minimize", action="store_true", help="a lower response is better")

    add = parser.add_argument_group("the answer").add_argument
    add("--json", action="store_true", help="print one JSON object in place of the summary")
    add("--report", metavar="OUT.html", type=Path, help="write a report that opens offline")
    add("--predict", metavar="OUT.csv", type=Path, help="write the predictions, best first")


def run(options: argparse.Namespace) -> None:
    from subsetlab.data import export, read_table

    source = _source(options)
    _check_outputs(source, {"--predict": options.predict, "--report": options.report})
    table = read_table(source, **{name: getattr(options, name) for name in _READING})
    if sys.stderr.isatty() and len(table.y) > _SLOW_ROWS:
        print(f"Fitting {len(table.y):,} rows…", file=sys.stderr)

    from subsetlab.data.analysis import analyse

    analysis = analyse(table, minimize=options.minimize)
    if options.predict:
        _write(options.predict, export.predictions_csv(analysis))
    if options.report:
        from subsetlab.plots import report

        _write(options.report, report.as_html(analysis, source.name).encode(errors="replace"))
    _say("Note", analysis.notes)  # Only now, so that a mistake stays one line.
    _say("Wrote", [str(path) for path in (options.predict, options.report) if path])
    if options.json:
        _say("Warning", analysis.warnings)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # A terminal may lack a name's letters.
    print(export.as_json(analysis) if options.json else export.as_text(analysis).rstrip())


def _source(options: argparse.Namespace) -> Path:
    """The table's path. In `fit --response y table.csv` it has been taken for a second response."""
    if options.file is None:
        if len(options.response or ()) < 2:
            raise ValueError("Name the table's FILE first: subsetlab fit FILE [options].")
        options.file = Path(options.response.pop())
    source: Path = options.file.expanduser()
    if not source.exists() or source.is_dir():
        raise ValueError(f"There is no file {str(options.file)!r}.")
    return source


def _say(kind: str, sentences: Iterable[str]) -> None:
    for sentence in sentences:
        print(f"{kind}: {sentence}", file=sys.stderr)


def _check_outputs(source: Path, outputs: dict[str, Path | None]) -> None:
    taken = {"the input": source}
    for flag, path in outputs.items():
        if path is None:
            continue
        for owner, other in taken.items():
            linked = path.exists() and other.exists() and path.samefile(other)
            if linked or os.path.realpath(path) == os.path.realpath(other):
                raise ValueError(f"{flag} {path} would write over {owner}. Choose another name.")
        if path.is_dir() or not path.parent.is_dir():
            raise ValueError(f"{flag} needs the name of a file in a folder that exists, got {path}.")
        taken[f"the output of {flag}"] = path


def _write(path: Path, data: bytes) -> None:
    """Write a file whole or not at all."""
    if path.exists() and not path.is_file():  # A pipe or a device cannot be replaced.
        path.write_bytes(data)
        return
    target = path.resolve()
    draft = target.with_name(f".subsetlab-{os.getpid()}.part")
    try:
        draft.write_bytes(data)
        draft.replace(target)
    except OSError as error:
        raise ValueError(f"Could not write {path}: {error.strerror}.") from error
    finally:
        if draft.exists():
            draft.unlink()
