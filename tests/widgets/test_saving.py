"""The drawings that a plot saves, as they look away from the page and its fonts."""

import pytest

from tests import browser

PLOTS = """from subsetlab.plots import theme
from subsetlab.widgets import Controls, live

controls = Controls("n")
axes = {"x": theme.axis("across"), "y": theme.axis("up")}


@live(controls)
def labelled(n):
    colours = {"type": "heatmap", "x": [0, 1], "y": [0, 1], "z": [[0, 1], [2, 3]]}
    names = [f"a long name for the curve with the number {i}" for i in range(4)]
    curves = [theme.curve([0, 1], [0, i], name, theme.INK, "exact") for i, name in enumerate(names)]
    nameless = {"type": "scatter", "x": [0], "y": [0]}
    return theme.figure([colours, *curves, nameless], title="Labelled", caption="", **axes)


@live(controls)
def square(n):
    outline = theme.curve([0, 1, 1, 0, 0], [0, 0, 1, 1, 0], "a square", theme.INK, "exact")
    x = theme.axis("x", span=(0, 1))
    y = theme.axis("y", span=(0, 1), scaleanchor="x")
    return theme.figure([outline], title="Square", caption="", x=x, y=y)
"""


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plots")
    browser.write_pages(folder, {"00_lab": PLOTS})
    with browser.serve("/", f"--notebooks={folder}") as server:
        yield server


def opened_drawing(reader, name, folder):
    with reader.page.expect_download() as download:
        reader.plot(name).get_by_role("button", name="SVG").click()
    download.value.save_as(folder / "plot.svg")
    tab = reader.context.new_page()
    tab.goto((folder / "plot.svg").as_uri())
    return tab


def edges(tab, selector):
    return tab.eval_on_selector_all(
        selector, "all => all.map((node) => node.getBoundingClientRect().toJSON())"
    )


def overlap(a, b):
    return (
        a["left"] < b["right"]
        and b["left"] < a["right"]
        and a["top"] < b["bottom"]
        and b["top"] < a["bottom"]
    )


def test_a_saved_legend_is_whole_clear_of_the_rest_and_lists_what_the_page_lists(server, reader, tmp_path):
    reader.open(server.url("00_lab"))
    listed = reader.plot("labelled").locator(".sl-legend button").all_inner_texts()
    tab = opened_drawing(reader, "labelled", tmp_path)
    assert tab.locator(".legendtext").all_text_contents() == listed

    (frame,) = edges(tab, ".legend .bg")
    assert frame["right"] <= 1100 and frame["bottom"] <= 620
    assert all(text["right"] <= frame["right"] for text in edges(tab, ".legendtext"))
    others = edges(tab, ".colorbar, .xtitle, .gtitle")
    assert len(others) == 3
    assert not any(overlap(frame, other) for other in others)


def test_a_drawing_to_scale_fills_the_saved_picture_whatever_the_window(server, reader, tmp_path):
    reader.open(server.url("00_lab"))  # where the plot is four times as wide as it is high
    (outline,) = edges(opened_drawing(reader, "square", tmp_path), ".scatterlayer .js-line")
    assert outline["width"] == pytest.approx(outline["height"], abs=1)
    assert outline["height"] > 400
