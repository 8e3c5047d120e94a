"""Where a site's Python comes from: Pyodide's own CDN, or a copy of a distribution."""

import hashlib
import json
import zipfile
from collections.abc import Iterable
from pathlib import Path

from subsetlab.site import imports, packages

VERSION = "314.0.8"
CDN = f"https://cdn.jsdelivr.net/pyodide/v{VERSION}/full/"

_LOCK = "pyodide-lock.json"
_CORE = ("pyodide.mjs", "pyodide.asm.mjs", "pyodide.asm.wasm", "python_stdlib.zip")


class Runtime:
    """A Pyodide distribution in a folder. It has a package if its lock lists it and the files are there."""

    def __init__(self, folder: Path) -> None:
        for name in (_LOCK, *_CORE):
            if not (folder / name).is_file():
                raise ValueError(
                    f"--runtime must be the folder of a Pyodide distribution, such as {VERSION}, "
                    f"and '{folder}' has no {name}."
                )
        self._folder = folder
        try:
            self._lock = json.loads((folder / _LOCK).read_bytes())
            self._entries = self._lock["packages"]
            self._providers = {name: key for key, entry in self._entries.items() for name in entry["imports"]}
        except (ValueError, LookupError, TypeError, AttributeError) as error:
            raise ValueError(f"'{folder / _LOCK}' is not the lock file of a Pyodide distribution.") from error

    def has(self, package: str) -> bool:
        """Whether the package that is imported under this name can be loaded."""
        return package in self._providers and all(map(self._is_here, self._closure(package)))

    def files(self, wanted: Iterable[str]) -> dict[str, bytes]:
        """Python itself, those of the wanted packages that it has, and a lock that lists no others."""
        keys = {key for package in wanted if self.has(package) for key in self._closure(package)}
        files = {name: (self._folder / name).read_bytes() for name in _CORE}
        entries = {}
        for key in sorted(keys):
            name = self._entries[key]["file_name"]
            content = (self._folder / name).read_bytes()
            try:
                files[name] = packages.slimmed(content) if name.endswith(".whl") else content
            except zipfile.BadZipFile as error:
                raise ValueError(f"'{self._folder / name}' is damaged.") from error
            entries[key] = self._entries[key] | {"sha256": hashlib.sha256(files[name]).hexdigest()}
        return files | {_LOCK: json.dumps(self._lock | {"packages": entries}).encode()}

    def _closure(self, package: str) -> set[str]:
        keys = set()
        waiting = [self._providers[package]]
        while waiting:
            key = imports.normal_name(waiting.pop())
            if key not in keys:
                keys.add(key)
                waiting += self._entries.get(key, {}).get("depends", [])
        return keys

    def _is_here(self, key: str) -> bool:
        name = self._entries.get(key, {}).get("file_name", "")
        return Path(name).name == name and (self._folder / name).is_file()
