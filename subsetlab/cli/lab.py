"""`subsetlab lab`: copy the notebooks to a folder and open them in JupyterLab."""

import argparse
import sys
from pathlib import Path

from subsetlab.server import NOTEBOOKS

_USUAL_PORT = 8888  # JupyterLab's own default


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "folder",
        nargs="?",
        type=Path,
        default="subsetlab-notebooks",
        metavar="DIR",
        help="default: %(default)s",
    )
    # These two may also stand before `lab`, and a default here would overwrite what was given there.
    inherited = argparse.SUPPRESS
    add("--port", type=int, default=inherited, help=f"default: the first free one from {_USUAL_PORT}")
    add("--no-browser", action="store_true", default=inherited, help="only print the address")


def run(options: argparse.Namespace) -> None:
    from subsetlab.server import jupyterlab, network

    sockets = network.listen(network.LOOPBACK, options.port, _USUAL_PORT)
    kept = copy_notebooks(options.folder)
    if kept:
        print(f"Kept your version of {', '.join(kept)}. Move one away to get a new copy.", file=sys.stderr)
    jupyterlab.serve(options.folder, sockets[0], open_browser=not options.no_browser)
    print("Stopped.")


def copy_notebooks(folder: Path) -> list[str]:
    """Copy the notebooks that `folder` lacks, and name those that it has in another version."""
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"DIR must be a folder, and '{folder}' is a file.")
    folder.mkdir(parents=True, exist_ok=True)
    kept = []
    for notebook in sorted(NOTEBOOKS.glob("*.ipynb")):
        copy = folder / notebook.name
        content = notebook.read_bytes()
        if not copy.exists():
            copy.write_bytes(content)
        elif copy.read_bytes() != content:
            kept.append(copy.name)
    return kept
