"""A setting is a checked value."""

import math
import pickle

import numpy as np
import pytest

from subsetlab import Johnson, Setting
from tests.theory.helpers import PAPER


def test_a_setting_is_a_frozen_value():
    same = Setting(np.int64(12), 4, 320, s=1, B=np.float32(1))
    assert same.domain == Johnson(12, 4)
    assert repr(same) == repr(PAPER)
    assert {same, pickle.loads(pickle.dumps(same))} == {PAPER}
    with pytest.raises(AttributeError):
        same.n = 1


@pytest.mark.parametrize(
    ("name", "value"),
    [
        *[("d", 1), ("k", 0), ("k", 12), ("n", 0), ("n", 2.5), ("n", "7"), ("n", True)],
        *[(name, bad) for name in ("s", "B", "sigma") for bad in (-1, math.nan, math.inf, None)],
        *[("s", 0), ("B", 0), ("sigma", 1e200), pytest.param("n", 10**400, id="n-vast")],
    ],
)
def test_a_wrong_setting_is_named(name, value):
    with pytest.raises(ValueError, match=f"^{name} must be .*got {name}"):
        PAPER.replace(**{name: value})
