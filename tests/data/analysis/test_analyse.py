import dataclasses
import json

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from threadpoolctl import threadpool_limits

from subsetlab import Johnson, frame, harmonics, simulate
from subsetlab.data import Table
from subsetlab.data.analysis import _suggestions, _tables, analyse
from subsetlab.data.analysis._process_model import ProcessModel
from subsetlab.data.analysis._ridge_model import RidgeModel
from subsetlab.estimators._blanks import Padding
from subsetlab.estimators._measurements import pooled
from subsetlab.estimators._process import CONSTANT

J = Johnson(9, 4)


def table(J, S, y, weights=None):
    X = pd.DataFrame(J.membership(S), columns=[f"{i:03}" for i in range(J.d)])
    return Table(X, np.asarray(y, float), weights, ("A note from reading.",), "yield")


def simulated(J=J, n=90, seed=0, profile=(0.6, 0.4), noise=0.3):
    rng = np.random.default_rng(seed)
    f = 5 + simulate.target(J, (*profile, *[0] * J.m)[: J.m], rng)
    S = J.sample(n, rng)
    return table(J, S, f[J.index(S)] + noise * rng.standard_normal(n)), f


def positions(J, subsets):
    return J.index(np.array(subsets["items"].tolist(), int))


def listed(J, found, column="mean"):
    return found.predictions[column].to_numpy()[np.argsort(positions(J, found.predictions))]


def pairs(found):
    return found.pair_effects.sort_values(["first", "second"])


def as_json(found):
    def plain(value):
        return value.to_dict("list") if isinstance(value, pd.DataFrame) else vars(value)

    return json.dumps(dataclasses.replace(found, _predictor=None), default=plain, allow_nan=False)


@pytest.mark.parametrize(("d", "k"), [(9, 4), (9, 7), (4, 2), (7, 1), (7, 6), (60, 2)])
def test_effects_are_those_of_the_listed_prediction(d, k, method):
    J = Johnson(d, k)
    found = analyse(simulated(J)[0])
    f = listed(J, found)
    assert found.exhaustive and method in found.method
    assert found.average == pytest.approx(f.mean())
    assert_allclose(found.item_effects["effect"], frame.effects(J, f, 1), atol=1e-8)
    assert_allclose(pairs(found)["effect"], frame.effects(J, f, 2) if J.m > 1 else [], atol=1e-8)


@pytest.mark.parametrize(("d", "k", "r"), [(9, 4, 1), (9, 4, 2), (8, 6, 2), (45, 2, 1), (45, 2, 2)])
def test_errors_of_effects_are_those_of_the_listed_posterior(d, k, r):
    J, rng = Johnson(d, k), np.random.default_rng(0)
    S, X = J.sample(70, rng), J.membership(J.subsets()).astype(float)
    model = ProcessModel(pooled(J, S, np.exp(J.membership(S) @ rng.normal(size=d) / 2), None))
    C, seen = model.covariance, J.index(model.data.subsets)
    K = C.relevance(X, X) + C.standouts(X, X) + C.by_distance()[J.distance(J.subsets(), J.subsets())]
    drift = K[:, seen] @ model.drift
    K -= K[:, seen] @ np.linalg.solve(model.factor @ model.factor.T, K[seen])
    expected = np.diag(frame.effects(J, frame.effects(J, K + np.outer(drift, drift), r).T, r))
    assert_allclose(model.effects(Padding(d, k, k), k, r, np.arange(d))[1] ** 2, expected, rtol=1e-6)


def test_intervals_of_effects_cover(method):
    covered = []
    for seed in range(12):
        data, f = simulated(seed=seed, n=120)
        found = analyse(data)
        truths = frame.effects(J, f, 1), frame.effects(J, f, 2), f[positions(J, found.predictions)]
        tables = found.item_effects, pairs(found), found.predictions
        covered.append(
            [np.mean((t["low"] < x) & (x < t["high"])) for t, x in zip(tables, truths, strict=True)]
        )
    assert all(0.9 <= share <= 0.99 for share in np.mean(covered, axis=0))


def test_intervals_cover_many_strong_additive_effects():
    J, covered = Johnson(100, 2), []
    for seed in range(3):
        rng = np.random.default_rng(seed)
        merit, S = rng.normal(size=J.d), J.sample(300, rng)
        model = ProcessModel(data := pooled(J, S, merit[S].sum(axis=1) + 0.3 * rng.normal(size=300), None))
        mean, std = data.scale * np.array(model.effects(Padding(J.d, 2, 2), 2, 1, np.arange(J.d)))
        covered.append(abs(mean - merit + merit.mean()) < 1.96 * std)
    assert np.mean(covered) > 0.88


def test_variation_is_the_spectrum_and_the_noise(method):
    data, f = simulated(n=2000, profile=(0.5, 0.3, 0.2))
    variation = analyse(data).variation
    assert_allclose(variation["variance"], [*harmonics.spectrum(J, f)[1:], 0.09], atol=0.025)
    assert variation["share"].sum() == pytest.approx(1)


def test_ridge_is_the_direct_posterior():
    rng = np.random.default_rng(0)
    S = J.sample(150, rng)
    y = simulate.target(J, (0.5, 0.5, 0, 0), rng)[J.index(S)] + 0.3 * rng.normal(size=150)
    model = RidgeModel(data := pooled(J, S, y, rng.uniform(1, 2, 150)), 2)
    X = np.c_[np.ones(len(data)), harmonics.features(J, data.subsets, 2)]
    precision = X.T * data.weights @ X / model.noise + np.diag(
        np.repeat(model.dims / np.r_[CONSTANT, model.v], model.dims)
    )
    assert_allclose(
        model.theta, np.linalg.solve(precision, X.T @ (data.weights * data.y) / model.noise), atol=2e-3
    )
    assert np.mean(model.errors**2) == pytest.approx(np.diag(np.linalg.inv(precision)).mean(), rel=0.15)


