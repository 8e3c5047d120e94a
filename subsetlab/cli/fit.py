"""`subsetlab fit`: from a table to a summary, and on request to JSON, predictions and a report."""

import argparse
import io
import os
import sys
from collections.abc import Iterable
from pathlib import Path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add, many = parser.add_argument, {"nargs": "+", "action": "extend"}
    add("file", metavar="FILE", type=Path, help="a CSV, TSV or xlsx table, one row a measurement")
    add("--items", metavar="COL", help="the columns that say which items a row holds", **many)  # type: ignore[arg-type]
    add("--response", metavar="COL", help="the column of measurements")
    add("--weight", metavar="COL", help="a column of weights, such as the number of replicates averaged")
    add("--where", metavar="COL=VALUE", help="keep the rows whose cell has this text", **many)  # type: ignore[arg-type]
    add("--k", type=int, help="keep the rows of this many items")
    add("--sheet", metavar="NAME", help="the sheet of an xlsx file")
    layouts = ("list", "slots", "indicators", "bits")
    add("--layout", choices=layouts, help="how to read the item columns, if the guess is wrong")
    add("--minimize", action="store_true", help="a lower response is better")
    add("--json", action="store_true", help="print one JSON object in place of the summary")
    add("--report", metavar="OUT.html", type=Path, help="write a report that opens offline")
    add("--predict", metavar="OUT.csv", type=Path, help="write the predictions, best first")


def run(options: argparse.Namespace) -> None:
    from subsetlab.data import export, read_table

    o = options
    source = o.file.expanduser()
    if not source.exists() or source.is_dir():
        raise ValueError(f"There is no file {str(o.file)!r}.")
    _check_outputs(source, {"--predict": o.predict, "--report": o.report})
    table = read_table(source, o.items, o.response, o.weight, o.where, o.k, o.sheet, layout=o.layout)
    if sys.stderr.isatty() and len(table.y) > 1000:
        print(f"Fitting {len(table.y):,} rows…", file=sys.stderr)

    from subsetlab.data.analysis import analyse

    analysis = analyse(table, minimize=o.minimize)
    if o.predict:
        _write(o.predict, export.predictions_csv(analysis))
    if o.report:
        from subsetlab.plots import report

        _write(o.report, report.as_html(analysis, source.name).encode(errors="replace"))
    _say("Note", analysis.notes)  # Only now, so that a mistake stays one line.
    _say("Wrote", [str(path) for path in (o.predict, o.report) if path])
    if o.json:
        _say("Warning", analysis.warnings)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # A terminal may lack a name's letters.
    print(export.as_json(analysis) if o.json else export.as_text(analysis).rstrip())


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
