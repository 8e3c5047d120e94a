"""The fast transform, against its plain form."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from subsetlab import Johnson, harmonics
from tests import oracles
from tests.harmonics.helpers import noise

EVERY_SHAPE = [(d, k) for d in range(2, 15) for k in range(1, d)]


@pytest.mark.parametrize(
    "shapes", [EVERY_SHAPE, [(20, 6)], [(20, 10)], [(19, 14)], [(70, 3)], [(600, 2)], [(90, 88)], [(500, 1)]]
)
def test_the_transform_against_its_plain_form(shapes):
    for J in (Johnson(*shape) for shape in shapes):
        f = noise(J.size)
        c = oracles.transform(J, f)
        assert_allclose(harmonics.transform(J, f), c, atol=1e-14)
        assert_allclose(harmonics.inverse_transform(J, c), f, atol=1e-12)
        # A projection skips the steps that only the higher levels need.
        for r in {0, 1, min(2, J.m)}:
            kept = np.zeros(J.size)
            kept[harmonics.level_slice(J, r)] = c[harmonics.level_slice(J, r)]
            assert_allclose(harmonics.project(J, f, r), harmonics.inverse_transform(J, kept), atol=1e-12)
