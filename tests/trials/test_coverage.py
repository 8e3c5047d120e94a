import numpy as np
import pytest
from numpy.testing import assert_allclose

import subsetlab as sl
from subsetlab import simulate, theory, trials
from subsetlab.trials.coverage import _complete, _cost_of_missing
from tests.trials.runs import assert_mean, finished


def test_simulated_rank_at_the_top_level_gives_the_exact_deficiency():
    run = finished(trials.deficiencies(sl.Johnson(7, 3), 3, 0, repeats=100))
    assert_mean(run.results, [theory.full_rank_deficiency(35, int(n)) for n in run.at])


@pytest.mark.parametrize("n", [30, 400])
def test_completion_losses_match_the_estimator(n):
    setting = sl.Setting(7, 3, n, B=2)
    run = finished(trials.completion_losses(setting, [0, 1], 0))
    f = simulate.target(setting.domain, [2], 0)
    losses = simulate.losses(sl.CenteredCompletion(fit_intercept=False), setting.domain, f, n, 1, 100)
    assert_mean(run.results[:, 1], *simulate.mean_and_error(losses))
    if n == 30:
        assert_mean(run.results[:, 0], 2 * theory.full_rank_deficiency(35, n))


@pytest.mark.parametrize("n", [1, 12, 400])
def test_completing_a_table_is_the_estimator(n):
    J = sl.Johnson(6, 2)
    rng = np.random.default_rng(n)
    means = rng.standard_normal(J.size)
    drawn = rng.integers(J.size, size=n)
    X = J.membership(J.subsets())
    model = sl.CenteredCompletion(fit_intercept=False).fit(X[drawn], means[drawn])
    assert_allclose(_complete(means, np.isin(np.arange(J.size), drawn)), model.predict(X), atol=1e-12)


@pytest.mark.parametrize(("d", "k", "n"), [(2, 1, 2), (3, 1, 4), (9, 3, 100), (9, 3, 500), (9, 3, 3000)])
def test_the_cost_of_missed_subsets_is_unbiased_however_rare_they_are(d, k, n):
    J = sl.Johnson(d, k)
    f = simulate.target(J, [1], 0)
    rng = np.random.default_rng(0)
    costs = [_cost_of_missing(f, n, rng) for _ in range(3000)]
    assert np.mean(costs) == pytest.approx(theory.full_rank_deficiency(J.size, n), rel=0.08, abs=0)
