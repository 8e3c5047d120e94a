"""Regression on subsets of a fixed size, through the harmonics of the Johnson graph.

After Gérard Biau, *Nonparametric Regression on Fixed-Cardinality Subsets*.
Each name is imported on first use, so that a page pays only for what it draws.
"""

import sys
from importlib import import_module
from typing import Any

from subsetlab._moved import OldNames

__version__ = "0.1.0"

sys.meta_path.append(OldNames())

_MODULES = (
    "data",
    "design",
    "estimators",
    "frame",
    "harmonics",
    "lessons",
    "limits",
    "paper",
    "plots",
    "simulate",
    "theory",
    "trials",
)
_HOMES = {
    "Johnson": "johnson",
    "Setting": "theory",
    "CenteredCompletion": "estimators",
    "HarmonicGP": "estimators",
    "HarmonicProjection": "estimators",
    "JohnsonKernel": "estimators",
    "LeastSquares": "estimators",
    "SpectralShrinkage": "estimators",
    "StableLeastSquares": "estimators",
    "read_table": "data",
}
__all__ = [*_HOMES, *_MODULES]


def __getattr__(name: str) -> Any:
    if name in _MODULES:
        return import_module(f"{__name__}.{name}")
    if name in _HOMES:
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted(__all__)
