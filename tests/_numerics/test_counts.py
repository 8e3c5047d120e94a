import numpy as np
import pytest
from scipy import stats

from subsetlab._numerics._counts import uniform_counts


@pytest.mark.parametrize(("N", "n"), [(1, 500), (3, 50), (3, 70), (4, 10**6)])
def test_the_counts_add_up_and_each_is_binomial(N, n):
    rng = np.random.default_rng(0)
    counts = np.array([uniform_counts(N, n, rng) for _ in range(2000)])
    assert (counts.sum(axis=1) == n).all()
    law = stats.binom(n, 1 / N)
    spread_evenly = law.cdf(counts[:, 0] - 1) + rng.random(2000) * law.pmf(counts[:, 0])
    assert stats.kstest(spread_evenly, "uniform").pvalue > 0.001
