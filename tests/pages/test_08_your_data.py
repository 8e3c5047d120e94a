"""The page for a user's own table, and the report, in a browser."""

import csv

import pytest

from subsetlab import limits
from subsetlab.widgets.tip import Tip
from tests.cli.test_fit import WORTH, awkward_table
from tests.data.reading.tables import PAIRS, TREES, listed, text, workbook
from tests.pages import sweeps


@pytest.fixture
def page(reader, server):
    return reader.open(server.url("08_your_data")).page


def settled(page):
    page.wait_for_function("() => !document.querySelector('[data-pending=true], .sl-plot[data-busy=true]')")


def drop(page, name, content):
    page.set_input_files(".sl-zone input", {"name": name, "mimeType": "text/csv", "buffer": content})
    page.locator(".sl-upload").get_by_text(name).first.wait_for()
    settled(page)


def pick(page, name, label):
    page.locator(f".control-{name} select").select_option(label=label)
    settled(page)


def download(page, label, which=0):
    with page.expect_download() as saved:
        page.get_by_role("button", name=label).nth(which).click()
    return saved.value


def names_on_the_item_plot(page):
    return page.locator(".js-plotly-plot", has_text="effect").first.locator(".ytick text").all_text_contents()


def test_from_the_example_to_an_upload_and_its_downloads(page, reader, tmp_path):
    assert "Simulated example" in page.inner_text(".sl-source")
    assert "drug C and drug H" in reader.caption("pair_effects")

    drop(page, "large.csv", b"a" * (limits.MAX_UPLOAD_BYTES + 1))
    assert "above the limit of 8 MB" in page.inner_text(".sl-upload")
    drop(page, "largest.csv", b"a" * limits.MAX_UPLOAD_BYTES)
    assert "no rows" in page.inner_text(".sl-upload") and not page.locator(".sl-headline").is_visible()

    drop(page, "<b>mine.csv", awkward_table())
    assert "imulated" not in page.inner_text(".sl-upload") + page.inner_text(".sl-card")
    shown = names_on_the_item_plot(page)
    assert shown[:2] + shown[3:] == [name for name in WORTH if len(name) < 18]
    assert page.locator("main :is(.sl-card, .sl-upload, .sl-plot) :is(img, b, i, mjx-container)").count() == 0
    for plot in (1, 2):  # those of the items and of the pairs
        saved = download(page, "CSV: save", plot).path().read_text("utf-8-sig")
        texts = [
            cell for row in csv.reader(saved.splitlines()) for cell in row if "SUM(" in cell or "1+1" in cell
        ]
        assert texts and not any(cell.startswith(tuple("=+-@")) for cell in texts)
    pick(page, "goal", "lower")
    assert "%{y} + 007 + é $x$" in page.inner_text(".sl-headline")

    rows = list(
        csv.DictReader(download(page, "Download predictions").path().read_text("utf-8-sig").splitlines())
    )
    assert len(rows) == 35 and float(rows[0]["mean"]) == pytest.approx(4, abs=0.2)
    download(page, "Download report").save_as(tmp_path / "report.html")

    page.get_by_role("button", name="Forget this file").click()
    settled(page)
    assert "Simulated example" in page.inner_text(".sl-source") and "007" not in page.inner_text("main")

    page.set_viewport_size({"width": 400, "height": 800})
    reader.requests.clear()
    page.goto((tmp_path / "report.html").as_uri())
    page.wait_for_function("() => document.querySelectorAll('.js-plotly-plot .xtick').length > 10")
    assert names_on_the_item_plot(page) == shown[::-1]
    assert page.evaluate("document.documentElement.scrollWidth") <= 400
    assert [url for url in reader.requests if "report.html" not in url and "shutdown" not in url] == []
    assert reader.faults == []


def test_menus_settle_what_the_file_leaves_open(page, reader):
    rows = [[mix, y, -y, day] for day in (1, 2) for mix, y in [*listed()[1:], ["NA", 1]]]
    drop(page, "book.xlsx", workbook(May=listed(), June=[["mix", "growth", "cost", "day"], *rows]))
    for name, label in (("sheet", "June"), ("response", "cost"), ("k", "3")):
        assert f"control-{name}" in page.get_attribute("[data-asked=true]", "class")
        assert not page.locator(".sl-headline").is_visible() and "--" not in page.inner_text(".sl-upload")
        pick(page, name, label)
    assert "40 rows of “cost”" in page.inner_text(".sl-card")
    pick(page, "where0", "day")
    pick(page, "is0", "2")
    assert "20 rows of “cost”" in page.inner_text(".sl-card")
    pick(page, "sheet", "May")
    assert "20 rows of “score”" in page.inner_text(".sl-card")
    assert reader.faults == []


