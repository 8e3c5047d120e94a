"""`subsetlab export`: write a page or a plot as one file, with sliders that need no Python."""

import argparse
from pathlib import Path

from subsetlab.cli.site import add_notebooks, warn


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("page", metavar="PAGE", help="a copied link, or its end, such as 'NAME?d=20&only=PLOT'")
    add("--vary", nargs="+", action="extend", default=[], metavar="NAME", help="the controls that will move")
    add("--out", type=Path, required=True, metavar="FILE.html", help="the file to write")
    add_notebooks(parser)


def run(options: argparse.Namespace) -> None:
    from subsetlab.site.export import export

    positions = export(options.page, options.vary, options.notebooks, options.out, warn)
    count = "1 position" if positions == 1 else f"{positions:,} positions"
    print(f"Wrote {options.out}: {count}, in {options.out.stat().st_size / 1e6:.1f} MB.")
