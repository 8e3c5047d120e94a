"""An analysis for other programs: JSON, and predictions as CSV."""

import csv
import json
import re
from dataclasses import asdict

from subsetlab.data.answer import Analysis

__all__ = ["as_json", "predictions_csv"]

# A spreadsheet may split at a semicolon or a tab where we wrote none, so what follows one is a cell too.
_FORMULA = re.compile(r"(^|[,;\t\r\n])(?=[\s\"]*[=+\-@])")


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
