"""How soon the lab is drawn, and how soon it follows a slider, in Chromium on loopback.

Drawn: from asking for the page, with an empty browser cache, to the frame that shows three plots with their
sentences. The baseline is one ipywidgets slider under stock Voila.

Step: from an arrow key on the slider of n to the frame after the third plot is redrawn. The baseline is a
minimal widget under stock Voila that hands Plotly the lab's own figures, serialised in advance.

Both are timed inside the page. The pages take turns, and the medians are compared.
"""

import json
from statistics import median

from playwright.sync_api import Browser

import subsetlab as sl
from benchmarks.classroom import BARE_PAGE
from benchmarks.harness import print_table, verdict
from subsetlab.plots import coverage, risk, stability
from tests import browser
from tests.browser import Reader

TARGET, GOAL, LOADS, STEPS = 2, 1.2, 7, 30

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


def lab_figures(n: int) -> list[str]:
    setting = sl.Setting(12, 4, n)
    J, events = setting.domain, [*sl.trials.stable_events(setting.domain, 2, 0, repeats=30)][-1]
    figures = [
        risk.by_cutoff(setting, detail=False),
        stability.stable_frequency(J, 2, n, {2: events}),
        coverage.deficiency(J, 2, n),
    ]
    return [figure.update_layout(showlegend=False, title=None).to_json() for figure in figures]


def seconds_to_draw(chromium: Browser, url: str, selector: str, count: int) -> float:
    reader = Reader(chromium)
    reader.page.goto(url, wait_until="commit")
    seconds = reader.page.evaluate(WHEN_DRAWN, [selector, count])
    reader.close()
    return seconds


def step(reader: Reader, slider: str, i: int) -> None:
    reader.page.locator(slider).press("ArrowLeft" if i % 2 else "ArrowRight")
    reader.page.wait_for_function(f"steps.length > {i}")
    reader.page.wait_for_timeout(500)  # for the lab's simulation, which follows a step


def main() -> None:
    redrawing = f"FIGURES = {json.dumps([lab_figures(1000), lab_figures(1250)])}\n{REDRAWING_PAGE}"
    with (
        browser.chromium() as chromium,
        browser.serve() as ours,
        browser.serve_stock(bare=BARE_PAGE, redrawing=redrawing) as stock,
    ):
        pages = [
            (ours.url("00_lab"), ".sl-caption:not(:empty)", 3),
            (stock.url("bare"), ".noUi-handle", 1),
        ]
        loads = [[seconds_to_draw(chromium, *page) for page in pages] for _ in range(1 + LOADS)]
        drawn, bare = map(median, zip(*loads[1:], strict=True))

        lab, plain = Reader(chromium).open(ours.url("00_lab")), Reader(chromium)
        plain.page.goto(stock.url("redrawing"))
        plain.page.add_script_tag(url=f"{ours.root}subsetlab/assets/plotly.min.js")
        for reader in (lab, plain):
            reader.page.evaluate(TIME_STEPS)
        for i in range(2 + STEPS):
            step(lab, ".control-n input[type=range]", i)
            step(plain, ".noUi-handle", i)
        moved, redrawn = (median(reader.page.evaluate("steps")[2:]) for reader in (lab, plain))

    def row(name: str, value: float, baseline: float, unit: str) -> list[str]:
        ratio = value / baseline
        verdicts = [verdict(ratio <= limit) for limit in (TARGET, GOAL)]
        return [name, f"{value:.3g} {unit}", f"{baseline:.3g} {unit}", f"{ratio:.2f}×", *verdicts]

    print_table(
        ["work", "00_lab", "baseline", "ratio", f"target {TARGET}×", f"goal {GOAL}×"],
        [
            row("drawn, against one slider under stock Voila", drawn, bare, "s"),
            row("one slider step, against redrawing alone", moved, redrawn, "ms"),
        ],
    )


if __name__ == "__main__":
    main()
