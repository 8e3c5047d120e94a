"""The domain and its graph, against lists made by itertools."""

import pickle
import subprocess
import sys
from math import comb

import networkx as nx
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.stats import chisquare

from subsetlab import Johnson
from tests import oracles
from tests.oracles import on_small_domains


@on_small_domains
def test_tables_are_in_combinations_order(J):
    listed = oracles.subsets(J.d, J.k)
    assert J.size == len(listed)
    assert_array_equal(J.subsets(), listed)
    assert_array_equal(J.index(listed), range(J.size))
    assert_array_equal(J.index(np.fliplr(listed)), range(J.size))
    assert_array_equal(J.subset(range(J.size)), listed)
    assert_array_equal(J.membership(listed), oracles.membership(J.d, listed))
    assert J.membership(listed).dtype == bool


def test_one_subset_and_none():
    J = Johnson(5, 2)
    assert J.index([3, 1]) == 5
    assert J.subset(5).tolist() == [1, 3]
    assert J.index([]).shape == (0,)
    assert J.subset([]).shape == J.sample(0).shape == (0, 2)
    assert J.distance([], [0, 1]).shape == (0, 1)
    assert J.distance([0, 1], []).shape == (1, 0)


@pytest.mark.parametrize(("d", "k"), [(66, 33), (67, 33), (100, 50), (1000, 10), (1000, 997)])
def test_positions_are_exact_on_either_side_of_int64(d, k):
    J = Johnson(d, k)
    S = J.sample(5, 0)
    # Count the subsets that come earlier: those that agree up to some place, and hold a lower item there.
    earlier = [
        sum(comb(d - 1 - lower, k - 1 - i) for i in range(k) for lower in range(i and row[i - 1] + 1, row[i]))
        for row in S.tolist()
    ]
    assert J.index(S).tolist() == earlier
    assert_array_equal(J.subset(earlier), S)
    assert_array_equal(J.subset(J.size - 1), range(d - k, d))


@on_small_domains
def test_the_spectrum_is_that_of_the_dense_matrices(J):
    levels = np.repeat(range(J.m + 1), [J.level_dim(r) for r in range(J.m + 1)])
    assert_allclose(J.laplacian().toarray(), oracles.laplacian(J))
    assert_allclose(J.transition().toarray(), (oracles.distances(J) == 1) / (J.k * (J.d - J.k)))
    assert_allclose(np.linalg.eigvalsh(oracles.laplacian(J)), [J.gamma(r) for r in levels], atol=1e-12)
    assert_allclose(
        np.linalg.eigvalsh(J.transition().toarray())[::-1], [J.theta(r) for r in levels], atol=1e-12
    )
    assert [J.model_dim(D) for D in range(J.m + 1)] == [sum(levels <= D) - 1 for D in range(J.m + 1)]


@on_small_domains
def test_distance_is_the_length_of_a_shortest_path(J):
    graph, S = J.graph(), J.subsets()
    assert list(graph) == oracles.subsets(J.d, J.k)
    assert_array_equal(nx.floyd_warshall_numpy(graph), oracles.distances(J))
    assert_array_equal(J.distance(S, S), oracles.distances(J))
    assert J.shell_sizes() == np.bincount(oracles.distances(J)[0]).tolist()
    for node in graph:
        assert sorted(map(tuple, J.neighbours(node).tolist())) == sorted(graph[node])
        assert graph.degree[node] == J.degree


@pytest.mark.parametrize(("d", "k"), [(30, 12), (400, 3), (600, 590), (20_000, 300)])
def test_distances_in_blocks_on_wide_domains(d, k):
    J = Johnson(d, k)
    a, b = J.sample(700 if d < 1000 else 20, 0), J.sample(400 if d < 1000 else 5, 1)
    b[0] = a[-1]
    sets = list(map(set, b.tolist()))
    expected = [[k - len(S & T) for T in sets] for S in map(set, a[::-9].tolist())]
    assert_array_equal(J.distance(a, b)[::-9], expected)


@on_small_domains
def test_inclusion_matrices(J):
    for r in range(J.k + 1):
        assert_array_equal(J.inclusion(r).toarray(), oracles.inclusion(J, r))


