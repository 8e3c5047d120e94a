"""The manual agrees with the product. Its `>>>` examples run as doctests."""

import re
from functools import reduce
from importlib import import_module
from pathlib import Path
from urllib.parse import urlsplit

import pytest

import subsetlab as sl
from tests.pages.test_notebooks import wire

ROOT = Path(__file__).parents[1]
MANUAL = {path: path.read_text("utf-8") for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]}


def doc(name):
    return MANUAL[ROOT / "docs" / f"{name}.md"]


def test_links_lead_to_files_and_headings():
    for path, text in MANUAL.items():
        for file, heading in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
            target = (path.parent / file).resolve() if file else path
            assert target.exists(), (path, file)
            if heading:
                titles = re.findall(r"^#+ (.*)", MANUAL[target], re.MULTILINE)
                assert heading in [re.sub(r"[^\w -]", "", t.lower()).replace(" ", "-") for t in titles]


@pytest.mark.parametrize("link", re.findall(r"\((http://127.*?\?.*?)\)", doc("teaching")))
def test_a_link_of_the_teachers_guide_opens_unchanged(link, monkeypatch):
    monkeypatch.setenv("QUERY_STRING", urlsplit(link).query)
    (controls,), _, _ = wire(Path(urlsplit(link).path).stem)
    assert controls._notice == "" and controls._link.given


def test_the_teachers_guide_names_real_functions():
    table = doc("teaching").split("## From the paper")[1].split("## Links")[0]
    names = re.findall(r"`([A-Za-z][\w.]*)`", table)
    assert len(names) > 20 and all(callable(reduce(getattr, name.split("."), sl)) for name in names)


def test_the_stated_limits_are_the_real_ones():
    stated = {name: int(n.replace(",", "")) for name, n in re.findall(r"`(MAX_\w+)` \| (\S+)", doc("limits"))}
    assert stated == {name: value for name, value in vars(sl.limits).items() if name.startswith("MAX_")}


@pytest.mark.parametrize("module", sorted(set(sl.__all__) - set(sl._HOMES)))
def test_every_public_name_is_in_the_manual(module):
    words = set(re.findall(r"\w+", " ".join(MANUAL.values())))
    assert set(getattr(import_module(f"subsetlab.{module}"), "__all__", [module])) <= words


def test_the_example_lesson_runs():
    made = {}
    exec(re.search(r"```python\n(.*?)```", doc("writing-a-lesson"), re.DOTALL)[1], made)
    made["controls"].set(d=4, k=2, n=2)
    assert made["missed"].figure.layout.meta["caption"] == f"2 draws miss {6 * (5 / 6) ** 2:.3g} on average."
    made["several"].guess("No")
    assert (made["several"]._answer["right"], made["controls"]["n"]) == ("Yes", 4)  # 6 (5/6)⁴ ≈ 2.9
