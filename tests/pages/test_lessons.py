"""What a reader does in a lesson: click the data, answer a question, save a plot."""

import pytest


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