def test_a_remedy_is_one_press_and_nothing_covers_the_text(page, reader):
    worth = dict(zip(TREES, range(6), strict=True))
    crosses = [*PAIRS, *((tree, tree) for tree in TREES)]
    rows = [
        [a, b, soil, worth[a] + worth[b] + offset + (7 * i + offset) % 5 / 10]
        for soil, offset in (("clay", 0), ("<b>sand", 31))
        for i, (a, b) in enumerate(crosses)
    ]
    drop(page, "trial.csv", text([["p1", "p2", "soil", "mass"], *rows]).encode())
    reader.click("Learn from rows of all sizes")
    warning = page.locator(".sl-notices .sl-notice", has_text="soil").first
    assert warning.bounding_box()["y"] < page.locator(".sl-headline").bounding_box()["y"]
    assert "--" not in warning.inner_text()
    reader.click("Give each 'soil' its own offset")
    settled(page)
    assert page.input_value(".control-block select") == "soil" and "soil" not in page.inner_text(
        ".sl-notices"
    )
    assert "oak + pine" in page.inner_text(".sl-headline") and page.locator("main b").count() == 0
    assert not page.locator(".sl-tip, .sl-question, .control-rows").filter(visible=True).count()

    panel = page.locator(".tag-controls").bounding_box()
    assert panel["x"] + panel["width"] <= page.locator("h1").bounding_box()["x"]


def test_a_plot_can_fill_the_window(reader, server):
    reader.open(server.url("08_your_data", "only=held_out&rows=60"))
    assert reader.plot("held_out").bounding_box()["width"] == 1400
    before = reader.traces("held_out")
    reader.plot("held_out").locator(".control-rows input[type=range]").press("ArrowLeft")
    assert reader.rest().traces("held_out") != before


@pytest.fixture(scope="module")
def wired():
    return sweeps.run("08_your_data")


def start(wired, words):
    """Press the button of the "Try it" that holds these words."""
    tips = [follower for follower in wired["controls"]._followers.values() if isinstance(follower, Tip)]
    next(tip for tip in tips if words in tip._text).start()
    return wired["controls"], wired["upload"]


def width(rows):
    return (rows["high"] - rows["low"]).mean()


def test_the_plate_is_warned_of_and_its_remedy_narrows_the_interval(wired):
    _, upload = start(wired, "plate")
    before = width(upload.analysis.best[:1])
    remedy = upload._state["warnings"][0]["remedies"][0]["remedy"]
    upload._change({"remedy": remedy})
    assert remedy == {"block": ["plate"]} and upload._state["warnings"] == []
    assert width(upload.analysis.best[:1]) < before


def test_the_slip_is_left_out_and_named(wired):
    controls, upload = start(wired, "slip")
    assert upload.analysis.warnings == ()
    controls.set(slip=100)
    dots = upload.analysis.held_out
    assert (dots["value"] - dots["predicted"]).abs().max() < 25
    assert upload.analysis.outliers["line"].tolist() == [2]
    assert "line 2" in upload.analysis.warnings[0].casefold()


def test_noise_widens_the_bars_and_rows_narrow_them(wired):
    controls, upload = start(wired, "bars")
    effects = [upload.analysis.item_effects]
    for values in ({"noise": 30}, {"rows": 400}):
        controls.set(**values)
        effects.append(upload.analysis.item_effects)
    crossing = [(rows["low"] * rows["high"] < 0).sum() for rows in effects]
    assert width(effects[0]) < width(effects[1]) > width(effects[2]) and crossing[0] < crossing[1]


def test_the_planted_pairs_show_and_then_fade(wired):
    controls, upload = start(wired, "clash")

    def planted():
        pairs = upload.analysis.pair_effects.set_index(["first", "second"])["effect"]
        return pairs["drug C", "drug H"], -pairs["drug A", "drug E"], pairs.abs().nlargest(3).iloc[2]

    helping, clashing, third = planted()
    assert min(helping, clashing) > third
    dotted = upload.analysis.pair_effects.query("clear")
    assert sorted(dotted["first"].str[-1] + dotted["second"].str[-1]) == ["AE", "CE", "CH"]
    controls.set(rows=20)
    assert abs(planted()[0]) < helping / 2 and abs(planted()[1]) < clashing / 2


@pytest.mark.parametrize("rows", [10, 120])
def test_each_answer_is_what_the_page_then_shows(wired, rows):
    controls, upload = start(wired, "clash")
    controls.set(rows=rows)
    before = upload.analysis.validation.model
    wired["more_rows"].guess("Yes")
    assert controls["rows"] == 3 * rows
    assert (wired["more_rows"]._answer["right"] == "Yes") == (upload.analysis.validation.model < before / 2)
    wired["more_rows"]._change({"guess": ""})

    controls.set(rows=rows)
    wired["more_noise"].guess("Yes")
    pairs = upload.analysis.pair_effects.set_index(["first", "second"])["effect"].abs()
    assert controls["noise"] == 20
    assert (wired["more_noise"]._answer["right"] == "Yes") == (pairs.idxmax() == ("drug C", "drug H"))
    wired["more_noise"]._change({"guess": ""})
