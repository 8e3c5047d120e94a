"""An analysis as text for a terminal, as JSON, and its predictions as CSV."""

import csv
import json
import re
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import NamedTuple

from subsetlab.data.analysis._answer import Analysis
from subsetlab.data.export import summary as say
from subsetlab.words import percent

_SHOWN = 30
_SHOWN_PAIRS = 8
"""Items or adjustments, and pairs, that the terminal lists."""

_WIDTH = 100
"""Characters in a line of the terminal's text."""

# A spreadsheet may split at a semicolon or a tab where we wrote none, so what follows one is a cell too.
_FORMULA = re.compile(r"(^|[,;\t\r\n])(?=[\s\"]*[=+\-@])")


class _Section(NamedTuple):
    title: str
    sentences: Sequence[str]
    rows: Sequence[list[str]] = ()


def as_text(analysis: Analysis) -> str:
    """The summary that `subsetlab fit` prints.

    Parameters
    ----------
    analysis : Analysis

    Returns
    -------
    str
    """
    lines = []
    for title, sentences, rows in _sections(analysis):
        lines += [title, "-" * len(title)]
        lines += [_wrapped(sentence) for sentence in sentences]
        lines += ["", *_aligned(rows), ""] if len(rows) > 1 else [""]
    return "\n".join(lines)


def _sections(a: Analysis) -> Iterator[_Section]:
    warnings = [f"Warning: {warning}" for warning in a.warnings]
    yield _Section("Summary", [say.overview(a), *warnings, say.headline(a)])
    shares = [[row.source, percent(row.share)] for row in a.variation.itertuples()]
    yield _Section("Where the variation lies", [say.variation(a)], [["source", "share"], *shares])
    some = f" Here are the {_SHOWN} largest." if a.d > _SHOWN else ""
    items = say.item_rows(a, say.ranked_items(a, _SHOWN))
    yield _Section("Item effects, against the average item", [say.items(a) + some], items)
    pairs = say.pair_rows(a, say.observed_pairs(a).head(_SHOWN_PAIRS))
    yield _Section("Largest pair effects, beyond the item effects", [say.pairs(a)], pairs)
    if len(a.adjustments):
        some = f" Here are the last {_SHOWN}." if len(a.adjustments) > _SHOWN else ""
        rows = say.adjustment_rows(a.adjustments.tail(_SHOWN))
        yield _Section("Blocks and covariates", [say.adjustments(a) + some], rows)
    yield _Section("Cross-validated error", [say.validation(a)])
    yield _Section("What this design can and cannot see", a.blind_spots.sentences)
    yield _Section("Best subsets by prediction", [say.search(a)], say.subset_rows(a, a.best))
    yield _Section("Most worth measuring next", [say.advice(a)], say.subset_rows(a, a.to_measure))


def _wrapped(sentence: str) -> str:
    """Broken into lines, but never between a flag and its value, which a reader will want to copy."""
    glued = re.sub(r"(--[a-z-]+) ", "\\1\0", sentence)
    return textwrap.fill(glued, _WIDTH, break_long_words=False, break_on_hyphens=False).replace("\0", " ")


def _aligned(rows: Sequence[list[str]]) -> list[str]:
    """The first column set to the left, and the others to the right."""
    name_width, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    return [
        "  " + "   ".join([name.ljust(name_width), *map(str.rjust, rest, widths)]) for name, *rest in rows
    ]


def as_json(analysis: Analysis) -> str:
    """One JSON object, the same for the same data. The manual's page on the analysis lists its keys.

    Parameters
    ----------
    analysis : Analysis

    Returns
    -------
    str
    """
    a = analysis
    effects = a.item_effects.set_index("item")
    spots = {name: value for name, value in asdict(a.blind_spots).items() if name != "size"}
    answer = {
        **{name: getattr(a, name) for name in ("d", "k", "n", "distinct", "items", "response", "minimize")},
        "method": a.method,
        "scale": a.scale,
        "average": a.average,
        "variation": a.variation.to_dict("records"),
        "item_effects": effects["effect"].to_dict(),
        "item_intervals": {name: [row["low"], row["high"]] for name, row in effects.iterrows()},
        "pair_effects": a.pair_effects.to_dict("records"),
        "adjustments": a.adjustments.to_dict("records"),
        "outliers": a.outliers.to_dict("records"),
        "validation": a.validation and asdict(a.validation),
        "blind_spots": spots,
        "best": a.best.to_dict("records"),
        "to_measure": a.to_measure.to_dict("records"),
        "exhaustive": a.exhaustive,
        "notes": a.notes,
        "warnings": a.warnings,
    }
    return json.dumps(answer, indent=2, allow_nan=False, default=lambda scalar: scalar.item())


def predictions_csv(analysis: Analysis) -> bytes:
    """The predictions, best first. An apostrophe stands before any text that a spreadsheet would run.

    Parameters
    ----------
    analysis : Analysis

    Returns
    -------
    bytes
        A CSV file with the columns of `Analysis.predictions`.
    """
    names = "".join(analysis.items)
    joint = next((mark for mark in (" + ", "; ", " | ") if mark.strip() not in names), " + ")
    table = analysis.predictions[["items", "mean", "std", "low", "high", "measured"]].assign(
        items=[_FORMULA.sub(r"\1'", joint.join(items)) for items in analysis.predictions["items"]],
        measured=analysis.predictions["measured"].map({True: "yes", False: "no"}),
    )
    text = table.to_csv(index=False, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
    return text.encode("ascii" if text.isascii() else "utf-8-sig")  # Excel needs the mark to read accents.
