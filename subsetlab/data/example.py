"""A simulated table, for trying things out."""

from string import ascii_uppercase

import numpy as np

from subsetlab._checks import integer, positive
from subsetlab.johnson import Johnson

__all__ = ["example_csv"]


def example_csv(rows: int = 120, noise: float = 3.0, seed: int = 0) -> bytes:
    """A made-up screen of 3 drugs of 12: C and H help each other, and A and E get in each other's way.

    >>> example_csv().splitlines()[0]
    b'drugs,simulated response'
    """
    J, rng = Johnson(12, 3), np.random.default_rng(integer("seed", seed, 0))
    subsets = J.sample(integer("rows", rows, 1, 10**6), rng)
    X = J.membership(subsets)
    truth = (
        50 + X @ [8, -2, 3, -7, 6, 0, -4, 2, -1, 4, -6, -3] + 14 * X[:, 2] * X[:, 7] - 12 * X[:, 0] * X[:, 4]
    )
    y = truth + positive("noise", noise, or_zero=True) * rng.standard_normal(rows)
    names = (" + ".join(f"drug {ascii_uppercase[i]}" for i in subset) for subset in subsets)
    lines = (f"{name},{value:.1f}\n" for name, value in zip(names, y, strict=True))
    return f"drugs,simulated response\n{''.join(lines)}".encode()
