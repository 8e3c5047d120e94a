"""The one door through which `subsetlab.data` reaches the private parts below it.

The analysis of a table needs more than `fit` and `predict`: pooled measurements, the covariance of the
Gaussian process, and products with a design that is never built. All of that is listed here, and a lint
contract keeps `data` from importing it by any other way. These names are no promise to users.
"""

from subsetlab._numerics._subsets import BLOCK, blocks, membership
from subsetlab.design._evaluation import Evaluation, gram, pool, product_cost
from subsetlab.estimators._base import _read_subsets as read_subsets
from subsetlab.estimators._blanks import Padding
from subsetlab.estimators._learning import learn
from subsetlab.estimators._measurements import Measurements, pooled_by_cell
from subsetlab.estimators._prior import FOR_CHECKS, FOR_CLAIMS
from subsetlab.estimators._process import (
    CONSTANT,
    FLOOR,
    LEVELS,
    Process,
    distances,
    inverse,
    level_kernels,
)
from subsetlab.estimators.gaussian_process import one_thread
from subsetlab.harmonics._kernels import matrix as kernel_matrix

__all__ = [
    "BLOCK",
    "CONSTANT",
    "FLOOR",
    "FOR_CHECKS",
    "FOR_CLAIMS",
    "LEVELS",
    "Evaluation",
    "Measurements",
    "Padding",
    "Process",
    "blocks",
    "distances",
    "gram",
    "inverse",
    "kernel_matrix",
    "learn",
    "level_kernels",
    "membership",
    "one_thread",
    "pool",
    "pooled_by_cell",
    "product_cost",
    "read_subsets",
]
