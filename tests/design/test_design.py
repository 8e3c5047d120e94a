"""What a sample reveals, against the dense evaluation matrix."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from subsetlab import Johnson, design, harmonics
from subsetlab.design import _evaluation
from tests import oracles
from tests.oracles import on_small_domains


def designs(J):
    """Samples from one subset to many times all, with each cutoff and its evaluation matrix."""
    for n in (1, 3, J.size // 2 + 1, 2 * J.size, 40 * J.size):
        S = J.sample(n, n)
        rows = oracles.positions(J, S)
        for D in range(J.m + 1):
            yield S, D, oracles.basis(J, D)[rows]


@on_small_domains
def test_gram_matrix_rank_and_stability(J):
    verdicts = set()
    for S, D, x in designs(J):
        values, ours = np.linalg.eigvalsh(x.T @ x / len(S)), harmonics.features(J, S, D)
        assert_allclose(design.gram(J, S, D), ours.T @ ours / len(S), atol=1e-12)
        assert_allclose(design.gram_eigenvalues(J, S, D), values, atol=1e-11)
        assert_allclose(design.leverage(J, S, D), (x**2).sum(axis=1))
        assert design.rank(J, S, D) == np.count_nonzero(design.gram_eigenvalues(J, S, D))
        assert design.rank(J, S, D) == (values > 1e-9).sum()
        assert design.is_stable(J, S, D) == all(abs(values - 1).round(10) <= 0.5)
        if D:
            assert_allclose(design.gram_extremes(J, S, D), values[[0, -1]], atol=1e-11)
            verdicts.add(design.is_stable(J, S, D))
    assert verdicts == ({True} if J.d == 2 else {True, False})


def test_the_edge_of_the_band_is_stable():
    # On J(3, 1), shares (2/3, 1/6, 1/6) give the eigenvalues 1/2 and 3/2.
    J, S = Johnson(3, 1), [[0]] * 4 + [[1], [2]]
    assert_allclose(design.gram_eigenvalues(J, S, 1), [0.5, 1.5])
    assert design.is_stable(J, S, 1)
    assert not design.is_stable(J, [[0], *S], 1)


@on_small_domains
def test_unseen_subsets(J):
    for n in (0, 1, J.size, 20 * J.size):
        S = J.sample(n, 0)
        missed = sorted(set(oracles.subsets(J.d, J.k)) - set(map(tuple, S.tolist())))
        assert list(map(tuple, design.unseen(J, S).tolist())) == missed
        assert design.unseen_count(J, S) == len(missed)
    assert design.rank(J, [], 1) == 0


@on_small_domains
def test_an_invisible_function_vanishes_on_the_sample(J):
    for S, D, x in designs(J):
        g, basis = design.invisible_function(J, S, D, rng=0), oracles.basis(J, D)
        hidden = D > 0 and np.linalg.matrix_rank(x, tol=1e-8) < J.model_dim(D)
        assert_allclose(np.mean(g**2), float(hidden))
        assert_allclose(g[J.index(S)], 0, atol=1e-9)
        assert_allclose(basis @ (g @ basis) / J.size, g, atol=1e-10)


def test_a_sample_of_a_huge_domain():
    J = Johnson(100, 50)
    S = J.sample(40, 0)[np.arange(60) % 40]
    x = harmonics.features(J, S, 2)
    assert design.unseen_count(J, S) == J.size - 40
    assert design.rank(J, S, 2) == design.rank(J, S, 25) == design.rank(J, S, 50) == 40
    assert_allclose(design.gram_extremes(J, S, 2), [0, np.linalg.norm(x, 2) ** 2 / 60])
    assert not design.is_stable(J, S, 25)


@pytest.mark.parametrize(
    ("d", "k", "D", "n"),
    [
        (30, 5, 2, 8000),
        (30, 25, 2, 700),
        (14, 6, 3, 200),
        (300, 1, 1, 3000),
        (300, 1, 1, 900),
        (40, 2, 2, 3000),
    ],
)
def test_lanczos_finds_the_extreme_eigenvalues(d, k, D, n, monkeypatch):
    monkeypatch.setattr(_evaluation, "affordable_steps", lambda *_: 20_000)
    J = Johnson(d, k)
    S = J.sample(n, 0)
    x = harmonics.features(J, S, D)
    values = np.linalg.eigvalsh(x.T @ x / n)
    assert_allclose(design._lanczos(J, _evaluation.pool(J, S), D, 1e-5), values[[0, -1]], atol=1e-4)


def test_iteration_that_runs_out_of_steps_gives_way_to_the_direct_route(monkeypatch):
    monkeypatch.setattr(_evaluation, "affordable_steps", lambda *_: 300)
    J = Johnson(40, 5)
    S = J.sample(800, 0)
    assert design._lanczos(J, _evaluation.pool(J, S), 2, 1e-5) is None
    values = np.linalg.svd(harmonics.features(J, S, 2), compute_uv=False) ** 2 / 800
    assert_allclose(design.gram_extremes(J, S, 2), values[[-1, 0]])


def test_stability_by_iteration_on_both_sides_of_the_edge(monkeypatch):
    monkeypatch.setattr(_evaluation, "affordable_steps", lambda *_: 20_000)
    J, verdicts = Johnson(20, 6), set()
    for n in range(2500, 9000, 250):
        S = J.sample(n, n)
        x = harmonics.features(J, S, 2)
        stable = np.linalg.norm(x.T @ x / n - np.eye(189), 2) <= 0.5
        assert design.is_stable(J, S, 2) == stable
        verdicts.add(stable)
    assert verdicts == {True, False}


@pytest.mark.parametrize(
    ("d", "k", "D"), [(2, 1, 1), (9, 1, 1), (9, 8, 1), (12, 4, 3), (12, 6, 6), (13, 9, 2), (100, 50, 2)]
)
@pytest.mark.parametrize("keep", [False, True])
def test_the_sparse_route_is_the_feature_matrix(d, k, D, keep, monkeypatch):
    monkeypatch.setattr(_evaluation, "DENSE", 0)
    J, rng = Johnson(d, k), np.random.default_rng(0)
    S, theta, y = J.sample(500, rng), rng.standard_normal(J.model_dim(D)), rng.standard_normal(500)
    X, x = _evaluation.Evaluation(J, S, D, keep=keep), harmonics.features(J, S, D)
    assert X.dense is None
    assert_allclose(X.apply(theta), x @ theta, atol=1e-9)
    assert_allclose(X.adjoint(y), y @ x, atol=1e-9)
    assert_allclose(X.normal(y, theta), (y * (x @ theta)) @ x, atol=1e-8)


@pytest.mark.parametrize(("d", "k", "n"), [(6, 3, 200), (30, 5, 50), (100, 50, 50)])
def test_pooling_keeps_every_row(d, k, n):
    S = Johnson(d, k).sample(n, 0)[np.arange(3 * n // 2) % n]
    cells = _evaluation.pool(Johnson(d, k), S)
    assert_array_equal(cells.subsets[cells.cell], S)
    assert sorted(cells.counts) == sorted(np.unique(S, axis=0, return_counts=True)[1])


J = Johnson(5, 2)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: design.gram(J, [], 1), "at least one subset"),
        (lambda: design.gram(J, [[0, 1]], 3), "D=3"),
        (lambda: design.gram_extremes(J, [[0, 1]], 0), "from 1 to 2, got D=0"),
        (lambda: design.rank(J, [[0, 1, 2]], 1), "rows of 2 distinct integers"),
        (lambda: design.unseen(J, [[0, 5]]), "from 0 to 4"),
    ],
)
def test_a_wrong_argument_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
