"""What the lab weighs, how soon it is drawn, and how soon it follows a slider, in Chromium on loopback.

bytes: all that the server sends, headers and websocket included, until the page is at rest. A relay counts
it, for the lab with an empty browser cache, and then for the next page in the same browser.

drawn: from asking for the page, with an empty browser cache, to the frame that shows three plots with their
sentences. The baseline is one ipywidgets slider under stock Voila.

slow: the same, with both pages behind a relay that carries 10 Mbit/s.

step: from an arrow key on the slider of n to the frame after the third plot is redrawn. The baseline is a
minimal widget under stock Voila that hands Plotly the lab's own figures, serialised in advance.

Times are taken inside the page. The pages take turns, and the medians are compared.
"""

import argparse
import json
from collections.abc import Callable
from dataclasses import dataclass
from statistics import median

from playwright.sync_api import Browser

from benchmarks.classroom import BARE_PAGE
from benchmarks.harness import print_table, verdict
from tests import browser
from tests.browser import PAGES, Reader, Server
from tests.relay import DOWN, Relay

LOADS = 7
SLOW_LOADS = 3  # the line sets the pace, so these vary little
SLOW_LINE = 10e6  # bits a second
STEPS = 30
SLIDER = ".control-n input[type=range]"

REDRAWING_PAGE = '''import anywidget, ipywidgets, traitlets
class Plot(anywidget.AnyWidget):
    figure = traitlets.Unicode().tag(sync=True)
    _esm = """export default { render({ model, el }) {
        el.style.cssText = "width: 400px; height: 330px";
        const draw = () => Plotly.react(el, JSON.parse(model.get("figure")));
        model.on("change:figure", draw);
    } }"""
slider, plots = ipywidgets.IntSlider(max=1), [Plot() for _ in range(3)]
def redraw(change):
    for plot, figure in zip(plots, FIGURES[change.new]):
        plot.figure = figure
slider.observe(redraw, "value")
ipywidgets.VBox([slider, ipywidgets.HBox(plots)])'''

WHEN_DRAWN = """([selector, count]) => new Promise((resolve) => {
    const look = () => document.querySelectorAll(selector).length >= count
        ? resolve(performance.now() / 1000) : requestAnimationFrame(look);
    look();
})"""

TIME_STEPS = """() => {
    const react = Plotly.react;
    let start, left = 0;
    window.steps = [];
    addEventListener("keydown", () => ([start, left] = [performance.now(), 3]), true);
    Plotly.react = async (...figure) => {
        await react(...figure);
        const stop = () => steps.push(performance.now() - start);
        if (--left === 0) requestAnimationFrame(() => setTimeout(stop));
    };
}"""

NEXT_FIGURES = """() => {
    const react = Plotly.react;
    window.figures = [];
    Plotly.react = (graph, data, layout, config) => {
        if (figures.push(JSON.stringify({ data, layout })) === 3) Plotly.react = react;
        return react(graph, data, layout, config);
    };
}"""


@dataclass(frozen=True)
class Row:
    """`value` is judged as a ratio to `baseline`, or without one as it is."""

    work: str
    value: float
    unit: str
    target: float
    goal: float | None = None
    baseline: float | None = None

    def cells(self) -> list[str]:
        judged = self.value / self.baseline if self.baseline else self.value
        unit = "×" if self.baseline else f" {self.unit}"
        limits = [
            f"{limit}{unit}, {verdict(judged <= limit)}" if limit else ""
            for limit in (self.target, self.goal)
        ]
        compared = [f"{self.baseline:.3g} {self.unit}", f"{judged:.2f}×"] if self.baseline else ["", ""]
        return [self.work, f"{self.value:.3g} {self.unit}", *compared, *limits]


def weigh(chromium: Browser, ours: Server) -> list[Row]:
    reader = Reader(chromium)

    def megabytes(relay: Relay, page: str) -> float:
        before = relay.carried[DOWN]
        reader.open(relay.url(page))
        reader.page.wait_for_load_state("networkidle")
        return (relay.carried[DOWN] - before) / 1e6

    with Relay(ours.root, compressed=True) as relay:
        first = megabytes(relay, PAGES[0])
        following = megabytes(relay, PAGES[1])
        reader.close()
    return [
        Row("a first visit to the lab", first, "MB", target=4.5, goal=2.5),
        Row("the next page", following, "MB", target=0.5),
    ]


