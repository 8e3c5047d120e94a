"""Names that are imported on first use, so that a page pays only for what it draws."""

import pkgutil
import sys
from collections.abc import Callable, Mapping
from importlib import import_module
from typing import Any


def attach(
    package: str, homes: Mapping[str, str] | None = None
) -> tuple[Callable[[str], Any], Callable[[], list[str]]]:
    """The `__getattr__` and `__dir__` of a package whose public modules are imported on first use.

    `homes` maps further names to the modules of the package that hold them.
    """
    homes = homes or {}

    def modules() -> list[str]:
        found = pkgutil.iter_modules(sys.modules[package].__path__)
        return [module.name for module in found if not module.name.startswith("_")]

    def attribute(name: str) -> Any:
        if name in homes:
            return getattr(import_module(f"{package}.{homes[name]}"), name)
        if not name.startswith("_") and name in modules():
            return import_module(f"{package}.{name}")
        raise AttributeError(f"module {package!r} has no attribute {name!r}")

    def names() -> list[str]:
        return sorted({*getattr(sys.modules[package], "__all__", ()), *homes, *modules()})

    return attribute, names
