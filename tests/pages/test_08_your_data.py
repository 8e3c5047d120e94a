"""The page for a user's own table, and the report, in a browser."""

import csv

import pytest

from subsetlab import limits
from tests.cli.test_fit import WORTH, awkward_table
from tests.data.reading.tables import listed, workbook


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
    return page.locator(".js-plotly-plot").first.locator(".ytick text").all_text_contents()


def test_from_the_example_to_an_upload_and_its_downloads(page, reader, tmp_path):
    assert "Simulated example" in page.inner_text(".sl-source")
    assert "drug C and drug H" in reader.captions()[1]

    drop(page, "large.csv", b"a" * (limits.MAX_UPLOAD_BYTES + 1))
    assert "above the limit of 8 MB" in page.inner_text(".sl-upload")
    drop(page, "largest.csv", b"a" * limits.MAX_UPLOAD_BYTES)
    assert "no rows" in page.inner_text(".sl-upload") and not page.locator(".sl-headline").is_visible()

    drop(page, "<b>mine.csv", awkward_table())
    assert "imulated" not in page.inner_text(".sl-upload") + page.inner_text(".sl-card")
    shown = names_on_the_item_plot(page)
    assert shown[:2] + shown[3:] == [name for name in WORTH if len(name) < 18]
    assert page.locator("main :is(.sl-card, .sl-upload, .sl-plot) :is(img, b, i, mjx-container)").count() == 0
    for plot in range(2):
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
