"""The page's script under Voila: a control is never silently dead."""

import re
from itertools import combinations

import pytest

from tests.relay import DOWN, UP, Relay
from tests.server.probes import DIED, facts, step, visit
from tests.serving import alive, launch, until


@pytest.fixture
def relay(server):
    with Relay(server.root) as running:
        yield running


def lose(relay, reader, direction, act):
    """Act while the network loses all that goes in one direction."""
    before = relay.dropped
    relay.dropping = {direction}
    act()
    while relay.dropped == before:
        reader.page.wait_for_timeout(50)


def enter(reader, name, value):
    box = reader.page.locator(f".control-{name} .sl-value").first
    box.fill(str(value))
    box.press("Enter")


def test_a_slider_and_its_plots_recover_from_each_kind_of_loss(relay, reader):
    reader.open(relay.url("00_lab"))
    page = reader.page
    drawn = {n: reader.type(n=n).captions() for n in (500, 2000)}
    assert drawn[500] != drawn[2000]

    def check(n):
        assert reader.rest().captions() == drawn[n]
        assert reader.value("n") == n
        assert page.locator("#stopped").is_hidden()

    for n, direction in [(500, UP), (2000, DOWN)]:  # the request is lost, and then its answer
        lose(relay, reader, direction, lambda n=n: enter(reader, "n", n))
        relay.mend()
        check(n)

    # The socket never closes, and so only the silence tells.
    lose(relay, reader, DOWN, lambda: enter(reader, "n", 500))
    relay.dropping = set()
    check(500)

    # A long outage is announced. What the reader does meanwhile counts.
    relay.dropping = {UP, DOWN}
    enter(reader, "n", 1000)
    page.locator("#stopped", has_text="does not answer").wait_for()
    enter(reader, "n", 2000)
    relay.mend()
    check(2000)

    relay.delay = 1.5  # each way, so that the page runs out of patience before any answer
    enter(reader, "n", 500)
    page.wait_for_function("() => !document.querySelector('[data-pending=true]')")
    relay.delay = 0
    check(500)


def test_a_plot_gets_the_end_of_a_simulation_that_was_lost(lab, reader, tmp_path):
    go = tmp_path / "go"
    with Relay(lab.url) as relay:
        reader.page.goto(relay.url("simulating", str(go)))
        reader.page.locator(".sl-caption", has_text="first").wait_for()
        until(go.with_suffix(".started").exists)
        lose(relay, reader, DOWN, go.touch)
        relay.dropping = set()
        assert reader.rest().captions() == ["last"]


def test_a_guess_that_was_lost_is_answered(relay, reader):
    reader.open(relay.url("01_geometry")).unfold()
    question = reader.page.locator(".sl-question").first
    lose(relay, reader, UP, question.get_by_role("button").first.click)
    relay.mend()
    reader.rest()
    assert re.match("Right|Not quite", question.locator(".sl-answer").inner_text())


def test_an_upload_and_a_download_that_were_lost_arrive(relay, reader):
    page = reader.open(relay.url("08_your_data")).page
    rows = [f"{a};{b},{i}" for i, (a, b) in enumerate(combinations(["oak", "elm", "ash", "fir", "yew"], 2))]
    table = {"name": "trees.csv", "mimeType": "text/csv", "buffer": "\n".join(["items,y", *rows]).encode()}
    lose(relay, reader, UP, lambda: page.set_input_files(".sl-zone input", table))
    relay.mend()
    page.locator(".sl-preview", has_text="oak;elm").wait_for()
    reader.rest()

    with page.expect_download() as saved:
        lose(relay, reader, DOWN, page.get_by_role("button", name="Download predictions").click)
        relay.mend()
    assert "yew" in saved.value.path().read_text("utf-8-sig")


def test_a_kernel_that_is_only_slow_raises_no_alarm(lab, reader, tmp_path):
    go = tmp_path / "go"
    sockets = []
    inquiries = []
    reader.page.on("websocket", lambda socket: sockets.append(socket))
    visit(reader, f"{lab.url}voila/render/pondering.ipynb?{go}")
    reader.page.on("response", lambda response: inquiries.append(response))
    reader.page.locator(".noUi-handle").press("ArrowRight")
    while sum("no_track_activity" in response.url for response in inquiries) < 2:
        reader.page.wait_for_timeout(100)
    assert reader.page.locator("#stopped").is_hidden()
    go.touch()
    reader.page.get_by_text("pondered").wait_for()
    assert len(sockets) == 1


def test_a_cancelled_navigation_keeps_the_kernel(lab, reader):
    kernel = visit(reader, lab.url)
    reader.page.evaluate("addEventListener('beforeunload', () => (window.leaving = true))")
    reader.page.route("**/nothing", lambda route: route.fulfill(status=204))  # the browser stays where it is
    reader.page.evaluate("void setTimeout(() => (location = 'nothing'))")
    reader.page.wait_for_function("window.leaving")
    step(reader, 1)
    assert alive(kernel)


def test_a_page_whose_scripts_do_not_all_arrive_says_so(lab, reader):
    reader.page.route("**/whole.voila.js", lambda route: route.abort())
    reader.page.goto(lab.url)
    reader.page.locator("#stopped", has_text="did not arrive").wait_for()


def test_the_inquiries_of_a_page_do_not_put_off_the_idle_limit(options, reader):
    with launch(*options, "--idle-minutes=0.2") as lab:  # longer than the time between two inquiries
        sent = []
        reader.page.on("websocket", lambda socket: socket.on("framesent", lambda frame: sent.append(frame)))
        kernel = visit(reader, lab.url)
        reader.page.locator("#stopped", has_text="lost its kernel").wait_for()
        assert not alive(kernel)
        assert any('"msg_id":"subsetlab-' in str(frame) for frame in sent)


def test_a_page_whose_kernel_dies_says_so_and_reloads(lab, reader):
    kernel = visit(reader, f"{lab.url}?n=7")
    before = len(lab.output)
    kernel.kill()
    reader.page.locator("#stopped").wait_for()
    assert lab.output[before:] == DIED
    with reader.page.expect_navigation():
        reader.page.locator("#stopped button").click()
    step(reader, 1)
    assert facts(reader.page.inner_text("body"))["query"] == "n=7"


def test_a_page_whose_kernel_dies_while_it_loads_says_so(lab, reader):
    before = len(lab.output)
    reader.page.goto(f"{lab.url}voila/render/dies.ipynb")
    reader.page.locator("#stopped").wait_for()
    assert until(lambda: lab.output[before:]) == DIED
