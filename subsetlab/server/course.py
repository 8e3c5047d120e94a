"""The pages of a course, which are the notebooks of its folder in the order of their names.

The folder is the only list. The navigation, the cards of the lab and the links at the foot of a lesson
are all drawn from it.
"""

import json
import re
from functools import lru_cache
from pathlib import Path
from typing import TypedDict


class Page(TypedDict):
    name: str
    """The file's name, without `.ipynb`."""
    number: str
    """The number with which the name begins, or nothing. The lab, at 0, shows none."""
    label: str
    """A word or two for the navigation: `subsetlab.label` in the notebook's metadata, or else its name."""
    title: str
    """The notebook's first heading."""
    summary: str
    """One sentence for its card: `subsetlab.summary` in the notebook's metadata."""


def pages(folder: Path) -> list[Page]:
    """Describe each notebook of a folder."""
    notebooks = sorted(folder.glob("[!.]*.ipynb"))
    return [_describe(path, path.stat().st_mtime_ns) for path in notebooks if path.is_file()]


@lru_cache(maxsize=256)
def _describe(path: Path, modified: int) -> Page:
    """`modified` is there so that the cache forgets a notebook that was edited."""
    words = re.sub(r"^\d+[ _-]+", "", path.stem)
    digits = re.match(r"\d+(?=[ _-])", path.stem)
    label = words.replace("_", " ")
    page = Page(
        name=path.stem,
        number=digits[0].lstrip("0") if digits else "",
        label=label[:1].upper() + label[1:],
        title="",
        summary="",
    )
    try:
        notebook = json.loads(path.read_bytes())
        stated = notebook["metadata"].get("subsetlab", {})
        prose = ["".join(cell["source"]) for cell in notebook["cells"] if cell["cell_type"] == "markdown"]
        heading = re.search(r"^# +(.+)", "\n".join(prose), re.MULTILINE)
        page["label"] = str(stated.get("label", page["label"]))
        page["summary"] = str(stated.get("summary", ""))
        page["title"] = re.sub(r"[*$]", "", heading[1]) if heading else ""
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        pass  # a damaged notebook fails on its own page, and not on all the others
    page["title"] = page["title"] or page["label"]
    return page
