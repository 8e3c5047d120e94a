"""Completion against its definition on the full table."""

import numpy as np
from numpy.testing import assert_allclose

import subsetlab as sl
from tests.estimators.helpers import samples, table, with_and_without_intercept
from tests.oracles import on_small_domains


@on_small_domains
@with_and_without_intercept
def test_completion_fills_the_unseen_cells_with_one_value(J, centre):
    for rows, X, y in samples(J):
        seen = np.unique(rows)
        means = np.array([y[rows == row].mean() for row in seen])
        level = centre * means.mean()
        expected = np.full(J.size, -(means - level).sum() / max(1, J.size - len(seen)))
        expected[seen] = means - level
        estimate = table(sl.CenteredCompletion(fit_intercept=centre), X, y)
        assert_allclose(estimate, level + expected - expected.mean(), atol=1e-12)
