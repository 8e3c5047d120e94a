"""An analysis written out: as text for a terminal, as JSON, and its predictions as CSV."""

from subsetlab.data.export._formats import as_json, as_text, predictions_csv

__all__ = ["as_json", "as_text", "predictions_csv"]
