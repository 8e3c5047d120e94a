"""An analysis written out: as text for a terminal, as JSON, and its predictions as CSV."""

import csv
import json
import re
import textwrap
from collections.abc import Sequence
from dataclasses import asdict

from subsetlab.data.analysis._answer import Analysis
from subsetlab.data.export import _summary as say
from subsetlab.words import percent

_SHOWN = 30
"""Items listed in the terminal."""

# A spreadsheet may split at a semicolon or a tab where we wrote none, so what follows one is a cell too.
_FORMULA = re.compile(r"(^|[,;\t\r\n])(?=[\s\"]*[=+\-@])")


def as_text(analysis: Analysis) -> str:
    """The summary that `subsetlab fit` prints."""
    a = analysis
    shares = [["source", "share"]] + [[row.source, percent(row.share)] for row in a.variation.itertuples()]
    some = f" Here are the {_SHOWN} largest." if a.d > _SHOWN else ""
    sections: list[tuple[str, Sequence[str], say.Rows]] = [
        (
            "Summary",
            [say.overview(a), *(f"Warning: {warning}" for warning in a.warnings), say.headline(a)],
            [],
        ),
        ("Where the variation lies", [say.variation(a)], shares),
        (
            "Item effects, against the average item",
            [say.items(a) + some],
            say.effect_rows(a, say.ranked_items(a, _SHOWN)),
        ),
        (
            "Largest pair effects, beyond the item effects",
            [say.pairs(a)],
            say.effect_rows(a, a.pair_effects.head(8)),
        ),
        ("Cross-validated error", [say.validation(a)], []),
        ("What this design cannot see", a.blind_spots.sentences, []),
        ("Best subsets by prediction", [say.search(a)], say.subset_rows(a, a.best)),
        ("Most worth measuring next", [say.advice(a)], say.subset_rows(a, a.to_measure)),
    ]
    lines = []
    for title, sentences, rows in sections:
        lines += [title, "-" * len(title)]
        lines += [
            textwrap.fill(text, 100, break_long_words=False, break_on_hyphens=False) for text in sentences
        ]
        lines += ["", *_aligned(rows), ""] if len(rows) > 1 else [""]
    return "\n".join(lines)


def _aligned(rows: say.Rows) -> list[str]:
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    return ["  " + "   ".join([row[0].ljust(first), *map(str.rjust, row[1:], widths)]) for row in rows]


def as_json(analysis: Analysis) -> str:
    """One JSON object, the same for the same data."""
    a = analysis
    effects = a.item_effects.set_index("item")
    spots = {name: value for name, value in asdict(a.blind_spots).items() if name != "size"}
    answer = {
        **{name: getattr(a, name) for name in ("d", "k", "n", "distinct", "items", "response", "minimize")},
        "method": a.method,
        "average": a.average,
        "variation": a.variation.to_dict("records"),
        "item_effects": effects["effect"].to_dict(),
        "item_intervals": {name: [row["low"], row["high"]] for name, row in effects.iterrows()},
        "pair_effects": a.pair_effects.to_dict("records"),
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
    """The predictions, best first. An apostrophe stands before any text that a spreadsheet would run."""
    names = "".join(analysis.items)
    joint = next((mark for mark in (" + ", "; ", " | ") if mark.strip() not in names), " + ")
    table = analysis.predictions[["items", "mean", "std", "low", "high", "measured"]].assign(
        items=[_FORMULA.sub(r"\1'", joint.join(items)) for items in analysis.predictions["items"]],
        measured=analysis.predictions["measured"].map({True: "yes", False: "no"}),
    )
    text = table.to_csv(index=False, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
    return text.encode("ascii" if text.isascii() else "utf-8-sig")  # Excel needs the mark to read accents.
