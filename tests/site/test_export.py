"""Exports, opened as files in a Chromium that has no network."""

import pytest

from subsetlab import limits
from subsetlab.cli import main
from subsetlab.site.export import read_link
from tests.browser import NOTEBOOKS, PAGES
from tests.pages import sweeps
from tests.site import hosting, toys

FINITE = (*toys.SIMULATION[:2], toys.SIMULATION[2].replace("n == 640", "False"))
CELLS = [FINITE if cell == toys.SIMULATION else cell for cell in toys.COURSE["01_first"]]


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    return toys.write(tmp_path_factory.mktemp("course"), {"01_first": CELLS, "02_second": []})


def opened(reader, path, query=""):
    assert path.stat().st_size < 10**7
    reader.open(path.as_uri() + query)
    assert all(url.startswith((path.as_uri(), "data:", "blob:")) for url in reader.requests)
    return reader


def alive(reader):
    """The words on the buttons that can be pressed, those of legends and of saving a plot aside."""
    buttons = reader.page.locator("button:visible:enabled:not(.sl-legend *)").all_inner_texts()
    return set(buttons) - {"PNG", "SVG", "CSV"}


@pytest.mark.parametrize(
    ("link", "expected"),
    [
        ("03_b?only=x&d=20", ("03_b", "only=x&d=20")),
        ("http://127.0.0.1:8866/voila/render/03_b.ipynb?d=20#part", ("03_b", "d=20")),
        ("https://me.example/course/03_b.html?d=20", ("03_b", "d=20")),
        ("https://me.example/course/?d=20", ("00_lab", "d=20")),
        ("index.html", ("00_lab", "")),
        (
            "https://b.example/v2/gh/o/r/v1?urlpath=voila%2Frender%2F03_b.ipynb%3Fd%3D20%26k%3D3",
            ("03_b", "d=20&k=3"),
        ),
        ("my%20page.html", ("my page", "")),
    ],
)
def test_a_link_from_any_host_names_a_page(link, expected):
    assert read_link(link, ["00_lab", "03_b", "my page"]) == expected


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["export", "03_none", "--out", "a.html"], "no page '03_none'. The pages are: 00_lab, "),
        (["export", "00_lab", "--out", "notes.txt"], "--out must name a file that ends in .html"),
        (["site", "--out", "a", "--notebooks", "."], "--notebooks must be a folder that holds notebooks"),
        (["site", "--out", "a", "--runtime", "."], "has no pyodide-lock.json"),
        (["site", "--out", __file__], "--out must be a folder"),
        (["site", "--out", f"{__file__}/a"], "test_export.py' is not a folder"),
        (["export", "00_lab", "--out", f"{__file__}/a/b.html"], "test_export.py' is not a folder"),
    ],
)
def test_a_mistake_is_named_and_nothing_is_written(arguments, message, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert main(arguments) == 2
    assert message in capsys.readouterr().err
    assert not list(tmp_path.iterdir())


@pytest.mark.site
def test_a_page_answers_its_varied_controls_and_shows_the_others_fixed(course, tmp_path, reader):
    out = tmp_path / "talk.html"
    link = "01_first?n=123&s=2&hide=B"
    result = hosting.succeed("export", link, "--vary", "show", "n", "--out", out, "--notebooks", course)
    assert "100%" in result.stderr
    opened(reader, out)
    assert (reader.caption("line"), reader.caption("endless")) == ("It ends at 246.", "123: 2")
    assert reader.press("n", "End").caption("endless") == "1000000: 2"
    assert reader.type(n=41).caption("line") == "It ends at 80."
    assert reader.value("n") == 40
    assert len(reader.click("and its double").traces("line")) == 3

    answer = reader.page.locator(".sl-answer")
    reader.click("Yes")
    assert answer.inner_text() == "Not quite. The answer is “No”. It is 400."
    reader.type(n=64)
    assert answer.inner_text() == "At the new setting the answer is “Yes”. It is 640."

    assert reader.page.inner_text(".control-s strong") == "2"
    assert reader.page.locator("input[type=range]").count() == 1
    assert reader.page.locator(".control-B, .sl-tip, a[href]:visible").count() == 0
    assert alive(reader) == {"Reset", "the line", "and its double", "Yes", "No", "Hide the answer"}
    assert "sets" not in reader.traces("endless")[0]["meta"]

    assert toys.HOSTILE in reader.page.inner_text("main")
    assert reader.page.evaluate("window.broken") is None
    reader.page.wait_for_function(
        "[...document.fonts].some(f => f.family == 'MJXTEX-A' && f.status == 'loaded')"
    )
    assert reader.page.locator("mjx-container").count() == 2
    assert reader.page.locator("mjx-merror").count() == 0
    assert reader.page.evaluate("[...document.fonts].every(font => font.status != 'error')")

    assert reader.address() == {"n": "64", "show": "both"}
    assert opened(reader, out, "?n=64&show=both").caption("line") == "It ends at 128."
    assert reader.click("Reset").caption("line") == "It ends at 246."


@pytest.mark.site
def test_a_plot_of_the_course_has_its_simulation_at_every_position(tmp_path, reader):
    page = sweeps.run(PAGES[0])
    controls = page["controls"]
    name = next(name for name, uses in controls._plots.items() if {"k", "seed"} <= set(uses))
    out = tmp_path / "slide.html"
    hosting.succeed("export", f"{PAGES[0]}?only={name}&d=6&k=3", "--vary", "k", "--out", out)
    opened(reader, out)
    assert reader.page.locator(".sl-plot").count() == 1
    assert alive(reader) == set()

    reader.plot(name).locator("input[type=range]").press("ArrowLeft")
    controls.set(d=6, k=2)
    expected = sweeps.finished(page[name])
    assert reader.rest().caption(name) == sweeps.caption(expected)
    assert [trace["y"] for trace in reader.traces(name)] == [list(trace.y) for trace in expected.data]


@pytest.mark.site
def test_plots_in_a_row_fit_the_room_that_their_sentences_leave(tmp_path, reader):
    out = tmp_path / "lab.html"
    hosting.succeed("export", f"{PAGES[0]}?d=6&k=3", "--out", out)
    reader.page.set_viewport_size({"width": 1280, "height": 720})
    opened(reader, out).page.wait_for_function(
        """[...document.querySelectorAll('.sl-graph')]
        .every((graph) => Math.abs(graph._fullLayout.height - graph.clientHeight) < 3)"""
    )


@pytest.mark.site
def test_the_page_for_a_table_offers_nothing_that_it_cannot_do(tmp_path, reader):
    (name,) = [name for name in PAGES if "Upload(" in (NOTEBOOKS / f"{name}.ipynb").read_text("utf-8")]
    out = tmp_path / "table.html"
    hosting.succeed("export", name, "--vary", "goal", "--out", out)
    before = opened(reader, out).page.locator(".sl-text").first.inner_text()
    reader.page.locator(".control-goal select").select_option("low")
    assert reader.rest().page.locator(".sl-text").first.inner_text() != before
    guesses = reader.page.locator(".sl-guesses button:visible")
    assert alive(reader) == {"Reset", *guesses.all_inner_texts()}
    guesses.first.click()
    assert reader.rest().page.locator(".sl-answer").first.inner_text().startswith(("Right.", "Not quite"))
    assert reader.page.locator(":is(input, select):enabled").count() == 1
    assert not reader.page.is_visible(".sl-zone")


@pytest.mark.site
@pytest.mark.parametrize(
    ("link", "vary", "message"),
    [
        ("01_first", ["d", "k"], "makes 4,950 positions, and the limit is 2,500. Drop d"),
        ("01_first?only=none", ["n"], "there is no plot 'none'. The plots are: line, size, endless."),
        ("01_first?only=size", ["n"], "For the plot size it takes: d, k."),
        ("02_second", ["n"], "No slider or menu is shown with this page."),
    ],
)
def test_an_impossible_export_is_refused_before_any_position_is_computed(
    course, tmp_path, link, vary, message
):
    result = hosting.command(
        "export", link, "--vary", *vary, "--out", tmp_path / "new" / "a.html", "--notebooks", course
    )
    assert result.returncode == 2
    assert message in result.stderr
    assert len(result.stderr.splitlines()) == 1
    assert not list(tmp_path.iterdir())


@pytest.mark.site
def test_a_file_that_would_be_too_large_is_not_written(course, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(limits, "MAX_EXPORT_BYTES", 10**6)
    out = tmp_path / "a.html"
    out.write_text("the last export")
    assert main(["export", "01_first", "--vary", "n", "--out", str(out), "--notebooks", str(course)]) == 2
    assert "the file was full after 1 of " in capsys.readouterr().err
    assert out.read_text() == "the last export"
