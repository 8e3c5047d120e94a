"""The fast transform, and arrays of subsets. Both are tuned for speed, and private."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Rng = np.random.Generator
