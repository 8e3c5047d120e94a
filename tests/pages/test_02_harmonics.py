"""What the lesson on interactions says is true."""

import csv
import struct
from math import comb

import numpy as np
import pytest
from numpy.testing import assert_allclose

from subsetlab import lessons
from subsetlab.words import percent
from tests.oracles import distances, inclusion, laplacian
from tests.pages.by_hand import heights, in_view, play, start, trace, undo
from tests.pages.sweeps import caption, inside, run, settings


@pytest.fixture
def page():
    return run("02_harmonics")


def table(controls):
    return lessons.table(controls["J"], [controls[f"mu{r}"] for r in (1, 2, 3)], controls["seed"])


def unexplained(controls, D):
    """The mean square that a regression on all groups of D items leaves."""
    J = controls["J"]
    X = inclusion(J, min(D, J.m)).T
    f = table(controls)
    return round(np.mean((f - X @ np.linalg.lstsq(X, f)[0]) ** 2), 12)


def energy(controls, s):
    f = table(controls)
    values, vectors = np.linalg.eigh(laplacian(controls["J"]))
    return (f @ vectors[:, 1:]) ** 2 @ values[1:] ** s / len(f)


def slope(page):
    trend = trace(page["neighbours"].figure, "trend")
    return trend.y[1] / trend.x[1]


def gaps(page):
    figure = page["scores"].figure
    return heights(figure, "true score") - heights(figure, "sum of")


def within(page):
    return "within the budget" in caption(page["ellipsoid"].figure)


def test_the_sentences_agree_with_regression_and_with_the_laplacian(page):
    controls = page["controls"]
    for values in [{"mu3": 0.15, "view": "ellipsoid"}, *settings(controls, 30, most_items=9)]:
        controls.set(**values)
        J = controls["J"]
        f = table(controls)
        left = unexplained(controls, controls["D"])
        assert ("The gaps" in caption(page["scores"].figure)) == (left > 0)
        if left:
            share = left / f.var()
            near = [percent(min(1, round(share + error, 9))) for error in (-1e-8, 0, 1e-8)]
            assert any(f"the other {text}," in caption(page["scores"].figure) for text in near)

        bars = page["one_score"].figure.data
        assert bars[-1].x[0] == pytest.approx(f[J.index([controls["subset"]])[0]], abs=1e-6)
        assert sum(sum(level.x) for level in bars[:-1]) == pytest.approx(bars[-1].x[0], abs=1e-5)

        if f.any():
            fitted = np.polyfit(f, (distances(J) == 1) @ f / J.degree, 1)[0]
            assert slope(page) == pytest.approx(fitted, abs=1e-6)
            assert ("above average" in caption(page["neighbours"].figure)) == (fitted > 1e-9)
            assert ("below average" in caption(page["neighbours"].figure)) == (fitted < -1e-9)

        assert within(page) == (energy(controls, controls["s"]) <= controls["B"] + 1e-9)
        controls.set(view="ellipsoid")
        drawn = {each.name.removesuffix(" (exact)"): each for each in page["ellipsoid"].figure.data}
        for r in range(2, min(3, J.m) + 1):
            mark = drawn[f"your level {r}"]
            room = drawn.get(f"room for level {r}")
            enclosed = bool(room) and np.hypot(mark.x[0] / max(room.x), mark.y[0] / max(room.y)) <= 1 + 1e-6
            assert enclosed == within(page)


def test_the_marks_lie_inside_the_axes(page):
    controls = page["controls"]
    for values in settings(controls, 16, seed=2):
        controls.set(**values)
        assert in_view(page["scores"].figure, "true score", "sum of")
        assert in_view(page["neighbours"].figure, *(each.name for each in page["neighbours"].figure.data))
        assert in_view(page["dimensions"].figure, "coefficients")
        receipt = page["one_score"].figure
        assert all(inside(receipt, bar.base[-1] + bar.x[-1], bar.y[-1]) for bar in receipt.data)
        budget = page["ellipsoid"].figure
        assert in_view(budget, *(each.name for each in budget.data))
        if values["view"] == "bars":
            assert inside(budget, 1, sum(bar.y[1] for bar in budget.data[:-1]))


def test_each_question_is_answered_and_played_out(page):
    controls = page["controls"]
    for values in [{}, *settings(controls, 14, seed=1, most_items=9)]:
        controls.set(**values)
        before = unexplained(controls, controls["D"])
        after = unexplained(controls, controls["D"] + 1)
        right, _ = play(page["one_more_level"])
        assert (right == "Nothing") == (after == 0) == (np.abs(gaps(page)).max() < 1e-6)
        assert (right == "Under half") == (0 < after < before / 2 - 1e-9)
        undo(page["one_more_level"])

        right, _ = play(page["roughest"])
        assert right == {1: "Above average", 0: "Average", -1: "Below average"}[np.sign(slope(page))]
        undo(page["roughest"])

        stricter = energy(controls, controls["s"] + 1)
        right, moved = play(page["stricter"])
        assert (right == "Within") == (stricter <= controls["B"] + 1e-9)
        assert not moved or within(page) == (right == "Within")
        undo(page["stricter"])


