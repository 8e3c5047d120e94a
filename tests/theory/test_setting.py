"""A setting is a checked value."""

import math
import pickle

import numpy as np
import pytest

import subsetlab as sl
from subsetlab import Johnson, Setting, theory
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


SMALL = Setting(6, 3, 20)


@pytest.mark.parametrize(
    "call",
    [
        lambda f: theory.projection_risk(SMALL, f, 1),
        lambda f: theory.learning_curve(SMALL.domain, f, 1, 10),
        lambda f: theory.sample_size(SMALL.domain, f, 1, 0.1),
        lambda f: sl.design.risk(SMALL.domain, [[0, 1, 2]], f, 1),
        lambda f: sl.design.choose(SMALL.domain, 5, profile=f),
        lambda f: sl.simulate.target(SMALL.domain, f),
        lambda f: sl.HarmonicRidge(f).fit([[1, 1, 1, 0, 0, 0]], [1]),
        lambda f: sl.paper.prediction(f, d=6, k=3),
        lambda f: sl.paper.amplitude(f, d=6, k=3),
    ],
)
@pytest.mark.parametrize("length", [20, 495])
def test_a_table_is_refused_where_a_profile_is_expected(call, length):
    with pytest.raises(ValueError, match=f"got {length}, which looks like a table.*harmonics.spectrum"):
        call(np.ones(length))


def test_the_papers_profile_is_no_table_on_a_domain_of_four_subsets():
    assert sl.paper.prediction(sl.paper.DIFFUSE, d=4, k=1).x
