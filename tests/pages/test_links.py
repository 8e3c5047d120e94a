"""The address is the state of a page."""

from urllib.parse import quote

import nbformat

from tests import browser

LESSON = "03_bias_variance"


def test_the_address_follows_the_controls_and_draws_the_same_plots_again(server, reader):
    page = reader.open(server.url(LESSON, "d=9&k=3&seed=7")).page
    reader.context.grant_permissions(["clipboard-read", "clipboard-write"])
    history, before = page.evaluate("history.length"), reader.plots()
    reader.click("Draw again")
    assert reader.plots() != before

    reader.type(n=250, sigma=0.37).press("D", "ArrowLeft")
    page.locator(".control-story select").select_option("drugs")
    plots = reader.rest().plots()
    assert reader.address() == {
        "d": "9", "k": "3", "s": "1", "B": "1", "sigma": "0.37", "n": "250",
        "D": "1", "seed": "8", "story": "drugs", "ringed": "45", "push": "0", "parts": "risk",
    }  # fmt: skip
    assert page.evaluate("history.length") == history

    reader.click("Copy link")
    link = page.evaluate("navigator.clipboard.readText()")
    assert link == page.evaluate("location.href") and link.startswith(server.url(LESSON))
    assert reader.open(link).plots() == plots


def test_hidden_controls_still_apply_and_travel_to_the_next_page(server, reader):
    page = reader.open(server.url(LESSON, "d=8&k=2&s=2&B=50&parts=bound&hide=s,B")).page
    assert page.locator(".control-s, .control-B").count() == 0
    bound = next(trace for trace in reader.traces("tradeoff") if trace["name"] == "upper bound")
    assert bound["y"][0] == 50  # at D = 0 the bound is B

    reader.click("3 drugs of 20").type(n=77, k=2)
    page.locator(".tag-turn a").last.click()
    page.wait_for_url("**/04_gram_stability.ipynb?*")
    assert page.url.startswith(server.root)
    held = {"d": "8", "k": "2", "s": "2", "B": "50", "story": "drugs", "hide": "s,B"}
    assert held.items() <= reader.rest().address().items()
    assert page.locator(".control-s, .control-B").count() == 0
    assert page.locator(".sl-notice").inner_text() == ""
    assert (held | {"d": "20", "n": "77"}).items() <= reader.click("As on the last page").address().items()


def test_nonsense_opens_the_nearest_setting_and_stays_text(server, reader):
    markup = "<img src=x onerror=a()>"
    page = reader.open(server.url("00_lab", f"d=6&k=40&n=1e99&s=nan&{quote(markup, safe='')}=1")).page
    assert [reader.value(name) for name in ("d", "k", "n", "s")] == [6, 5, 10**6, 1]
    notice = page.locator(".sl-notice").inner_text()
    assert all(part in notice for part in ("k = “40” became 5", "“1e99”", "“nan”", markup))
    assert page.locator("main img").count() == 0

    reader.type(n="many", d=1000)
    assert [reader.value("n"), reader.value("d")] == [10**6, 100]


def test_presets_and_reset(server, reader):
    page = reader.open(server.url("06_minimax", "n=50&story=drugs")).page
    onward = page.locator(".tag-turn a").last
    restart = page.locator(".sl-tip").first.get_by_role("button", name="Start here")
    opening = reader.click("Start here").plots()[1:]  # the first plot names the items, which Reset renames
    assert reader.value("n") == 2500 and restart.count() == 0
    assert "story=drugs" in onward.get_attribute("href")

    reader.click("5 players of 15")
    assert [reader.value("d"), reader.value("k")] == [15, 5]
    assert reader.page.locator(".sl-presets [aria-pressed=true]").all_inner_texts() == ["5 players of 15"]
    assert reader.click("Reset").plots()[1:] == opening
    assert "07_experiments.ipynb?from=" in onward.get_attribute("href")


def test_a_quoted_try_it_offers_the_pages_own_setting(tmp_path, reader):
    code = """from subsetlab.plots import coverage
from subsetlab.widgets import Controls, live
controls = Controls("d", "k", "n", n=100)
display(controls)
@live(controls)
def unknown(J, n):
    return coverage.deficiency(J, 1, n)"""
    cells = [nbformat.v4.new_markdown_cell("> **Try it.** Raise n."), nbformat.v4.new_code_cell(code)]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), tmp_path / "00_lab.ipynb")
    with browser.serve("/", f"--notebooks={tmp_path}") as own:
        reader.open(own.url("00_lab", "n=50")).click("Reset first")
        assert reader.value("n") == 100
        assert reader.page.get_by_role("button", name="Reset first").count() == 0
