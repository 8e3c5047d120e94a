"""A notebook as a page reads it."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import nbformat

from subsetlab.server import FRONT_PAGE


@dataclass(frozen=True)
class Notebook:
    path: Path
    cells: list[Any]
    """The cells that a page shows, which are those not tagged `lab-only`."""

    @property
    def name(self) -> str:
        return self.path.stem

    @property
    def code(self) -> list[str]:
        return [cell.source for cell in self.cells if cell.cell_type == "code"]


def read(path: Path) -> Notebook:
    try:
        cells = nbformat.read(path, as_version=4).cells
        shown = [cell for cell in cells if cell.cell_type != "raw" and "lab-only" not in tags(cell)]
    except (ValueError, AttributeError, TypeError, nbformat.ValidationError) as error:
        raise ValueError(f"'{path}' is not a notebook that can be read.") from error
    return Notebook(path.resolve(), shown)


def tags(cell: Any) -> list[str]:
    return cell.metadata.get("tags", [])


def front_page(names: list[str]) -> str:
    """The page on which a course opens: the lab, or else its first."""
    lab = Path(FRONT_PAGE).stem
    return lab if lab in names else names[0]
