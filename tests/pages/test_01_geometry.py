"""What the lesson on geometry says is true, and its graph can be touched."""

from itertools import combinations
from math import comb

import numpy as np
import pytest
from numpy.testing import assert_allclose

from subsetlab.words import count, percent
from tests.oracles import distances
from tests.pages.by_hand import heights, in_view, play, start, trace, undo
from tests.pages.clicks import click_at, named
from tests.pages.sweeps import caption, run, settings


@pytest.fixture
def page():
    return run("01_geometry")


def gaps_to_uniform(J, steps):
    move = (distances(J) == 1) / J.degree
    where = np.eye(J.size)[0]
    gaps = []
    for _ in range(steps + 1):
        gaps.append(np.abs(where - 1 / J.size).sum() / 2)
        where = where @ move
    return np.array(gaps)


def test_the_sentences_agree_with_counting(page):
    controls = page["controls"]
    for values in settings(controls, 30, most_items=10):
        controls.set(**values)
        J = controls["J"]
        sizes = np.bincount(distances(J)[0])
        for name in ("neighbourhood", "complements"):
            assert f"has {count(sizes[1], 'neighbour')}:" in caption(page[name].figure)
            assert f"more than {count(len(sizes) - 1, 'swap')} away" in caption(page[name].figure)
        shells = page["shells"].figure
        assert f"Neighbours are {percent(sizes[1] / J.size)} " in caption(shells)
        assert ("are commonest" in caption(shells)) == (np.sum(sizes == sizes.max()) > 1)
        assert f"with {percent(sizes.max() / J.size)}" in caption(shells)
        forgotten = gaps_to_uniform(J, values["steps"])[-1] < 0.05
        assert ("has forgotten" in caption(page["all_walks"].figure)) == forgotten


def test_each_question_is_answered_and_played_out(page):
    controls = page["controls"]
    for values in [{}, *settings(controls, 16, seed=1)]:
        controls.set(**values)
        J = controls["J"]
        assert in_view(page["shells"].figure, "subsets")
        assert in_view(page["one_walk"].figure, "simulated walk")
        assert in_view(page["all_walks"].figure, "a subset picked")

        before = heights(page["shells"].figure, "subsets")[1]
        right, moved = play(page["one_more"])
        assert moved == (J.k + 1 < J.d)
        after = heights(page["shells"].figure, "subsets")[1] if moved else 0
        assert right == {1: "More", 0: "As many", -1: "Fewer"}[np.sign(after - before)]
        undo(page["one_more"])

        right, moved = play(page["overlap"])
        assert (right == "Yes") == (2 * comb(3 * J.d - J.k, J.k) < comb(3 * J.d, J.k))
        if moved:
            bars = heights(page["shells"].figure, "subsets")
            assert (right == "Yes") == (bars[-1] < bars[:-1].sum())
        undo(page["overlap"])

        right, _ = play(page["mixing_time"])
        if J.size < 300:
            gaps = gaps_to_uniform(J, 20)
            assert (right == "Up to 5") == (gaps[5] < 0.05)
            assert (right == "More than 20") == (gaps[20] >= 0.05)
        assert "has forgotten" in caption(page["all_walks"].figure) or controls["steps"] == 60
        undo(page["mixing_time"])


def test_each_try_it_is_true_from_its_start(page):
    yours = set(start(page, "Point at a dot")["subset"])
    for name, shared in (("1 swap", 2), ("3 swaps", 0)):
        dots = trace(page["neighbourhood"].figure, name)
        assert {len(yours & set(subset)) for (subset,) in dots.customdata} == {shared}

    start(page, "too few to see").set(d=40, k=20)
    bars = heights(page["shells"].figure, "subsets")
    assert (bars[1], bars.argmax()) == (400, 10)

    controls = start(page, "After ten steps")
    assert np.sum(np.array(trace(page["one_walk"].figure, "larger dots").marker.size) > 2) == 1
    controls.set(steps=10)
    assert np.ptp(trace(page["one_walk"].figure, "larger dots").marker.size) < 0.1  # pixels

    start(page, "what it lacks")
    holds = page["complements"].figure
    controls.set(side="lacks")
    lacks = page["complements"].figure
    assert holds.layout.annotations[0].text != lacks.layout.annotations[0].text
    for before, after in zip(holds.data, lacks.data, strict=True):
        assert (before.x, before.y, before.text) == (after.x, after.y, after.text)
        assert not set(before.hovertext or ()) & set(after.hovertext or ())


def test_the_graph_can_be_clicked_swapped_walked_and_flipped(server, reader):
    page = reader.open(server.url("01_geometry")).page
    far = named(reader.plots()[0], "3 swaps")
    click_at(reader, 0, far["x"][0], far["y"][0])
    assert reader.captions()[0].startswith("“onion, tomato, chili” has 12 neighbours")

    reader.click("tomato").click("basil")
    assert reader.address()["subset"] == "0,3,5"
    near = {tuple(subset) for (subset,) in named(reader.plots()[0], "1 swap")["customdata"]}
    assert near == {S for S in combinations(range(7), 3) if len({*S} & {0, 3, 5}) == 2}

    assert "still remembers" in reader.captions()[3]
    reader.click("Play")
    page.get_by_text("It has forgotten its start").wait_for()
    reader.click("Pause")

    reader.unfold().click("what it lacks")
    assert reader.rest().captions()[4].startswith("“without olive, feta, tomato, garlic”")
    assert "each ring stands for one distance" in reader.type(d=40, k=20).captions()[0]


def test_the_graph_fills_a_window_that_was_narrowed(server, reader):
    reader.open(server.url("01_geometry")).resize(400, 800)
    span = reader.page.locator(".sl-graph").first.evaluate("(graph) => graph._fullLayout.xaxis.range")
    assert_allclose(span, [-1.1, 1.1])


def test_an_answer_waits_for_a_guess_and_follows_the_setting(server, reader):
    answer = reader.open(server.url("01_geometry")).page.locator(".sl-answer").nth(1)
    assert answer.inner_text() == ""
    reader.page.get_by_role("button", name="Yes", exact=True).press("Enter")
    answer.get_by_text("Not quite. The answer is “No”.").wait_for()
    assert f"{comb(18, 3) / comb(21, 3):.0%}" in answer.inner_text()
    assert reader.rest().value("d") == 21
    reader.type(d=4)
    answer.get_by_text("At the new setting the answer is “Yes”.").wait_for()
    assert f"{comb(9, 3) / comb(12, 3):.0%}" in answer.inner_text()
