"""How often each of N equally likely things comes up in n draws."""

import math

import numpy as np
from numpy.typing import NDArray

# NumPy 2.5 changed what a seed gives for a binomial whose variance is above 42. This mean stays clear.
_LARGEST_MEAN = 20
_MARGIN = 3  # standard deviations by which a batch is aimed short, so that one is rarely thrown away


def uniform_counts(N: int, n: int, rng: np.random.Generator) -> NDArray[np.int64]:
    """A multinomial draw that a seed repeats under any NumPy, such as a server's and a browser's.

    Given their total, independent Poisson counts are multinomial. So batches of them make most draws.
    """
    counts = np.zeros(N, np.int64)
    left = int(n)
    while left > _LARGEST_MEAN * N:
        batch = rng.poisson((left - _MARGIN * math.sqrt(left)) / N, N)
        total = int(batch.sum(dtype=np.uint64))
        if total <= left:
            counts += batch
            left -= total
    return counts + rng.multinomial(left, np.full(N, 1 / N))
