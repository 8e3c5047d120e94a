"""Regression on subsets of a fixed size, through the harmonics of the Johnson graph.

After Gérard Biau, *Nonparametric Regression on Fixed-Cardinality Subsets*.
Each name is imported on first use, so that a page pays only for what it draws.
"""

import sys
from typing import TYPE_CHECKING

from subsetlab import _lazy
from subsetlab._moved import OldNames

__version__ = "0.1.0"

sys.meta_path.append(OldNames())

_HOMES = {
    "Johnson": "johnson",
    "Setting": "theory",
    "CenteredCompletion": "estimators",
    "HarmonicGP": "estimators",
    "HarmonicProjection": "estimators",
    "HarmonicRidge": "estimators",
    "JohnsonKernel": "estimators",
    "LeastSquares": "estimators",
    "SpectralShrinkage": "estimators",
    "StableLeastSquares": "estimators",
    "analyse": "data.analysis",
    "read_table": "data",
}

# Editors and type checkers read these imports, which never run.
if TYPE_CHECKING:
    from subsetlab import (
        data,
        design,
        estimators,
        frame,
        harmonics,
        johnson,
        lessons,
        limits,
        paper,
        plots,
        simulate,
        stories,
        theory,
        trials,
        widgets,
        words,
    )
    from subsetlab.data import read_table
    from subsetlab.data.analysis import analyse
    from subsetlab.estimators import (
        CenteredCompletion,
        HarmonicGP,
        HarmonicProjection,
        HarmonicRidge,
        JohnsonKernel,
        LeastSquares,
        SpectralShrinkage,
        StableLeastSquares,
    )
    from subsetlab.johnson import Johnson
    from subsetlab.theory import Setting
else:
    __getattr__, __dir__ = _lazy.attach(__name__, _HOMES)

__all__ = [
    "CenteredCompletion",
    "HarmonicGP",
    "HarmonicProjection",
    "HarmonicRidge",
    "Johnson",
    "JohnsonKernel",
    "LeastSquares",
    "Setting",
    "SpectralShrinkage",
    "StableLeastSquares",
    "analyse",
    "data",
    "design",
    "estimators",
    "frame",
    "harmonics",
    "johnson",
    "lessons",
    "limits",
    "paper",
    "plots",
    "read_table",
    "simulate",
    "stories",
    "theory",
    "trials",
    "widgets",
    "words",
]
