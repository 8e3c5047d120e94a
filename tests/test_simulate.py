"""Targets, samples and Monte Carlo, and the theory's risks against simulated losses."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats
from sklearn.dummy import DummyRegressor
from sklearn.tree import ExtraTreeRegressor

import subsetlab as sl
from subsetlab import Johnson, Setting, harmonics, simulate, theory

J = Johnson(7, 3)
F = simulate.target(J, [0.5, 0.3, 0.2], 0)


def simulated_risk(estimator, setting, f, repeats=150):
    losses = simulate.losses(estimator, setting.domain, f, setting.n, setting.sigma, repeats, seed=1)
    return simulate.mean_and_error(losses)


@pytest.mark.parametrize(("d", "k", "profile"), [(2, 1, [3]), (6, 1, [2]), (7, 5, [0, 2]), (8, 4, [1, 0, 2])])
def test_a_target_has_its_profile(d, k, profile):
    domain = Johnson(d, k)
    X = domain.membership(domain.subsets()).astype(int)
    vectors = np.linalg.eigh(-1.0 * (k - 1 == X @ X.T))[1]
    mass = (vectors.T @ simulate.target(domain, profile, 0)) ** 2 / domain.size
    by_level = np.add.reduceat(mass, [0, *(math.comb(d, r) for r in range(domain.m))])
    assert_allclose(by_level, [0, *profile] + [0] * (domain.m - len(profile)), atol=1e-12)


def test_targets_favour_no_direction():
    targets = np.array([simulate.target(J, [0, 1], seed) for seed in range(1000)])
    X = J.membership(J.subsets()).astype(int)
    assert_allclose(targets.T @ targets / 1000, harmonics.kernel(J, 2)[3 - X @ X.T] / 14, atol=0.16)


def test_a_sample_is_uniform_with_gaussian_noise():
    X, y = simulate.sample(J, F, 5000, 0.3, rng=0)
    assert (X.dtype, X.shape) == (bool, (5000, 7))
    drawn = J.index(np.nonzero(X)[1].reshape(-1, 3))
    assert stats.chisquare(np.bincount(drawn, minlength=35)).pvalue > 0.001
    assert stats.kstest((y - F[drawn]) / 0.3, "norm").pvalue > 0.001
    assert_array_equal(simulate.sample(J, F, 5000, 0, rng=0)[1], F[drawn])


def test_a_loss_is_the_mean_square_over_all_subsets():
    constant = DummyRegressor(strategy="constant", constant=2)
    assert_allclose(simulate.losses(constant, J, F, 5, 1, 3, seed=0), [5, 5, 5])


def test_a_repetition_depends_on_its_seed_and_number_alone():
    tree = ExtraTreeRegressor(max_features=1)
    few, many, other = (simulate.losses(tree, J, F, 9, 1, *run) for run in [(5, 1), (40, 1), (5, 2)])
    assert_array_equal(few, many[:5])
    assert len({*many, *other}) == 45
    assert tree.random_state is None


def test_progress_counts_every_repetition():
    counts = []
    values = simulate.repeat(lambda rng: rng.random(), 50, seed=3, progress=counts.append)
    assert sum(counts) == 50 > max(counts)
    assert values[17] == simulate.stream(3, 17).random()


@pytest.mark.parametrize(
    "setting", [Setting(2, 1, 5), Setting(6, 1, 9), Setting(7, 4, 60, s=2, B=3)], ids=str
)
def test_the_exact_risk_is_the_mean_loss(setting):
    f, profile = simulate.boundary_target(setting, 0), theory.boundary_profile(setting)
    for D in range(1, setting.domain.m + 1):
        mean, error = simulated_risk(sl.HarmonicProjection(D, fit_intercept=False), setting, f)
        assert abs(mean - theory.projection_risk(setting, profile, D).total) < 4 * error < 0.5 * mean
        assert mean - 4 * error < theory.projection_bound(setting, D)


@pytest.mark.parametrize("n", [4, 40, 600])
def test_the_least_squares_bound_holds(n):
    setting = Setting(6, 4, n, B=4)
    f = simulate.boundary_target(setting, 0)
    for D in (1, 2):
        mean, _ = simulated_risk(sl.StableLeastSquares(D, fit_intercept=False), setting, f, 50)
        assert mean < theory.least_squares_bound(setting, D)


@pytest.mark.parametrize("n", [3, 15, 45])
def test_the_completion_bound_holds_and_is_exact_without_noise(n):
    setting, completion = Setting(6, 2, n, B=2), sl.CenteredCompletion(fit_intercept=False)
    f = simulate.boundary_target(setting, 0, shares=[1])
    assert simulated_risk(completion, setting, f)[0] < theory.completion_bound(setting)
    mean, error = simulated_risk(completion, setting.replace(sigma=0), f)
    assert abs(mean - theory.completion_bound(setting.replace(sigma=0))) < 4 * error


@pytest.mark.parametrize("n", [150, 250, 400])
def test_the_gram_failure_bound_holds(n):
    def unstable(rng):
        E = harmonics.features(J, J.sample(n, rng), 1)
        return np.linalg.norm(E.T @ E / n - np.eye(6), 2) > 0.5

    assert simulate.repeat(unstable, 200).mean() < theory.gram_failure_bound(6, n) < 1


def test_mean_and_error_against_scipy():
    values = np.random.default_rng(0).random((9, 2))
    assert_allclose(simulate.mean_and_error(values), (stats.tmean(values, axis=0), stats.sem(values)))
    assert_array_equal(simulate.mean_and_error([3]), (3, math.nan))


@pytest.mark.parametrize(("successes", "trials"), [(0, 1), (0, 300), (44, 300), (300, 300)])
def test_wilson_interval_against_scipy(successes, trials):
    expected = stats.binomtest(successes, trials).proportion_ci(method="wilson")
    assert_allclose(simulate.wilson_interval(successes, trials), expected, atol=1e-12)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: simulate.target(Johnson(100, 50), [1]), "above the limit"),
        (lambda: simulate.target(J, [1, 1, 1, 1]), "profile must"),
        (lambda: simulate.target(J, [1], rng=-1), "rng=-1"),
        (lambda: simulate.sample(J, F, 10**12, 1), "above the limit.*Lower n"),
        (lambda: simulate.sample(J, F[1:], 5, 1), "35"),
        (lambda: simulate.sample(J, F * math.nan, 5, 1), "finite"),
        (lambda: simulate.sample(J, F, 5, math.nan), "sigma=nan"),
        (lambda: simulate.losses(DummyRegressor, J, F, 5, 1, 3), "estimator must"),
        (lambda: simulate.losses(DummyRegressor(), J, F, 10**12, 1, 3), "above the limit"),
        (lambda: simulate.losses(DummyRegressor(), J, F, 5, 1, 10**12), "repetitions, above the limit"),
        (lambda: simulate.losses(DummyRegressor(), J, F, 5, 1, 0), "repeats=0"),
        (lambda: simulate.losses(DummyRegressor(), J, F, 5, 1, 3, seed=-1), "seed=-1"),
        (lambda: simulate.losses(DummyRegressor(), J, F, 5, 1, 3, n_jobs=0), "n_jobs=0"),
        (lambda: simulate.mean_and_error([]), "values must"),
        (lambda: simulate.wilson_interval(4, 3), "successes=4"),
    ],
)
def test_a_wrong_argument_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
