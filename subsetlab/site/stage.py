"""The process in which a page is rehearsed. It imports no widget until its session has begun."""

import pickle
import signal
import sys
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from subsetlab.site.imports import Needs, Watch
from subsetlab.site.session import Session
from subsetlab.site.shell import Output


@dataclass(frozen=True)
class Order:
    """What to record. The default is a page of a site."""

    query: str = ""
    vary: tuple[str, ...] | None = None
    """For an export, the controls whose positions to record."""
    most_bytes: float = float("inf")
    """The room for the answers, compressed."""


@dataclass
class Recording:
    outputs: list[list[Output]]
    """What each code cell displays."""
    answers: bytes
    """The state of every widget at each position: see answers.py."""
    positions: int = 1
    setting: dict[str, str] = field(default_factory=dict)
    """The value of each control, as it stands in an address."""
    only: str = ""
    needs: Needs = field(default_factory=Needs)
    warnings: list[str] = field(default_factory=list)


def main() -> None:
    """Replace the cells and the order, in the file on the command line, by a recording or a problem."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # the command itself reports Ctrl-C
    parcel = Path(sys.argv[1])
    cells, order = pickle.loads(parcel.read_bytes())
    result: Any
    try:
        result = _record(cells, order)
    except ValueError as error:
        result = str(error)
    parcel.write_bytes(pickle.dumps(result))


def _record(cells: list[str], order: Order) -> Recording:
    folder = Path.cwd()
    watch = Watch(folder)
    session = Session(order.query)
    from subsetlab.site.performance import Performance

    sys.path.insert(0, str(folder))
    for source in cells:
        try:
            session.run(source)
        except Exception as error:
            start = source.strip().partition("\n")[0]
            raise ValueError(
                f"the cell that begins {start!r} failed. {type(error).__name__}: {error}"
            ) from error

    performance = Performance(session)
    if order.vary is not None:
        return performance.for_export(order.vary, order.most_bytes)
    recording = performance.for_site()
    recording.needs = watch.needs()
    return recording
