import nbformat
from nbformat.v4 import new_markdown_cell, new_notebook

from subsetlab.server import course


def test_a_folder_describes_its_own_pages(tmp_path):
    stated = {"subsetlab": {"label": "Pairs", "summary": "Two at a time."}}
    titled = new_notebook(cells=[new_markdown_cell("Hello.\n\n# Why *k* = 2?")], metadata=stated)
    nbformat.write(titled, tmp_path / "10_two.ipynb")
    nbformat.write(new_notebook(), tmp_path / "00_my_lab.ipynb")
    (tmp_path / "damaged.ipynb").write_text("{")
    (tmp_path / ".hidden.ipynb").write_text("{}")
    assert [list(page.values()) for page in course.pages(tmp_path)] == [
        ["00_my_lab", "", "My lab", "My lab", ""],
        ["10_two", "10", "Pairs", "Why k = 2?", "Two at a time."],
        ["damaged", "", "Damaged", "Damaged", ""],
    ]
