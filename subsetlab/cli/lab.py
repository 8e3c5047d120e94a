"""`subsetlab lab`: copy the notebooks to a folder and open them in JupyterLab."""

import argparse
import sys
from pathlib import Path

from subsetlab.server import NOTEBOOKS


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add, inherited = parser.add_argument, argparse.SUPPRESS  # these may also stand before `lab`
    add(
        "folder",
        nargs="?",
        type=Path,
        default="subsetlab-notebooks",
        metavar="DIR",
        help="default: %(default)s",
    )
    add("--port", type=int, default=inherited, help="default: the first free one from 8888")
    add("--no-browser", action="store_true", default=inherited, help="only print the address")


def run(options: argparse.Namespace) -> None:
    from subsetlab.server import jupyterlab, network

    sockets = network.listen(network.LOOPBACK, options.port, 8888)
    if kept := copy_notebooks(options.folder):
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
        copy, content = folder / notebook.name, notebook.read_bytes()
        if not copy.exists():
            copy.write_bytes(content)
        elif copy.read_bytes() != content:
            kept.append(copy.name)
    return kept
