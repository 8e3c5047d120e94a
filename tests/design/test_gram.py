"""The Gram matrix, against the dense evaluation matrix."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from subsetlab import Johnson, design, harmonics
from subsetlab.design import _evaluation, _gram
from tests.design.helpers import designs
from tests.oracles import on_small_domains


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
    assert_allclose(_gram._lanczos(J, _evaluation.pool(J, S), D, 1e-5), values[[0, -1]], atol=1e-4)


def test_iteration_that_runs_out_of_steps_gives_way_to_the_direct_route(monkeypatch):
    monkeypatch.setattr(_evaluation, "affordable_steps", lambda *_: 300)
    J = Johnson(40, 5)
    S = J.sample(800, 0)
    assert _gram._lanczos(J, _evaluation.pool(J, S), 2, 1e-5) is None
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
