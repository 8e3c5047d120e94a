"""An analysis of an awkward table can be written out in every form."""

import json

import numpy as np
import plotly.graph_objects as go
import pytest

from subsetlab import read_table
from subsetlab.data import export
from subsetlab.data.analysis import analyse
from subsetlab.plots import data, report


def sums(d, k, scale, rows):
    rng = np.random.default_rng(1)
    subsets = (rng.choice(d, k, replace=False) for _ in range(rows))
    return "mix,y\n" + "".join(f"{'+'.join(f'i{i}' for i in row)},{row.sum() * scale}\n" for row in subsets)


@pytest.mark.parametrize(
    "text",
    [
        "mix,y\na+b,1\nb+c,2\na+c,4\n",
        "mix,y\na,1\nb,2\nc,4\na,2\n",
        sums(6, 3, 0.0, 15),
        sums(6, 2, 1e-12, 15),
        sums(6, 2, 1e15, 15),
        sums(60, 10, 1.0, 40),
    ],
    ids=["no pairs", "single items", "constant", "tiny", "huge", "too many to list"],
)
def test_corner_cases_can_be_presented(text):
    analysis = analyse(read_table(text.encode(), items="mix"))
    words = export.as_text(analysis)
    assert "nan" not in words and ("not exhaustive" in words) == (analysis.d > 50)
    assert json.loads(export.as_json(analysis))["n"] == text.count("\n") - 1
    assert report.as_html(analysis, "t").count('data-figure="') == 5
    for name in data.__all__:
        go.Figure(getattr(data, name)(analysis).to_dict())  # Plotly validates every property.
