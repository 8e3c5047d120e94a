"""The lab as a site: how soon it is drawn, live and following a slider, and what it weighs.

The site is built with the runtime that `make test-site` assembles. It is served on loopback as GitHub Pages
would serve it: compressed with gzip, and to be kept for ten minutes.

load: from asking for the lab, with an empty browser cache, to the frame that shows three plots with their
sentences (drawn), and to the moment when its Python answers (live). The first baseline is one ipywidgets
slider under stock Voila. The second is an empty page whose worker starts the same copy of Pyodide and
imports NumPy.

step: from an arrow key on the slider of n to the frame after the third plot is redrawn, on the site and under
the `subsetlab` command.

bytes: the bodies of all answers until the lab is live, with an empty cache, and then until the next page is.

Times are taken inside the page. The pages take turns, and the medians are compared.
"""

import argparse
import shutil
import tempfile
from collections.abc import Callable
from pathlib import Path
from statistics import median

from playwright.sync_api import Browser

from benchmarks.classroom import BARE_PAGE
from benchmarks.harness import print_table
from benchmarks.pages import SLIDER, TIME_STEPS, WHEN_DRAWN, Row, seconds_to_draw, step
from tests import browser
from tests.browser import PAGES
from tests.site import hosting
from tests.site.hosting import Host, Reader

LOADS = 3
STEPS = 12

BARE_PYODIDE = """<!DOCTYPE html><html><script>
const worker = new Worker("bare.js", { type: "module" });
worker.onmessage = () => (document.documentElement.dataset.python = "live");
</script></html>"""

BARE_WORKER = """import { loadPyodide } from "./RUNTIME/pyodide.mjs";
const pyodide = await loadPyodide({ packages: ["numpy"] });
pyodide.runPython("import numpy");
postMessage("live");"""

# Unlike a look at every frame, this costs the page nothing while it waits.
WHEN_LIVE = """() => new Promise((resolve) => {
    const root = document.documentElement;
    const look = () => root.dataset.python === "live" && resolve(performance.now() / 1000);
    new MutationObserver(look).observe(root, { attributes: true });
    look();
})"""


def load_the_lab(chromium: Browser, host: Host) -> tuple[float, float]:
    """The seconds until it is drawn, and until it is live."""
    reader = Reader(chromium)
    reader.page.goto(host.url(PAGES[0]), wait_until="commit")
    drawn = reader.page.evaluate(WHEN_DRAWN, [".sl-caption:not(:empty)", 3])
    live = reader.page.evaluate(WHEN_LIVE)
    reader.close()
    return drawn, live


def start_pyodide(chromium: Browser, host: Host) -> float:
    reader = Reader(chromium)
    reader.page.goto(host.url("bare"))
    seconds = reader.page.evaluate(WHEN_LIVE)
    reader.close()
    return seconds


def time_loads(chromium: Browser, host: Host) -> list[Row]:
    rounds = []
    with browser.serve_stock(bare=BARE_PAGE) as stock:
        for _ in range(1 + LOADS):
            voila = seconds_to_draw(chromium, stock.url("bare"), ".noUi-handle", 1)
            rounds.append((*load_the_lab(chromium, host), voila, start_pyodide(chromium, host)))
    drawn, live, voila, pyodide = map(median, zip(*rounds[1:], strict=True))  # the first warms the servers
    return [
        Row("the lab drawn", drawn, "s", target=1.0, goal=0.5, baseline=voila),
        Row("controls live, first visit", live, "s", target=2.0, goal=1.3, baseline=pyodide),
    ]


def time_steps(chromium: Browser, host: Host) -> list[Row]:
    warming = 2
    with browser.serve() as server:
        readers = [Reader(chromium).open(place.url(PAGES[0])) for place in (host, server)]
        for reader in readers:
            reader.page.evaluate(TIME_STEPS)
        for i in range(warming + STEPS):
            for reader in readers:
                step(reader, SLIDER, i)
                reader.rest()
        site, voila = (median(reader.page.evaluate("steps")[warming:]) for reader in readers)
        for reader in readers:
            reader.close()
    return [Row("a slider step", site, "ms", target=1.5, goal=1.0, baseline=voila)]


def weigh(chromium: Browser, host: Host) -> list[Row]:
    reader = Reader(chromium)

    def megabytes(page: str) -> float:
        host.sent.clear()
        reader.page.goto(host.url(page))
        live = reader.page.evaluate(WHEN_LIVE) + reader.page.evaluate("performance.timeOrigin") / 1000
        reader.page.wait_for_load_state("networkidle")
        return sum(size for moment, size in host.sent if moment < live) / 1e6

    first = megabytes(PAGES[0])
    following = megabytes(PAGES[1])
    reader.close()
    return [
        Row("bytes until live, compressed", first, "MB", target=22, goal=12),
        Row("bytes for the next page", following, "MB", target=1),
    ]


PARTS: dict[str, Callable[[Browser, Host], list[Row]]] = {
    "load": time_loads,
    "step": time_steps,
    "bytes": weigh,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS))
    parser.add_argument("--site", type=Path, help="measure a site that is built already, with --runtime")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        site = Path(scratch)
        if options.site:
            shutil.copytree(options.site, site, dirs_exist_ok=True)
        else:
            hosting.succeed("site", "--out", site, "--runtime", hosting.RUNTIME)
        (runtime,) = site.glob("pyodide-*")
        (site / "bare.html").write_text(BARE_PYODIDE)
        (site / "bare.js").write_text(BARE_WORKER.replace("RUNTIME", runtime.name))
        with browser.chromium() as chromium, hosting.hosted(site, like_github=True) as host:
            rows = (row.cells() for part in options.only for row in PARTS[part](chromium, host))
            print_table(["work", "site", "baseline", "ratio", "target", "goal"], rows)


if __name__ == "__main__":
    main()
