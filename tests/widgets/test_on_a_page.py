"""The widgets in Chromium, on a small course of their own."""

from xml.etree import ElementTree


def test_one_plot_fills_the_window_and_its_button_copies_that_link(toy, reader):
    reader.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page = reader.open(toy.url("01_first")).type(n=30).page
    reader.plot("line").get_by_role("button", name="Link").click()
    link = page.evaluate("navigator.clipboard.readText()")
    assert link.startswith(toy.url("01_first")) and link.endswith("&only=line")

    reader.open(link).resize(1920, 1080)
    alone = reader.plot("line")
    assert alone.bounding_box() == {"x": 0, "y": 0, "width": 1920, "height": 1080}
    assert reader.caption("line") == "It ends at 30."
    assert page.locator(":is(h1, nav, .sl-panel, .sl-tip, .sl-question):visible").count() == 0
    shown = page.eval_on_selector_all(".sl-control:visible", "all => all.map((node) => node.classList[2])")
    assert shown == ["control-s", "control-n", "control-show"]
    page.wait_for_function("document.querySelector('.sl-alone .sl-graph')._fullLayout.font.size >= 24")
    assert alone.evaluate("(plot) => plot.scrollHeight <= plot.clientHeight")
    graph = alone.locator(".sl-graph").bounding_box()
    assert graph["height"] > 0.6 * 1080
    assert alone.locator(".sl-grid").bounding_box()["x"] >= graph["x"] + graph["width"]

    # JupyterLab's notebook does this, and would leave the slider deaf to the keyboard.
    page.evaluate("document.body.onkeydown = () => document.activeElement.blur()")
    alone.locator(".control-n input[type=range]").press("ArrowRight")
    assert reader.rest().caption("line") == "It ends at 40."
    assert reader.address().items() >= {"n": "40", "only": "line"}.items()

    alone.get_by_role("button", name="Whole page").click()
    assert reader.rest().unfold().caption("size") == "N is 495."
    assert "only" not in reader.address() and page.locator("h1").is_visible()


def test_a_folded_plot_can_stand_alone_and_an_unknown_name_lists_the_known(toy, reader):
    page = reader.open(toy.url("01_first", "only=size&d=6")).page
    assert reader.plot("size").is_visible() and reader.caption("size") == "N is 15."

    reader.open(toy.url("01_first", "only=<i>"))
    assert "“<i>” is none of the plots line, size" in page.locator(".sl-notice").inner_text()
    assert reader.caption("line") == "It ends at 100." and page.locator("h1").is_visible()
    assert page.get_by_text("The end.").is_visible() and not reader.plot("size").is_visible()


def test_a_drawing_is_saved_with_its_title_and_the_legend_that_is_on(toy, reader):
    def saved_texts():
        with reader.page.expect_download() as download:
            reader.plot("line").get_by_role("button", name="SVG").click()
        assert download.value.suggested_filename == "a-straight-line.svg"
        drawing = ElementTree.parse(download.value.path())
        return {"".join(text.itertext()) for text in drawing.iter("{http://www.w3.org/2000/svg}text")}

    reader.open(toy.url("01_first")).click("and its double")
    assert reader.address()["show"] == "both"
    texts = saved_texts()
    assert {"A <straight> line", "s times n (exact)", "double (exact)", "across", "up"} <= texts
    assert "spare (bound)" not in texts
    assert reader.click("spare (bound)").traces("line")[1]["visible"] is True
    assert "spare (bound)" in saved_texts()


def test_a_try_it_sets_its_start_and_a_guess_is_played_out_beside_the_plot(toy, reader):
    page = reader.open(toy.url("01_first", "d=20&n=900")).page
    assert "Raise n from <b>7</b>." in page.locator(".sl-tip").inner_text()
    reader.click("Start here")
    assert [reader.value(name) for name in ("d", "n", "s")] == [12, 7, 2]

    plot = reader.plot("line").bounding_box()
    question = page.locator(".sl-question").bounding_box()
    assert (
        question["x"] > plot["x"] + plot["width"] and plot["y"] < question["y"] < plot["y"] + plot["height"]
    )
    reader.click("Yes")
    answer = page.locator(".sl-answer")
    assert answer.inner_text() == "Not quite. The answer is “No”. It is 70.\nPlayed out: n from 7 to 70."
    assert reader.caption("line") == "It ends at 140."
    assert reader.click("Before").caption("line") == "It ends at 14."
    reader.type(n=60)
    assert answer.inner_text() == "At the new setting the answer is “Yes”. It is 600."
    reader.click("Hide the answer")
    assert not answer.is_visible()
    assert "Mind that n moved since the page opened." in page.locator(".sl-question").inner_text()
    assert reader.click("Undo that first").value("n") == 900
    assert not page.locator(".sl-question .sl-caveat").is_visible()


def test_the_next_page_opens_on_its_own_setting_and_offers_this_one(toy, reader):
    page = reader.open(toy.url("01_first", "d=20&story=drugs")).type(n=77).page
    page.get_by_role("link", name="How far is n? →").click()
    page.wait_for_url("**/02_second.ipynb?*")
    assert reader.rest().address().items() >= {"d": "7", "k": "3", "n": "40", "story": "drugs"}.items()
    assert page.locator(".sl-notice").inner_text() == ""
    reader.click("As on the last page")
    assert [reader.value(name) for name in ("d", "k", "n")] == [20, 4, 77]


def test_on_a_phone_each_plot_carries_its_own_controls(toy, reader):
    reader.open(toy.url("01_first", "hide=s")).resize(400, 800)
    strip = reader.plot("line").locator(".sl-control")
    assert strip.evaluate_all("all => all.map((node) => node.classList[2])") == ["control-n", "control-show"]
    assert reader.page.locator(".sl-panel .control-n").count() == 0
    assert reader.page.locator(".sl-panel .control-B").is_visible()  # which no plot takes
    assert reader.type(n=9).caption("line") == "It ends at 9."

    height = strip.first.bounding_box()["height"]
    reader.type(n=10**6)
    assert strip.first.bounding_box()["height"] == height
    assert strip.first.locator(".sl-value").evaluate("box => box.scrollWidth <= box.clientWidth")
