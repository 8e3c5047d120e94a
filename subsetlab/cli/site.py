"""`subsetlab site`: write the course as plain files, with Python in the reader's browser."""

import argparse
import sys
from pathlib import Path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--out", type=Path, required=True, metavar="DIR", help="the folder to write, for any static host")
    add_notebooks(parser)
    add("--runtime", type=Path, metavar="DIR", help="copy this Pyodide distribution in, in place of its CDN")


def add_notebooks(parser: argparse.ArgumentParser) -> None:
    inherited = argparse.SUPPRESS  # it may also stand before the command, and has its default there
    parser.add_argument(
        "--notebooks", type=Path, default=inherited, metavar="DIR", help="use your own notebooks"
    )


def run(options: argparse.Namespace) -> None:
    from subsetlab.site.build import build

    pages = build(options.notebooks, options.out, options.runtime, warn)
    count = "1 page" if len(pages) == 1 else f"{len(pages)} pages"
    print(f"Wrote {count} to {options.out}. To read the site here, serve that folder:")
    print(f'  python -m http.server --bind 127.0.0.1 --directory "{options.out}"')


def warn(text: str) -> None:
    print("subsetlab:", text, file=sys.stderr)
