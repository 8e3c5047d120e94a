"""A class at once: what readers of `00_lab` cost the server, beside bare one-slider pages of stock Voila.

Each reader is a Chromium context with an empty cache, on loopback. They arrive three at a time, because
thirty browsers that load at once choke the machine that they share. When every page is drawn and its
simulations have ended, each reader takes six slider steps (one on each slider of the lab), and the answer
to each is waited for. No page is closed before the end.

Only the server is counted: its process and all below it, kernels included. CPU time is user plus system.
Memory is PSS, which splits a shared page among the processes that share it, so this needs Linux. The
targets compare totals divided by the readers, which include the server's own start. The second table
parts that start from the cost of one more reader, for sizing a deployment. Thirty readers take minutes.
"""

import argparse
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass

import psutil
from playwright.sync_api import Browser, Error

from benchmarks.harness import print_table, verdict
from tests import browser
from tests.browser import Reader, Server

TARGET = 2.5
SLIDERS = ("d", "k", "s", "B", "sigma", "n")
TOGETHER = 3

BARE_PAGE = """import ipywidgets
slider, answer = ipywidgets.IntSlider(), ipywidgets.Label("at 0")
slider.observe(lambda change: setattr(answer, "value", f"at {change.new}"), "value")
ipywidgets.VBox([slider, answer])"""


@dataclass(frozen=True)
class Usage:
    seconds: float
    megabytes: float


@dataclass(frozen=True)
class Class:
    """The server's usage with no reader, with every page drawn, and after every step."""

    empty: Usage
    opened: Usage
    stepped: Usage
    failures: int


def usage(server: Server) -> Usage:
    root = psutil.Process(server.process.pid)
    tree = [root, *root.children(recursive=True)]
    times = [process.cpu_times() for process in tree]
    seconds = sum(t.user + t.system + t.children_user + t.children_system for t in times)
    megabytes = sum(process.memory_full_info().pss for process in tree) / 1e6
    return Usage(seconds, megabytes)


def settled_usage(server: Server) -> Usage:
    """The usage once a second passes in which the server does next to nothing."""
    now = usage(server)
    for _ in range(30):
        time.sleep(1)
        before = now
        now = usage(server)
        if now.seconds - before.seconds < 0.1:
            break
    return now


def bare_step(reader: Reader, step: int) -> None:
    if step:
        reader.page.locator(".noUi-handle").press("ArrowRight")
    reader.page.get_by_text(f"at {step}", exact=True).wait_for()


def lab_step(reader: Reader, step: int) -> None:
    if not step:
        reader.rest()
        return
    before = reader.plots()
    reader.press(SLIDERS[step - 1], "ArrowRight")
    assert reader.plots() != before, "a slider moved no plot"


def teach(
    chromium: Browser, server: Server, page: str, act: Callable[[Reader, int], None], size: int
) -> Class:
    """Open `size` pages. `act(reader, 0)` waits until one is drawn, and `act(reader, i)` takes step i."""
    readers = [Reader(chromium) for _ in range(size)]
    failed: set[Reader] = set()

    def take(step: int, group: list[Reader]) -> None:
        for reader in (reader for reader in group if reader not in failed):
            try:
                act(reader, step)
            except (Error, AssertionError) as error:
                print(f"A reader of {page} failed at step {step}: {error}", file=sys.stderr)
                failed.add(reader)

    empty = settled_usage(server)
    for first in range(0, size, TOGETHER):
        group = readers[first : first + TOGETHER]
        for reader in group:
            reader.page.evaluate("url => void setTimeout(() => (location = url))", server.url(page))
        take(0, group)
    opened = settled_usage(server)
    for step in range(1, len(SLIDERS) + 1):
        take(step, readers)
    stepped = settled_usage(server)
    for reader in readers:
        reader.close()
    return Class(empty, opened, stepped, len(failed))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--readers", type=int, default=30)
    size = parser.parse_args().readers
    with browser.chromium() as chromium:
        with browser.serve() as server:
            lab = teach(chromium, server, "00_lab", lab_step, size)
        with browser.serve_stock(bare=BARE_PAGE) as server:
            bare = teach(chromium, server, "bare", bare_step, size)

    def compared(name: str, ours: float, theirs: float, digits: int) -> list[str]:
        each = [f"{total / size:.{digits}f}" for total in (ours, theirs)]
        return [name, *each, f"{ours / theirs:.2f}×", f"{TARGET}×", verdict(ours <= TARGET * theirs)]

    print_table(
        [f"{size} readers at once", "00_lab", "bare page", "ratio", "target", "verdict"],
        [
            ["failures", lab.failures, bare.failures, "", 0, verdict(lab.failures == 0)],
            compared("CPU seconds to open, per reader", lab.opened.seconds, bare.opened.seconds, 2),
            compared("PSS in MB, per reader", lab.stepped.megabytes, bare.stepped.megabytes, 0),
        ],
    )
    parts: dict[str, Callable[[Class], str]] = {
        "the server with no reader, MB": lambda c: f"{c.empty.megabytes:.0f}",
        "one more reader, MB": lambda c: f"{(c.stepped.megabytes - c.empty.megabytes) / size:.0f}",
        "one more reader, CPU seconds to open": lambda c: (
            f"{(c.opened.seconds - c.empty.seconds) / size:.2f}"
        ),
        "one slider step with its simulations, CPU seconds": lambda c: (
            f"{(c.stepped.seconds - c.opened.seconds) / size / len(SLIDERS):.3f}"
        ),
    }
    print_table(["for sizing", "00_lab", "bare page"], [[name, f(lab), f(bare)] for name, f in parts.items()])


if __name__ == "__main__":
    main()