@on_small_domains
def test_complements(J):
    rest = [sorted(set(range(J.d)) - set(S)) for S in oracles.subsets(J.d, J.k)]
    f = np.random.default_rng(0).standard_normal(J.size)
    assert J.complement() == Johnson(J.d, J.d - J.k)
    assert_array_equal(J.complements(J.subsets()), rest)
    assert_array_equal(J.complement_table(f)[oracles.positions(J.complement(), rest)], f)


@pytest.mark.parametrize(("d", "k"), [(2, 1), (7, 3), (8, 6), (21, 19)])
def test_samples_are_uniform(d, k):
    J = Johnson(d, k)
    S = J.sample(100 * J.size, 0)
    assert (np.diff(S) > 0).all()
    assert chisquare(np.bincount(oracles.positions(J, S), minlength=J.size)).pvalue > 0.001
    assert_array_equal(S, J.sample(len(S), np.random.default_rng(0)))


def test_the_walk_makes_one_uniform_exchange_a_step():
    J = Johnson(5, 2)
    path = oracles.positions(J, J.walk([4, 1], 6000, rng=0))
    moves = np.zeros((J.size, J.size))
    np.add.at(moves, (path[:-1], path[1:]), 1)
    adjacent = oracles.distances(J) == 1
    assert (path[0], len(path)) == (J.index([1, 4]), 6001)
    assert not moves[~adjacent].any()
    assert chisquare(moves[adjacent].reshape(J.size, J.degree), axis=1).pvalue.min() > 0.001


def test_a_domain_is_a_value_and_lists_nothing():
    J = Johnson(np.int64(1000), 10)
    assert J.size == 263409560461970212832400
    assert pickle.loads(pickle.dumps(J)) == J
    assert len({J, Johnson(1000, 10)}) == 1
    with pytest.raises(AttributeError):
        J.d = 5


def test_the_mathematics_loads_no_heavy_library():
    script = """
import sys, subsetlab as sl
J = sl.Johnson(6, 3)
sl.frame.effects(J, sl.harmonics.project(J, range(20), 1), 1), sl.design.gram(J, J.subsets(), 2)
sl.theory.oracle_cutoff(sl.Setting(d=12, k=4, n=320))
print(*sys.modules)
"""
    loaded = set(subprocess.check_output([sys.executable, "-c", script], text=True).split())
    assert "subsetlab.design" in loaded
    assert not loaded & {"sklearn", "ipywidgets", "anywidget", "plotly", "networkx", "pandas"}


J = Johnson(6, 2)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Johnson(1, 1), "at least 2, got d=1"),
        (lambda: Johnson(5, 5), "from 1 to 4, got k=5"),
        (lambda: Johnson(5, 0), "k=0"),
        (lambda: Johnson(5.0, 2), "d=5.0"),
        (lambda: Johnson(5, True), "k=True"),
        (lambda: J.gamma(3), "from 0 to 2, got r=3"),
        (lambda: J.model_dim(-1), "D=-1"),
        (lambda: J.inclusion(3), "r=3"),
        (lambda: J.sample(-1), "n=-1"),
        (lambda: J.sample(3, "seven"), "rng='seven'"),
        (lambda: J.index([[0, 1], [2, 2]]), r"2 distinct integers from 0 to 5, got \[2, 2\] in row 1"),
        (lambda: J.index([[0, 6]]), r"\[0, 6\]"),
        (lambda: J.index([[-1, 2]]), r"\[-1, 2\]"),
        (lambda: J.index([[0, 1, 2]]), r"shape \(1, 3\)"),
        (lambda: J.index([[0, 1], [2]]), "unequal length"),
        (lambda: J.index([[0.5, 1]]), "float64"),
        (lambda: J.subset([15]), "from 0 to 14, got indices=15"),
        (lambda: J.subset(np.array([0, -1])), "indices.*-1"),
        (lambda: J.subset([1.5]), "indices=1.5"),
        (lambda: J.neighbours([[0, 1], [0, 2]]), "one subset"),
        (lambda: J.walk([0, 1], -1), "steps=-1"),
    ],
)
def test_a_wrong_argument_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
