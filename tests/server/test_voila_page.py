"""The page's script under Voila: a control is never silently dead."""

from tests.server.probes import DIED, facts, step, visit
from tests.serving import until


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
