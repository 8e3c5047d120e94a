"""When a live plot is redrawn, and what becomes of its simulation."""

import json
import threading
import time
from datetime import date

import numpy as np
import plotly.graph_objects as go
import pytest

from subsetlab.widgets import Controls, ask, live


def figure(label):
    return go.Figure(layout={"title": {"text": str(label)}})


def title(plot):
    return plot.figure.layout.title.text


def put_on_screen(plot):
    plot._handle_custom_msg("on screen", [])


def wait_until_done(plot):
    deadline = time.monotonic() + 60
    while plot._busy:
        assert time.monotonic() < deadline
        time.sleep(0.01)


def test_a_plot_is_redrawn_only_for_its_own_arguments():
    controls, calls = Controls("d", "k", "n"), []

    @live(controls)
    def plot(J):
        calls.append(J.size)
        return figure(J.size)

    controls.set(n=5)
    controls.set(d=4)
    assert calls == [495, 4]


def test_a_running_simulation_blocks_nothing_and_is_dropped_when_stale():
    controls, seen = Controls("n"), []
    started, release = threading.Event(), threading.Event()

    @live(controls)
    def plot(n):
        yield figure(f"exact {n}")
        started.set()
        release.wait(60)
        yield figure(f"simulated {n}")

    plot.observe(lambda _: seen.append(title(plot)), "_figure")
    put_on_screen(plot)
    assert started.wait(60)
    controls.set(n=9)
    assert title(plot) == "exact 9"
    release.set()
    wait_until_done(plot)
    assert seen == ["exact 9", "simulated 9"]


def test_a_failure_is_reported_in_its_plot_and_the_next_move_mends_it():
    controls = Controls("n")

    @live(controls)
    def plot(n):
        yield figure(n)
        yield figure(1 / (n - 320))

    put_on_screen(plot)
    wait_until_done(plot)
    assert "division by zero" in plot._problem
    controls.set(n=322)
    wait_until_done(plot)
    assert (title(plot), plot._problem) == ("0.5", "")


def test_a_plot_does_not_wait_for_the_question_above_it():
    controls = Controls("n")
    computed = []

    @ask(controls, "Is n odd?", "Yes", "No")
    def question(n):
        computed.append("answer")
        return "Yes" if n % 2 else "No", "Divide it by two."

    @live(controls)
    def plot(n):
        computed.append("plot")
        return figure(n)

    question._change({"guess": "Yes"})
    computed.clear()
    controls.set(n=5)
    assert computed == ["plot", "answer"]


@pytest.mark.parametrize(
    "values",
    [[1, 2.5, None], [1.0, float("nan"), float("inf")], np.arange(3.0), [date(2020, 1, 2)], ["</b>", "σ"]],
    ids=["plain", "not finite", "array", "dates", "text"],
)
def test_the_browser_gets_what_plotly_would_write(values):
    @live(Controls("n"))
    def plot(n):
        return go.Figure(go.Scatter(y=values), layout={"title": {"text": str(n)}})

    assert json.loads(plot._figure) == json.loads(plot.figure.to_json())
