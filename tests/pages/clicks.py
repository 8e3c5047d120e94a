"""Clicking the data of a plot in Chromium."""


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
