"""Arrays of subsets. Most of their routines are tested through `Johnson`."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from subsetlab import Johnson
from subsetlab._numerics import _subsets


@pytest.mark.parametrize(("d", "k"), [(9, 4), (100, 50), (300, 40), (10**6, 2)])
def test_keys_tell_subsets_apart(d, k):
    S = Johnson(d, k).sample(30, 0)[np.random.default_rng(0).integers(30, size=60)]
    keys = _subsets.keys(d, k, S)
    assert_array_equal(keys[:, None] == keys, (S[:, None] == S).all(axis=2))
