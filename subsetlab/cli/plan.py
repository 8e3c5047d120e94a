"""`subsetlab plan`: choose subsets to measure, write them as a sheet to fill in, and say what to expect."""

import argparse
import io
import os
import shlex
import sys
import textwrap
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from subsetlab.johnson import Johnson
    from subsetlab.trials.choosing import Subsets

_SLOW_ROWS = 500
"""Past this many rows, a terminal is told that the search has begun."""

_FEWEST_ROWS_COUNTED = 200
"""In the limit on work, a short plan counts as this long, since trying a swap has a cost of its own."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--items",
        nargs="+",
        action="extend",
        required=True,
        metavar="NAME",
        help="the names of all the items; give one that starts with a dash as --items=-x",
    )
    add("--k", type=int, required=True, help="the number of items in a subset")
    add("--n", type=int, required=True, help="the number of new subsets to choose")
    given = "a table of subsets that are already measured or planned, whose gaps the new ones fill"
    add("--given", nargs="+", action="extend", default=[], type=Path, metavar="FILE", help=given)
    noise = "for the expected error: the noise's standard deviation over the true responses' (default 0.5)"
    add("--sigma", type=float, default=0.5, help=noise)
    add("--seed", type=int, default=0, metavar="S", help="another seed gives another plan (default 0)")
    add("--out", type=Path, required=True, metavar="PLAN.csv", help="the sheet to write, which must be new")


def run(options: argparse.Namespace) -> None:
    from subsetlab._checks import integer, positive
    from subsetlab.data.sheet import blank_sheet
    from subsetlab.trials.choosing import chosen_plan

    names = options.items
    J = _domain(names, options.k)
    n = integer("--n", options.n, 1)
    seed = integer("--seed", options.seed, 0)
    sigma = positive("--sigma", options.sigma, or_zero=True)
    out = options.out.expanduser()
    _check_size(J, n, given=0)
    _check_output(out)
    given, notes = _read_given(options.given, names, J.k)
    _check_size(J, n, len(given))

    if sys.stderr.isatty() and n + len(given) > _SLOW_ROWS:
        print(f"Choosing {n:,} subsets…", file=sys.stderr)
    plan = chosen_plan(J, n, seed, given)
    paragraphs = list(_report(J, plan, given, sigma, out))
    _write_new(out, blank_sheet([names[item] for item in subset] for subset in plan).encode())

    for note in notes:  # Only now, so that a mistake stays one line.
        print(f"Note: {note}", file=sys.stderr)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # A terminal may lack the letters of a file's name.
    wrapper = textwrap.TextWrapper(width=80, break_long_words=False, break_on_hyphens=False)
    print(*map(wrapper.fill, paragraphs), _fit_command(out), sep="\n\n")


def _domain(names: list[str], k: int) -> "Johnson":
    from subsetlab._checks import integer
    from subsetlab.data.sheet import blank_sheet
    from subsetlab.johnson import Johnson

    if len(names) < 2:
        raise ValueError(
            "--items needs at least two names, with spaces between them: --items basil feta fig."
        )
    commonest, times = Counter(names).most_common(1)[0]
    if times > 1:
        raise ValueError(f"--items names {commonest!r} more than once.")
    blank_sheet([names])  # which refuses a name that would not survive a spreadsheet
    return Johnson(len(names), integer("--k", k, 1, len(names) - 1))


def _check_size(J: "Johnson", n: int, given: int) -> None:
    from subsetlab import limits
    from subsetlab._checks import within
    from subsetlab.theory._setting import float_sized

    within(n, limits.MAX_CHOSEN, "chosen subsets", "Plan in rounds, with --given.")
    rows = n + given
    within(rows * J.d, limits.MAX_TABLE, "entries for each row and item", "Use fewer rows or items.")
    work = n * max(rows, _FEWEST_ROWS_COUNTED) * J.k * J.d
    within(work, limits.MAX_PLAN_WORK, "steps of search", "Use fewer rows or items.")
    float_sized("N", J.size, 2)


def _check_output(path: Path) -> None:
    if path.is_dir() or not path.parent.is_dir():
        raise ValueError(f"--out needs the name of a file in a folder that exists, got {path}.")
    if os.path.lexists(path):
        raise ValueError(f"{path} exists, and may hold measurements. Choose another name for --out.")
    if path.suffix.lower() not in ("", ".csv", ".txt"):
        raise ValueError(f"The sheet is a CSV file, so --out should end in .csv, got {path}.")


def _read_given(paths: list[Path], names: list[str], k: int) -> tuple["Subsets", list[str]]:
    """The subsets of size k in these tables, and a note on each table that has other rows too."""
    import numpy as np

    from subsetlab.words import count

    position = {name: item for item, name in enumerate(names)}
    subsets = []
    notes = []
    for path in paths:
        rows = _read_rows(path)
        fitting = [row for row in rows if len(row) == k]
        if not fitting:
            raise ValueError(f"--given {path} has no row of {count(k, 'item')}.")
        strangers = sorted({name for row in fitting for name in row} - position.keys())
        if strangers:
            some = ", ".join(map(repr, strangers[:5]))
            raise ValueError(
                f"--given {path} has {count(len(strangers), 'name')} that --items lacks: {some}."
            )
        if len(fitting) < len(rows):
            notes.append(
                f"Left out {count(len(rows) - len(fitting), 'row')} of {path} whose size is not {k}."
            )
        subsets += [sorted(position[name] for name in row) for row in fitting]
    return np.array(subsets, np.intp).reshape(-1, k), notes


def _read_rows(path: Path) -> list[tuple[str, ...]]:
    from subsetlab.data.reading import Unclear
    from subsetlab.data.reading._subsets import read_subsets

    source = path.expanduser()
    if not source.exists() or source.is_dir():
        raise ValueError(f"--given names no file: {str(path)!r}.")
    try:
        return read_subsets(source)
    except Unclear as error:  # Its own remedy is a flag of `fit`.
        remedy = "Save one table as CSV, with its subsets in a column called 'items'."
        raise ValueError(f"--given {path}: {error.problem} {remedy}") from error
    except ValueError as error:
        raise ValueError(f"--given {path}: {error}") from error


def _report(J: "Johnson", plan: "Subsets", given: "Subsets", sigma: float, out: Path) -> Iterator[str]:
    """The paragraphs that say what was written, what it covers, and what error to expect."""
    import numpy as np

    from subsetlab.words import count

    rows = np.concatenate([given, plan])
    added = f" They add to the {len(given):,} given, which count in all that follows." if len(given) else ""
    yield f"Wrote {out}: {count(len(plan), 'subset')} of {J.k} out of {J.d} items, in random order.{added}"

    times = np.bincount(rows.ravel(), minlength=J.d)
    spread = f"{times.min():,} to {times.max():,} times" if np.ptp(times) else count(int(times[0]), "time")
    sentences = [f"Each item occurs {spread}."]
    if times.min() == 0:
        sentences.append("The fit can say nothing about an item that never occurs, so raise --n.")
    repeats = len(rows) - len(np.unique(rows, axis=0))
    if repeats:
        sentences.append(f"Repeats of a subset take up {count(repeats, 'row')}.")
    yield " ".join(sentences)

    yield from _expectation(J, rows, sigma)
    yield "Measure from the top down, and fill in the column 'response'. Then run:"


def _fit_command(sheet: Path) -> str:
    """The command to copy, which must stay on one line."""
    name = str(sheet)
    if name.startswith("-"):  # It would be taken for a flag.
        name = os.path.join(os.curdir, name)
    return f"    subsetlab fit {shlex.quote(name)}"


def _expectation(J: "Johnson", rows: "Subsets", sigma: float) -> Iterator[str]:
    from subsetlab import design, limits, theory
    from subsetlab.design._prior import even_profile
    from subsetlab.words import percent

    profile = even_profile(J, 2)
    at_random = percent(theory.learning_curve(J, profile, sigma, len(rows)))
    unit = "of the variance of the true responses, as a mean squared error over all subsets"
    if min(J.model_dim(len(profile)), len(rows)) <= limits.MAX_GP_SUBSETS:
        error = percent(design.risk(J, rows, profile, sigma))
        yield f"Expected error: {error} {unit}. As many random subsets would leave {at_random}, roughly."
    else:
        yield f"Expected error: {at_random} {unit}. That is a rough figure for random subsets."

    sources = "half from single items and half from pairs" if len(profile) == 2 else "from single items"
    yield (
        f"This assumes that the variance comes {sources}, that the noise has {sigma:g} times the standard "
        "deviation of the true responses (--sigma), and that the fit is told this and the mean response. "
        "A fit that has to learn them does somewhat worse. These figures are not from the paper."
    )


def _write_new(path: Path, data: bytes) -> None:
    """Write a file whole or not at all, and never over one that has appeared during the search."""
    try:
        file = path.open("xb")
    except OSError as error:
        raise ValueError(f"Could not write {path}: {error.strerror}.") from error
    try:
        with file:
            file.write(data)
    except BaseException:
        path.unlink()
        raise
