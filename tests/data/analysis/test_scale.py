"""A response that is fitted on another scale comes back in its own units."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.data.analysis.tables import EFFECTS, additive, analyse, subsets


def test_a_log_scale_has_effects_in_logarithms_and_predictions_in_units(method):
    table = additive(subsets(3), 0.1)
    found = analyse(table.assign(y=np.exp(table["y"] - 20)), scale="log")
    assert_allclose(found.item_effects["effect"], EFFECTS, atol=0.07)
    assert found.predict(["a", "d", "g"])["mean"][0] == pytest.approx(np.exp(5), rel=0.1)
    with pytest.raises(ValueError, match=r"Line \d+.*above 0"):
        analyse(table.assign(y=table["y"] - 20), scale="log")
