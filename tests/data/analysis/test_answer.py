"""An Analysis in a notebook and in a pickle, and the subsets that it refuses to predict."""

import pickle

import pandas as pd
import pytest

from tests.data.analysis.tables import additive, analyse, subsets


def test_an_analysis_predicts_after_pickling_and_shows_names_as_text():
    table = additive(subsets(2))
    table["mix"] = [[name.replace("a", "<b>$x$") for name in row] for row in table["mix"]]
    found = pickle.loads(pickle.dumps(analyse(table)))
    pd.testing.assert_frame_equal(found.predict(found.best["items"]), found.best)
    assert "&lt;b&gt;$x$ + d" in found._repr_html_() and "<b>" not in found._repr_html_()


@pytest.mark.parametrize(
    ("given", "words"), [([["a", "z"]], "no item 'z'"), (["a + a"], "twice"), ([["a"]], "hold 2")]
)
def test_a_subset_that_cannot_be_predicted_is_named(given, words):
    with pytest.raises(ValueError, match=words):
        analyse(additive(subsets(2))).predict(given)
