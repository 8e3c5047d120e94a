"""Every page, in Chromium, under a URL prefix and with no network."""

from pathlib import PurePosixPath

import pytest

from tests.browser import PAGES
from tests.pages.test_notebooks import wire

QUICK = {"07_experiments": "repeats=2&estimators=projection,kernel", "10_sandbox": "repeats=2"}

# Boxes that reach past the window, and boxes whose content is wider than they are.
CUT_OFF = """() => [...document.querySelectorAll(
        '.masthead > *, .prose, .prose > *, mjx-container[display], .sl-plot, .sl-control, .sl-chip, '
        + '.sl-head, .sl-question, .sl-legend, .sl-graph .main-svg, .sl-graph .infolayer text')]
    .filter((node) => {
        const box = node.getBoundingClientRect();
        const frame = node.closest('.sl-graph')?.getBoundingClientRect() ?? { left: 0, right: innerWidth };
        const spills = node instanceof HTMLElement && node.scrollWidth > node.clientWidth + 1;
        return box.width && (box.left < frame.left - 2 || box.right > frame.right + 2 || spills);
    })
    .map((node) => node.outerHTML.slice(0, 60) + node.textContent.slice(0, 60))"""

PINNED = """() => [...document.querySelectorAll('main *')]
    .filter((node) => /fixed|sticky/.test(getComputedStyle(node).position) && node.checkVisibility())
    .map((node) => node.className)"""

UNLABELLED = """() => [...document.querySelectorAll('main :is(input, select, button), .masthead button')]
    .filter((node) => !(node.ariaLabel || node.labels?.length || node.textContent.trim())
        || (node.tabIndex < 0 && node.checkVisibility()))
    .map((node) => node.outerHTML)"""


def pages_linked(page, selector):
    paths = page.eval_on_selector_all(selector, "links => links.map((link) => link.pathname)")
    return [PurePosixPath(path).stem for path in paths]


@pytest.mark.parametrize("name", PAGES)
def test_a_page_draws_offline_with_labels_and_fits_a_phone(server, reader, name):
    page = reader.open(server.url(name, QUICK.get(name, ""))).unfold().page
    at = PAGES.index(name)
    assert pages_linked(page, ".masthead nav a") == PAGES
    assert pages_linked(page, ".tag-turn a, .tag-cards a") == (
        PAGES[at - 1 : at + 2 : 2] if at else PAGES[1:]
    )
    assert [url for url in reader.requests if not url.startswith((server.root, "blob:", "data:"))] == []
    assert len(reader.plots()) >= 2 and all(reader.plots()) and all(reader.captions())
    assert page.locator(".jp-InputPrompt, .jp-OutputPrompt, .jp-InputArea").count() == 0
    assert page.evaluate(UNLABELLED) == []
    assert page.evaluate("document.fonts.check('1em \"Source Serif Pro\"')")
    if name != "08_your_data":
        (controls,), _, _ = wire(name)
        assert [page.locator(f".control-{own}").count() for own in controls._own] == [1] * len(controls._own)
        page.locator("mjx-container").first.wait_for()
        assert "$" not in page.locator("main").inner_text()
        page.mouse.wheel(0, 700)
        page.wait_for_function("scrollY > 500")
        assert 0 < page.locator(".control-d").bounding_box()["y"] < 300
    assert page.evaluate(CUT_OFF) == []
    reader.resize(400, 800)
    assert page.evaluate(CUT_OFF) == []
    assert page.evaluate(PINNED) == []
    assert page.get_by_role("button", name="Copy link", exact=True).is_visible()
    if name != "08_your_data":
        assert all(page.locator(f".control-{own}").first.is_visible() for own in controls._own)


def test_the_lab_fits_a_laptop_and_every_slider_moves_a_plot(server, reader):
    page = reader.open(server.root).page
    reader.resize(1366, 700)
    assert "N = 495 subsets" in page.locator(".sl-summary").inner_text()
    boxes = [plot.bounding_box() for plot in page.locator(".sl-plot").all()]
    assert len(boxes) == 3 and max(box["y"] + box["height"] for box in boxes) <= 700
    for name in ("d", "k", "s", "B", "sigma", "n"):
        value, plots = reader.value(name), reader.plots()
        reader.press(name, "ArrowLeft")
        assert reader.value(name) < value
        assert reader.plots() != plots, name


def test_the_lab_reaches_the_ends_of_its_ranges(server, reader):
    reader.open(server.url("00_lab"))
    for name in ("d", "k", "s", "n"):
        reader.press(name, "End")
    assert [reader.value(name) for name in ("d", "k", "s", "n")] == [100, 99, 6, 10**6]
    reader.type(k=50)
    assert "1.01 × 10²⁹" in reader.page.locator(".sl-summary").inner_text()
    assert "too large to simulate" in reader.captions()[0]
    assert reader.plots()[0][0]["name"] == "average error (exact)"
    reader.press("d", "Home").press("n", "Home")
    assert [reader.value(name) for name in ("d", "k", "n")] == [2, 1, 2]


def test_widgets_that_arrive_between_two_looks_are_still_shown(server, reader):
    """On a busy machine the widget manager's 100 ms pause can outlast its patience. Here it always does."""
    reader.page.add_init_script(
        "const wait = setTimeout; setTimeout = (f, ms, ...more) => wait(f, ms === 100 ? 4000 : ms, ...more)"
    )
    reader.page.goto(server.url("00_lab"))
    reader.page.locator(".sl-panel").or_(reader.page.get_by_text("model not found")).first.wait_for()
    assert reader.page.get_by_text("model not found").count() == 0
    assert len(reader.rest().plots()) == 3


def open_without_plotly(reader, url):
    """Open a page as far as it gets, and return the request for plotly.js that is held back."""
    held = []
    reader.page.route("**/plotly.min.js", lambda route: held.append(route))
    reader.page.goto(url, wait_until="commit")
    reader.page.locator(".sl-question").first.wait_for()
    return held[0]


def test_a_formula_below_the_plots_waits_for_them(server, reader):
    plotly = open_without_plotly(reader, server.url("00_lab"))
    scripts = [url.rpartition("/")[2] for url in reader.requests if url.endswith("voila.js")]
    assert scripts == ["whole.voila.js"]
    plotly.continue_()
    reader.rest().page.locator("mjx-container").first.wait_for()


def test_a_formula_above_the_plots_does_not_wait(server, reader):
    plotly = open_without_plotly(reader, server.url("03_bias_variance"))
    reader.page.locator("mjx-container").first.wait_for()
    assert reader.page.locator(".sl-graph .main-svg").count() == 0
    plotly.continue_()
