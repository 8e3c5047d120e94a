"""Sliders thrown about at random, in Chromium."""

import time

import numpy as np
import psutil
import pytest

from tests import browser
from tests.pages.test_notebooks import WITH_A_DOMAIN, wire
from tests.pages.test_pages import QUICK


def drag(reader, rng, moves):
    """Throw the sliders about, without waiting for the kernel."""
    reader.page.evaluate(
        """async (moves) => {
            for (const [which, where] of moves) {
                const ranges = document.querySelectorAll('input[type=range]');
                const range = ranges[Math.floor(which * ranges.length)];
                range.value = +range.min + (1.4 * where - 0.2) * (range.max - range.min); // often an end
                range.dispatchEvent(new Event('input'));
                await new Promise((resolve) => setTimeout(resolve, 25));
            }
        }""",
        rng.random((moves, 2)).tolist(),
    )


@pytest.mark.parametrize("name", WITH_A_DOMAIN)
def test_a_wild_drag_leaves_no_stale_plot(server, reader, name):
    reader.page.goto(server.url(name, QUICK.get(name, "")))
    reader.page.locator(".sl-caption:not(:empty)").first.wait_for()
    drag(reader, np.random.default_rng(int(name[:2])), 40)
    reader.type(**{"repeats": 2, "n": 64} if name in QUICK else {}, d=8)
    shown = reader.unfold().captions()

    # The same setting, drawn from nothing in this process.
    (controls,), plots, _ = wire(name)
    controls.set(**reader.address())
    last = [[plot.figure, *(plot._frames or [])][-1] for plot in plots]
    assert shown == [figure.layout.meta["caption"] for figure in last]


def test_dragging_grows_neither_the_kernels_memory_nor_its_threads(chromium):
    with browser.serve() as server:
        reader = browser.Reader(chromium).open(server.url("00_lab"))
        reader.page.evaluate("void (Plotly.react = async () => {})")  # drawing would only slow the drag down
        rng, usage = np.random.default_rng(0), []
        for _ in range(4):
            drag(reader, rng, 100)
            reader.type(d=12, k=4, n=1000)
            time.sleep(0.2)
            family = psutil.Process(server.process.pid).children(recursive=True)
            usage.append([sum(p.memory_info().rss for p in family), sum(p.num_threads() for p in family)])
        reader.close()
    (memory, threads), (memory_after, threads_after) = usage[1], usage[-1]  # after the caches have filled
    assert memory_after < memory + 15e6
    assert threads_after <= threads


def test_a_wild_drag_leaves_no_stale_analysis(server, reader):
    reader.open(server.url("08_your_data"))
    drag(reader, np.random.default_rng(8), 30)
    for rows, noise in [(10, 30), (10, 0.5), (400, 30), (60, 0.5)]:
        shown = reader.type(rows=rows, noise=noise).captions()
    assert reader.address()["rows"] == "60"
    assert reader.open(reader.page.evaluate("location.href")).captions() == shown