def seconds_to_draw(chromium: Browser, url: str, selector: str, count: int) -> float:
    reader = Reader(chromium)
    reader.page.goto(url, wait_until="commit")
    seconds = reader.page.evaluate(WHEN_DRAWN, [selector, count])
    reader.close()
    return seconds


def race(chromium: Browser, ours: Server | Relay, stock: Server | Relay, loads: int) -> tuple[float, float]:
    """The median seconds to draw the lab, and to draw the bare page."""
    lab = []
    bare = []
    for _ in range(loads):
        lab.append(seconds_to_draw(chromium, ours.url("00_lab"), ".sl-caption:not(:empty)", 3))
        bare.append(seconds_to_draw(chromium, stock.url("bare"), ".noUi-handle", 1))
    return median(lab), median(bare)


def time_drawing(chromium: Browser, ours: Server) -> list[Row]:
    with browser.serve_stock(bare=BARE_PAGE) as stock:
        race(chromium, ours, stock, loads=1)  # to warm both servers
        lab, bare = race(chromium, ours, stock, LOADS)
    return [Row("the lab drawn", lab, "s", target=1.3, goal=1.0, baseline=bare)]


def time_slow_drawing(chromium: Browser, ours: Server) -> list[Row]:
    with (
        browser.serve_stock(bare=BARE_PAGE) as stock,
        Relay(ours.root, SLOW_LINE, compressed=True) as slow_ours,
        Relay(stock.root, SLOW_LINE, compressed=True) as slow_stock,
    ):
        race(chromium, ours, stock, loads=1)
        lab, bare = race(chromium, slow_ours, slow_stock, SLOW_LOADS)
    return [Row("the lab drawn at 10 Mbit/s", lab, "s", target=1.0, baseline=bare)]


def figures_after(lab: Reader, key: str) -> list[str]:
    """The three figures with which the lab answers a key."""
    lab.page.evaluate(NEXT_FIGURES)
    return lab.press("n", key).page.evaluate("figures")


def step(reader: Reader, slider: str, i: int) -> None:
    reader.page.locator(slider).first.press("ArrowLeft" if i % 2 else "ArrowRight")
    reader.page.wait_for_function(f"steps.length > {i}")
    reader.page.wait_for_timeout(500)  # for the lab's simulation, which follows a step


def time_steps(chromium: Browser, ours: Server) -> list[Row]:
    warming = 2
    lab = Reader(chromium).open(ours.url("00_lab"))
    plain = Reader(chromium)
    right = figures_after(lab, "ArrowRight")
    left = figures_after(lab, "ArrowLeft")
    with browser.serve_stock(redrawing=f"FIGURES = {json.dumps([left, right])}\n{REDRAWING_PAGE}") as stock:
        plain.page.goto(stock.url("redrawing"))
        plain.page.add_script_tag(url=f"{ours.root}subsetlab/assets/plotly.min.js")
        for reader in (lab, plain):
            reader.page.evaluate(TIME_STEPS)
        for i in range(warming + STEPS):
            step(lab, SLIDER, i)
            step(plain, ".noUi-handle", i)
        moved = median(lab.page.evaluate("steps")[warming:])
        redrawn = median(plain.page.evaluate("steps")[warming:])
        lab.close()
        plain.close()
    return [Row("one slider step", moved, "ms", target=1.25, goal=1.0, baseline=redrawn)]


PARTS: dict[str, Callable[[Browser, Server], list[Row]]] = {
    "bytes": weigh,
    "drawn": time_drawing,
    "slow": time_slow_drawing,
    "step": time_steps,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS))
    parts = parser.parse_args().only
    with browser.chromium() as chromium, browser.serve() as ours:
        rows = (row.cells() for part in parts for row in PARTS[part](chromium, ours))
        print_table(["work", "subsetlab", "baseline", "ratio", "target", "goal"], rows)


if __name__ == "__main__":
    main()
