"""What a reader does in a lesson: click the data, answer a question, save a plot."""

import csv
import struct
from itertools import combinations
from math import comb

import pytest
from numpy.testing import assert_allclose


def click_at(reader, plot, x, y):
    """Click the place of a data point with the mouse."""
    graph = reader.page.locator(".sl-graph").nth(plot)
    graph.evaluate("(graph) => graph.scrollIntoView({ block: 'center' })")
    left, top = graph.evaluate(
        """(graph, [x, y]) => {
            const { xaxis, yaxis } = graph._fullLayout, box = graph.getBoundingClientRect();
            return [box.left + xaxis._offset + xaxis.d2p(x), box.top + yaxis._offset + yaxis.d2p(y)];
        }""",
        [x, y],
    )
    reader.page.mouse.move(left, top)
    reader.page.locator(".sl-clickable").first.wait_for()
    reader.page.mouse.click(left, top)
    reader.rest()


def named(traces, name):
    return next(trace for trace in traces if trace["name"] == name)


def saved(reader, plot, kind):
    with reader.page.expect_download() as download:
        reader.page.locator(".sl-plot").nth(plot).get_by_role("button", name=kind).press("Enter")
    return download.value.path()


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

    page.locator(".control-side select").select_option("lacks")
    assert reader.rest().captions()[4].startswith("“without olive, feta, tomato, garlic”")
    assert "only its shells are drawn" in reader.type(d=40, k=20).captions()[0]


def test_the_graph_fills_a_window_that_was_narrowed(server, reader):
    reader.open(server.url("01_geometry")).resize(400, 800)
    span = reader.page.locator(".sl-graph").first.evaluate("(graph) => graph._fullLayout.xaxis.range")
    assert_allclose(span, [-1.1, 1.1])


def test_a_missed_subset_can_be_observed_by_mouse_and_by_keyboard(server, reader):
    missed = named(reader.open(server.url("05_coverage")).plots()[0], "missed")
    click_at(reader, 0, missed["x"][3], missed["y"][3])
    reader.page.get_by_role("button", name="Add one").press("Enter")
    left = named(reader.rest().plots()[0], "missed")["hovertext"]
    assert set(missed["hovertext"]) - set(left) == {missed["hovertext"][i] for i in (0, 3)}
    assert named(reader.click("Clear").plots()[0], "missed")["x"] == missed["x"]


def test_a_click_on_the_map_moves_the_setting(server, reader):
    reader.open(server.url("06_minimax"))
    click_at(reader, 0, 100, 1e4)
    assert reader.value("n") == pytest.approx(100, rel=0.15)
    assert reader.value("sigma") == pytest.approx(0.01, rel=0.15)
    assert "the limit is coverage" in reader.captions()[0]


def test_an_answer_waits_for_a_guess_and_follows_the_setting(server, reader):
    answer = reader.open(server.url("01_geometry")).page.locator(".sl-answer").first
    assert answer.inner_text() == ""
    reader.page.get_by_role("button", name="Not", exact=True).press("Enter")
    answer.get_by_text("Not quite: Share.").wait_for()
    assert f"{comb(4, 3) / comb(7, 3):.0%}" in answer.inner_text()
    reader.type(d=30)
    answer.get_by_text("At the new setting: Not.").wait_for()
    assert f"{comb(27, 3) / comb(30, 3):.0%}" in answer.inner_text()


def test_a_plot_is_saved_as_an_image_and_as_numbers(server, reader):
    reader.open(server.url("02_harmonics"))
    tables = []
    for plot in range(len(reader.plots())):
        with open(saved(reader, plot, "CSV"), encoding="utf-8-sig", newline="") as file:
            tables.append(list(csv.reader(file)))
    assert [len(table) - 1 for table in tables[:6]] == [35, 3, 3 * 2 + 35, 7, 49, 35]
    values = [float(row[tables[0][0].index("value")]) for row in tables[0][1:]]
    assert_allclose([sum(values), sum(x * x for x in values) / 35], [0, 0.5 + 0.2 + 0.05], atol=1e-5)
    assert [row[1:3] for row in tables[-1][1:]] == [["1", "6"], ["2", "14"], ["3", "14"]]

    image = saved(reader, 0, "PNG").read_bytes()
    assert image.startswith(b"\x89PNG") and struct.unpack(">II", image[16:24]) == (2200, 1240)
    assert len(image) > 100_000  # a blank picture of this size is a tenth of that
