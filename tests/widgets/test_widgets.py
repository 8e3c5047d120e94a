import threading
import time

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


def test_a_browser_can_only_ask_for_valid_values():
    controls = Controls("d", "k")
    controls.set_state({"_request": {"serial": 1, "values": {"d": 10**400, "k": {"x": None}, "other": 1}}})
    controls.set_state({"_request": {"serial": 2, "values": "nonsense"}})
    assert (controls["d"], controls["k"], controls._answered) == (100, 4, 2)


def test_a_question_keeps_its_answer_until_there_is_a_guess():
    controls = Controls("n")

    @ask(controls, "Even?", "Yes", "No")
    def question(n):
        return "No" if n % 2 else "Yes", f"n is {n}."

    assert question._answer == {}
    question.set_state({"_request": {"serial": 1, "values": {"guess": "No"}}})
    assert question._answer == {"guess": "No", "right": "Yes", "reason": "n is 320.", "moved": False}
    controls.set(n=7)
    assert question._answer == {"guess": "No", "right": "No", "reason": "n is 7.", "moved": True}


@pytest.mark.parametrize(
    "mistake",
    [
        lambda: Controls("sigm"),
        lambda: Controls("d", sigm=1),
        lambda: Controls("d").set(sigm=1),
        lambda: live(Controls("d"))(lambda sigm: None),
    ],
)
def test_a_misspelt_control_is_named_beside_the_right_names(mistake):
    with pytest.raises(ValueError, match=r"'sigm'.*sigma"):
        mistake()
