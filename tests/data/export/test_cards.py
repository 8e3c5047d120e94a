"""The cards say what the table holds."""

import re
from io import BytesIO

import pandas as pd
import pytest

import subsetlab as sl
from subsetlab.data.example import example_csv
from subsetlab.data.export import cards


def test_the_best_subsets_stand_beside_the_means_of_their_rows():
    means = pd.read_csv(BytesIO(example_csv())).groupby("drugs")["simulated response"].mean()
    html = cards.best(sl.analyse(example_csv()))
    shown = dict(re.findall(r"<tr><td>([^<]*)</td>.*?<td>([^<]*)</td></tr>", html))
    assert len(shown) == 10 and set(shown) & set(means.index)
    for subset, text in shown.items():
        if subset in means:
            assert float(text) == pytest.approx(means[subset], abs=0.051)
        else:
            assert text == "no"


@pytest.mark.parametrize(("minimize", "helps", "harms"), [(False, "C", "[DK]"), (True, "[DK]", "C")])
def test_the_summary_names_the_items_and_the_next_subset(minimize, helps, harms):
    analysis = sl.analyse(example_csv(), minimize=minimize)
    html = cards.summary(analysis)
    assert re.search(f"drug {helps} helps most, and drug {harms} harms most", html)
    assert re.search("Measure (.*?) next", html)[1] not in example_csv().decode()
