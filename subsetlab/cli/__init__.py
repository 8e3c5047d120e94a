"""The `subsetlab` command. Each subcommand is a module with `add_arguments` and `run`."""

import argparse
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

from subsetlab import __version__

_SUBCOMMANDS = {
    "lab": "copy the notebooks to a folder and open them in JupyterLab",
    "reproduce": "redraw the paper's figure and write its numbers",
    "plan": "choose subsets to measure, and write a sheet to fill in",
    "fit": "analyse a table of subsets and their responses",
    "site": "write the course as plain files, with Python in the reader's browser",
    "export": "write a page or a plot as one HTML file with working sliders",
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message} (see {self.prog} --help)\n")


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command line and return its exit status: 2 for a user's mistake, 130 for Ctrl-C."""
    arguments = sys.argv[1:] if arguments is None else arguments
    has_command = bool(arguments) and arguments[0] in _SUBCOMMANDS
    try:
        options = _parser(has_command).parse_args(arguments)
        options.run(options)
    except (ValueError, OSError) as error:
        print("subsetlab:", *str(error).split(), file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("subsetlab: interrupted.", file=sys.stderr)
        return 130
    return 0


def _parser(has_command: bool = False) -> _Parser:
    description = "With no command, serve the pages on this machine."
    # Or the --n of a command would be refused as short for either --no-browser or --notebooks.
    parser = _Parser(prog="subsetlab", description=description, allow_abbrev=not has_command)
    parser.add_argument("--version", action="version", version=f"subsetlab {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    parsers = {"serve": parser}
    for name, summary in _SUBCOMMANDS.items():
        parsers[name] = commands.add_parser(name, help=summary, description=summary)
    for name, subparser in parsers.items():
        module = import_module(f"{__name__}.{name}")
        module.add_arguments(subparser)
        subparser.set_defaults(run=module.run)
    return parser
