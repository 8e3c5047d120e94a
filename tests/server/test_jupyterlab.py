"""The notebooks in a real JupyterLab, in Chromium."""

import base64
import json

import pytest

from tests.serving import launch, until


@pytest.fixture
def lab(tmp_path):
    private = {name: tmp_path / name for name in ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR")}
    with launch("lab", "--port=0", "--no-browser", env=private, cwd=tmp_path) as command:
        yield command


def menu(page, top, entry):
    page.get_by_role("menuitem", name=top, exact=True).click()
    page.locator(".lm-Menu").get_by_text(entry, exact=True).click()


def run_all(page, notebook):
    # The status bar knows when the kernel is up. The toolbar says "idle" before there is one, and
    # cells that are run then are skipped in silence.
    status = page.locator("#jp-main-statusbar")
    status.filter(has_text=f"{notebook}.ipynb").filter(has_text="| Idle").wait_for()
    menu(page, "Run", "Run All Cells")


def show(page, selector, text=None):
    """Wait for a part of the notebook in front."""
    part = page.locator(f".jp-NotebookPanel {selector}:visible", has_text=text).first
    part.wait_for()
    return part


def type_into(page, name, value):
    box = show(page, f".sl-plot .control-{name} .sl-value")
    box.fill(str(value))
    box.press("Enter")


def run_again(page, code):
    prompt = show(page, ".jp-CodeCell", code).locator(".jp-InputPrompt")
    prompt.click()
    count = prompt.inner_text()
    menu(page, "Run", "Run Selected Cell and Do not Advance")
    prompt.filter(has_not_text=count).filter(has_not_text="*").wait_for()


def test_two_notebooks_stay_live_and_a_cell_can_run_twice(lab, reader, tmp_path):
    page = reader.page
    page.set_viewport_size({"width": 1300, "height": 9000})  # JupyterLab draws only the cells in view
    page.goto(lab.url)
    run_all(page, "00_lab")
    show(page, ".sl-caption", "1,000 draws miss 13% of the 495 subsets")
    show(page, ".sl-legend", "12 simulated")
    show(page, ".jp-RenderedPlotly .gtitle", "Bias against variance")  # a bare figure, with no widget

    page.locator(".jp-DirListing-item", has_text="01_geometry").dblclick()
    show(page, "h1", "When are two subsets close?")
    run_all(page, "01_geometry")
    type_into(page, "d", 8)
    show(page, ".sl-caption", "has 15 neighbours")

    page.locator(".lm-DockPanel-tabBar .lm-TabBar-tab", has_text="00_lab").click()
    run_again(page, "def tradeoff")
    type_into(page, "n", 4000)
    show(page, ".sl-caption", "With n = 4,000")
    show(page, ".sl-caption", "4,000 draws miss")

    run_again(page, "controls = Controls")
    show(page, ".sl-caption", "With n = 1,000")
    type_into(page, "d", 13)
    show(page, ".sl-caption", "of the 715 subsets")
    show(page, ".sl-summary", "715 subsets")
    assert page.locator(".sl-plot:visible").count() == 3
    assert page.locator("[data-mime-type='application/vnd.jupyter.stderr'], .sl-problem").count() == 0
    assert reader.faults == []

    # Saved, and opened again with no kernel: each plot is a picture of its last setting.
    def saved_pictures():
        menu(page, "File", "Save Notebook")
        page.wait_for_timeout(500)
        cells = json.loads(next(tmp_path.rglob("00_lab.ipynb")).read_text("utf-8"))["cells"]
        shown = [output.get("data", {}) for cell in cells for output in cell.get("outputs", [])]
        assert " object at 0x" not in str(shown)
        pictures = [data for data in shown if data.keys() == {"image/png", "text/plain"}]
        return len(pictures) == 3 and "715 subsets" in str(pictures[-1]["text/plain"]) and pictures

    pictures = until(saved_pictures)
    assert all(base64.b64decode(data["image/png"]).startswith(b"\x89PNG") for data in pictures)
    assert page.locator(".jp-RenderedImage:visible").count() == 0
    menu(page, "Kernel", "Restart Kernel…")
    page.get_by_role("button", name="Confirm Kernel Restart").click()
    page.locator("#jp-main-statusbar").filter(has_text="| Idle").wait_for()
    page.goto(lab.url)
    lost = page.locator(".jp-NotebookPanel:visible").get_by_text("model not found")
    lost.first.wait_for(state="attached")
    assert not any(message.is_visible() for message in lost.all())
    page.locator(".jp-RenderedImage img:visible").nth(2).wait_for()  # the cells are drawn one by one
    assert page.locator(".jp-RenderedImage img:visible").count() == 3