def test_each_try_it_of_the_lesson_is_true_from_its_start(page):
    controls = start(page, "the gaps close")
    assert gaps(page).any()
    controls.set(**controls._presets["Items only"])
    assert not gaps(page).any()
    controls.set(mu2=0.05)
    assert gaps(page).any()

    def effects():
        bars = page["one_score"].figure.data[:-1]
        return {label: x for bar in bars for label, x in zip(bar.hovertext, bar.x, strict=True)}

    start(page, "The two items that stay")
    first = effects()
    controls.set(subset=(0, 1, 5))
    swapped = effects()
    assert [label for label in first if first[label] == swapped.get(label)] == [
        "basil",
        "olive",
        "basil with olive",
    ]
    controls.set(mu2=0.8)
    assert effects() == pytest.approx(
        {label: x * (1 + ("with" in label)) for label, x in swapped.items()}, 1e-5
    )

    start(page, "a rising line")
    dots = trace(page["neighbours"].figure, "subsets")
    steep = slope(page)
    assert np.corrcoef(dots.x, dots.y)[0, 1] == pytest.approx(1)
    controls.set(mu2=1)
    dots = trace(page["neighbours"].figure, "subsets")
    assert 0 < slope(page) < 0.6 * steep and np.corrcoef(dots.x, dots.y)[0, 1] < 0.8

    start(page, "the budget still holds").set(mu1=0.5)
    assert within(page)
    controls.set(mu1=0.4, mu3=controls["mu3"] + 0.1)
    assert not within(page)


def test_each_folded_try_it_is_true_from_its_start(page):
    controls = start(page, "effects deepen")
    items = page["items"].figure
    pairs = page["pairs"].figure.data[0]
    controls.set(mu2=0.8)
    assert page["items"].figure == items and page["pairs"].figure.data[0].zmax == pairs.zmax
    assert_allclose(np.array(page["pairs"].figure.data[0].z, float), 2 * np.array(pairs.z, float), atol=1e-4)

    start(page, "434 coefficients").set(k=10)
    sizes = heights(page["dimensions"].figure, "coefficients")
    assert (sizes[:2].sum(), round(sizes.sum(), -6)) == (comb(30, 2) - 1, 30e6)

    start(page, "The sign flips")
    for T in [(4,), (1, 5), (0, 2, 6)]:
        controls.set(r=len(T), T=T)
        absent = len(T) - np.isin(controls["J"].subsets(), T).sum(axis=1)
        assert (np.sign(page["atom"].figure.data[-1].marker.color) == (-1) ** absent).all()

    start(page, "stay equal").set(mu2=0.7, seed=5)
    *levels, swaps = page["dirichlet"].figure.data
    assert sum(bar.y[0] for bar in levels) == pytest.approx(swaps.y[0]) == energy(controls, 1)


def test_an_empty_level_is_explained_in_its_plot(page):
    page["controls"].set(**page["controls"]._presets["Triples only"])
    assert all("effect is 0" in page[name].figure.layout.annotations[0].text for name in ("items", "pairs"))


def saved(reader, name, kind):
    with reader.page.expect_download() as download:
        reader.plot(name).get_by_role("button", name=kind).press("Enter")
    return download.value.path()


def test_a_plot_is_saved_as_an_image_and_as_numbers(server, reader):
    reader.open(server.url("02_harmonics")).unfold()
    tables = {}
    for name in ("function", "spectrum", "one_score", "items", "pairs", "atom", "neighbours", "dimensions"):
        with open(saved(reader, name, "CSV"), encoding="utf-8-sig", newline="") as file:
            tables[name] = list(csv.reader(file))
    assert [len(rows) - 1 for rows in tables.values()] == [35, 3, 8, 7, 49, 35, 4 * 2 + 35, 3]
    header, *rows = tables["function"]
    values = [float(row[header.index("value")]) for row in rows]
    assert_allclose([sum(values), sum(x * x for x in values) / 35], [0, 0.5 + 0.2 + 0.05], atol=1e-5)
    assert [row[1:3] for row in tables["dimensions"][1:]] == [["1", "6"], ["2", "14"], ["3", "14"]]

    image = saved(reader, "function", "PNG").read_bytes()
    assert image.startswith(b"\x89PNG") and struct.unpack(">II", image[16:24]) == (2200, 1240)
    assert len(image) > 100_000  # a blank picture of this size is a tenth of that
