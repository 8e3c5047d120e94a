"""What the tests of this folder share."""

import numpy as np


def noise(*shape):
    return np.random.default_rng(0).standard_normal(shape)
