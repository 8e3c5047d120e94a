"""Modules that have moved since a release.

A pickle names the module of each class that it holds. So that a stored one still opens, the old name of such
a module is imported as the module that holds its classes today.
"""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "subsetlab._setting": "subsetlab.theory._setting",
    "subsetlab.data._answer": "subsetlab.data.analysis._answer",
    "subsetlab.data._text": "subsetlab.data.reading._text",
}


class OldNames:
    """A finder and loader for `sys.meta_path`, which knows only the names in `MOVED`."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        """Leave it to Python to make the empty module that `exec_module` replaces."""

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])