def test_a_large_table_switches_method_and_says_so():
    J, rng = Johnson(100, 5), np.random.default_rng(0)
    S, merit = J.sample(30_000, rng), rng.normal(size=100)
    X = J.membership(S)
    found = analyse(table(J, S, X @ merit + 5 * X[:, 3] * X[:, 97] + 0.1 * rng.normal(size=len(S))))
    assert "ridge" in found.method and not found.exhaustive
    assert all(words in " ".join(found.notes) for words in ("which scales", "not exhaustive", "80 items"))
    assert tuple(found.pair_effects.loc[0, ["first", "second"]]) == ("003", "097")
    assert found.validation.model < found.validation.additive < found.validation.mean
    assert found.distinct <= len(found.predictions) <= found.distinct + 20


def test_the_strongest_pair_is_kept_among_many_items(monkeypatch):
    monkeypatch.setattr(_tables, "PAIRED_ITEMS", 4)
    X, rng = J.membership(J.subsets()), np.random.default_rng(0)
    found = analyse(table(J, J.subsets(), X[:, 2] * X[:, 8] + 0.1 * rng.normal(size=J.size)))
    assert len(found.pair_effects) == 6
    assert tuple(found.pair_effects.loc[0, ["first", "second"]]) == ("002", "008")


@pytest.mark.parametrize("minimize", [False, True])
def test_search_finds_what_listing_finds(minimize, monkeypatch):
    J = Johnson(14, 5)
    data, _ = simulated(J, 150)
    full = analyse(data, minimize)
    order = np.argsort(listed(J, full) * (1 if minimize else -1))
    assert positions(J, full.best).tolist() == order[:10].tolist()
    seen = {tuple(data.X.columns[row]) for row in data.X.to_numpy()}
    assert full.predictions["measured"].tolist() == [items in seen for items in full.predictions["items"]]
    reach = -listed(J, full, "low") if minimize else listed(J, full, "high")
    fresh = np.argsort(np.where(listed(J, full, "measured"), np.inf, -reach))[:10].tolist()
    assert positions(J, full.to_measure).tolist() == fresh
    monkeypatch.setattr(_suggestions, "LISTED", 0)
    searched = analyse(data, minimize)
    assert not searched.exhaustive
    pd.testing.assert_frame_equal(searched.best, full.best)


def test_row_order_and_threads_change_no_byte(method):
    data, _ = simulated(Johnson(12, 4), 260)
    data = dataclasses.replace(data, weights=np.linspace(1, 2, 260))
    order = np.random.default_rng(0).permutation(260)
    shuffled = dataclasses.replace(data, X=data.X.iloc[order], y=data.y[order], weights=data.weights[order])
    with threadpool_limits(1):
        first = as_json(analyse(data))
    with threadpool_limits(2):
        assert as_json(analyse(shuffled)) == first


def test_replicates_cannot_flatter_validation():
    rng = np.random.default_rng(0)
    S, y = J.subsets()[::2].repeat(4, axis=0), rng.normal(size=63).repeat(4)
    found = analyse(table(J, S, y + 0.01 * rng.normal(size=len(y))))
    assert found.validation.mean == pytest.approx(y.std(), rel=0.05)
    assert found.validation.model > 0.9 * found.validation.mean
    assert "no better than the plain average" in found.warnings[0]


def test_copied_rows_are_pointed_out():
    data, _ = simulated()
    S, first = np.unique(np.nonzero(data.X.to_numpy())[1].reshape(-1, J.k), axis=0, return_index=True)
    found = analyse(table(J, S.repeat(2, axis=0), data.y[first].repeat(2)))
    assert any("copies" in warning for warning in found.warnings)


def test_a_good_fit_has_no_warning():
    found = analyse(simulated()[0])
    assert found.validation.model < found.validation.additive < found.validation.mean
    assert not found.warnings and found.notes[0] == "A note from reading."


@pytest.mark.parametrize(("d", "k"), [(2, 1), (5, 1), (5, 4), (6, 3), (60, 30)])
@pytest.mark.parametrize("y", [[1, 2], [1, 2, 4], [3] * 8, [0] * 7 + [1e-300], [1e150, *range(7)]])
def test_tiny_and_degenerate_tables_get_an_answer(d, k, y, method):
    J = Johnson(d, k)
    found = analyse(table(J, (np.arange(k) + np.arange(len(y))[:, None]) % d, y))
    assert json.loads(as_json(found))["n"] == len(y)
    assert abs(found.item_effects["effect"].sum()) <= 1e-8 * np.ptp(y)
    assert len(found.best) == min(10, J.size) and len(found.to_measure) and found.warnings


def test_one_subset_is_refused():
    with pytest.raises(ValueError, match="same subset"):
        analyse(Table(pd.DataFrame(True, range(3), ["a", "b"]), np.arange(3.0)))


def test_a_lone_clear_pair_has_its_share_of_the_variation():
    J, rng = Johnson(10, 2), np.random.default_rng(3)
    S = J.subsets()
    f = rng.normal(size=J.d)[S].sum(axis=1) + 1.2 * (S == [0, 1]).all(axis=1)
    items = [[f"item {i}" for i in subset] for subset in S]
    found = analyse(
        pd.DataFrame({"items": 2 * items, "y": np.tile(f, 2) + 0.3 * rng.normal(size=2 * J.size)})
    )
    assert found.pair_effects["clear"].sum() == 1
    _, pairs, noise = found.variation["variance"]
    assert pairs == pytest.approx(harmonics.spectrum(J, f)[2], rel=0.5)
    assert noise == pytest.approx(0.3**2, rel=0.3)
