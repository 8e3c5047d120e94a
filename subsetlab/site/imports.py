"""What a page needs in the browser, learned by watching it run."""

import builtins
import os
import re
import sys
from dataclasses import dataclass, field
from functools import cache
from importlib import metadata
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path
from typing import Any

_SYSTEM_FOLDERS = ("/etc", "/proc", "/sys", "/usr", "/System", "C:/Windows")


@dataclass(frozen=True)
class Needs:
    """Packages go by the names under which they are imported."""

    compiled: frozenset[str] = frozenset()
    """The packages that must come from the Pyodide distribution."""
    pure: dict[str, frozenset[Path]] = field(default_factory=dict)
    """The packages that the site carries, each with those of its files that the page read."""
    local: frozenset[Path] = frozenset()
    """The modules and data that the page read from the folder of its notebook."""
    elsewhere: frozenset[Path] = frozenset()
    """The data that it read from any other folder of its author's, which a site does not carry."""


class Watch:
    """Notes what the notebook and subsetlab import, and which files are read, from now on."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._search_path = list(sys.path)
        self._imported = {"subsetlab", "comm"}  # by the session, before this watch began
        # Any other importer is the notebook, subsetlab, or a module of the author's own.
        self._others = {*sys.stdlib_module_names, *_provider_names()} - {"subsetlab"}
        self._read: set[str] = set()
        self._import = builtins.__import__
        builtins.__import__ = self._note_import  # type: ignore[assignment]
        sys.addaudithook(self._note_open)

    def needs(self) -> Needs:
        """What was imported, and what that requires, as far as it was loaded too.

        A package that another one merely tries, as Plotly tries orjson, is left out.
        """
        loaded = _loaded_files()
        read = {Path(path) for path in self._read if "__pycache__" not in path and os.path.isfile(path)}
        compiled = set()
        pure = {}
        local = {path for path in read if self._is_local(path)}
        waiting = sorted(self._imported)
        while waiting:
            package = waiting.pop()
            if package in pure or package not in loaded or package in sys.stdlib_module_names:
                continue
            if package.endswith("__mypyc"):  # the compiled twin of a package that also has its Python
                continue
            if all(map(self._is_local, loaded[package])):
                local |= loaded[package]
            elif _is_compiled(package):
                compiled.add(package)
            else:
                data = {path for path in read if path.is_relative_to(home(package))}
                pure[package] = frozenset(map(_source, loaded[package])) | data
                if package != "subsetlab":  # whose own imports are known
                    waiting += _required_by(package)
        modules = {path for paths in loaded.values() for path in paths}
        elsewhere = {path for path in read - local - modules if self._is_the_authors(path)}
        return Needs(frozenset(compiled), pure, frozenset(local), frozenset(elsewhere))

    def _is_the_authors(self, path: Path) -> bool:
        """Whether a file is no part of Python, of a package or of the system, nor a setting or a cache."""
        roots = (*self._search_path, sys.prefix, sys.base_prefix, str(home("subsetlab")), *_SYSTEM_FOLDERS)
        is_hidden = any(part.startswith(".") for part in set(path.parts) - set(self._folder.parts))
        return not is_hidden and not any(map(path.is_relative_to, roots))

    def _is_local(self, path: Path) -> bool:
        """An environment or a checkout of subsetlab may lie within the folder, and is no part of it."""
        installed = any(
            path.is_relative_to(root) for root in (sys.prefix, sys.base_prefix, home("subsetlab"))
        )
        return path.is_relative_to(self._folder) and not installed

    def _note_import(
        self, name: str, globals: Any = None, locals: Any = None, fromlist: Any = (), level: int = 0
    ) -> Any:
        importer = str((globals or {}).get("__name__", "sys")).partition(".")[0]
        if level == 0 and importer not in self._others:
            self._imported.add(name.partition(".")[0])
        return self._import(name, globals, locals, fromlist, level)

    def _note_open(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event == "open" and isinstance(arguments[0], str | os.PathLike):
            path, _, flags = arguments
            if not flags & (os.O_WRONLY | os.O_RDWR):
                self._read.add(os.path.abspath(path))


def home(package: str) -> Path:
    """The folder of a package that is imported, or its one file."""
    module = sys.modules[package]
    return Path(next(iter(getattr(module, "__path__", [])), None) or str(module.__file__))


def distributions(package: str) -> list[metadata.Distribution]:
    """The installed distributions that provide a package."""
    return [metadata.distribution(name) for name in _provider_names().get(package, [])]


@cache
def required_by_subsetlab() -> set[str]:
    """The packages that installing subsetlab brings, itself included."""
    found = set()
    waiting = ["subsetlab"]
    while waiting:
        package = waiting.pop()
        if package not in found:
            found.add(package)
            waiting += _required_by(package)
    return found


def _loaded_files() -> dict[str, set[Path]]:
    loaded: dict[str, set[Path]] = {}
    for name, module in list(sys.modules.items()):
        file = getattr(module, "__dict__", {}).get("__file__")
        if file and name != "__main__" and os.path.isfile(file):
            loaded.setdefault(name.partition(".")[0], set()).add(Path(os.path.abspath(file)))
    return loaded


def _source(module: Path) -> Path:
    """The Python file of a module, which may have been compiled from it for speed, as psygnal's are."""
    return module.with_name(f"{module.name.partition('.')[0]}.py")


def _is_compiled(package: str) -> bool:
    root = home(package)
    files = [root, *root.rglob("*")]
    extensions = [path for path in files if path.name.endswith(tuple(EXTENSION_SUFFIXES))]
    return not all(_source(extension).is_file() for extension in extensions)


def _required_by(package: str) -> list[str]:
    """The packages that are installed with this one, or that it declares that it needs, its extras aside."""
    required = set()
    for provider in distributions(package):
        required.add(normal_name(provider.name))
        for line in provider.requires or []:
            if "extra" not in line.partition(";")[2]:
                required.add(normal_name(re.split(r"[^\w.-]", line)[0]))
    return [name for name, providers in _provider_names().items() if required.intersection(providers)]


@cache
def _provider_names() -> dict[str, list[str]]:
    providers = {**metadata.packages_distributions(), "subsetlab": ["subsetlab"]}  # also when it is editable
    return {package: [normal_name(name) for name in names] for package, names in providers.items()}


def normal_name(name: str) -> str:
    """The one spelling of a distribution's name."""
    return re.sub(r"[-_.]+", "-", name).lower()
