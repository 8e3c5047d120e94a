"""The sample size that makes a design stable."""

import pytest

from subsetlab import theory


@pytest.mark.parametrize("p", [1, 11, 65, 10**6])
def test_stable_sample_size_is_where_the_bound_crosses_delta(p):
    n = theory.stable_sample_size(p, 0.05)
    assert theory.gram_failure_bound(p, n) <= 0.05 < theory.gram_failure_bound(p, n - 1)
