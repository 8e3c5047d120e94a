"""Simulated tables, for trying things out."""

from string import ascii_uppercase

import numpy as np

from subsetlab._checks import integer, positive
from subsetlab.johnson import Johnson

__all__ = ["example_csv", "flawed_csv"]

# The made-up truth: a baseline, what each of the drugs A to L adds, and what two pairs add beyond that.
_BASELINE = 50
_DRUGS = (8, -2, 3, -7, 6, 0, -4, 2, -1, 4, -6, -3)
_PAIRS = {"CH": 14, "AE": -12}


def example_csv(rows: int = 120, noise: float = 3.0, seed: int = 0) -> bytes:
    """A made-up screen of 3 drugs of 12: C and H help each other, and A and E get in each other's way.

    Parameters
    ----------
    rows : int
        The number of measurements, each of a subset drawn at random.
    noise : float
        The standard deviation of a measurement.
    seed : int

    Returns
    -------
    bytes
        A CSV file.

    Examples
    --------
    >>> example_csv().splitlines()[0]
    b'drugs,simulated response'
    """
    return flawed_csv(rows, noise, seed)


def flawed_csv(
    rows: int = 120, noise: float = 3.0, seed: int = 0, plates: float = 0, slip: float = 0
) -> bytes:
    """The screen of `example_csv`, with two flaws that real tables have.

    Parameters
    ----------
    rows, noise, seed
        As in `example_csv`.
    plates : float
        Unless this is 0, a column says which of two plates each row was on. The second plate reads
        this much higher.
    slip : float
        What a slip of the pen adds to the first measurement, on line 2.

    Returns
    -------
    bytes
        A CSV file.

    Examples
    --------
    >>> flawed_csv(plates=20).splitlines()[0]
    b'drugs,simulated response,plate'
    """
    J = Johnson(len(_DRUGS), 3)
    rng = np.random.default_rng(integer("seed", seed, 0))
    subsets = J.sample(integer("rows", rows, 1, 10**6), rng)
    X = J.membership(subsets)
    truth = _BASELINE + X @ _DRUGS
    for pair, effect in _PAIRS.items():
        first, second = map(ascii_uppercase.index, pair)
        truth = truth + effect * X[:, first] * X[:, second]

    on_second_plate = np.arange(rows) % 2
    y = truth + positive("noise", noise, or_zero=True) * rng.standard_normal(rows)
    y += positive("plates", plates, or_zero=True) * on_second_plate
    y[0] += positive("slip", slip, or_zero=True)

    columns = {
        "drugs": [" + ".join(f"drug {ascii_uppercase[i]}" for i in subset) for subset in subsets],
        "simulated response": [f"{value:.1f}" for value in y],
    }
    if plates:
        columns["plate"] = [("first", "second")[i] for i in on_second_plate]
    lines = [columns, *zip(*columns.values(), strict=True)]
    return "".join(",".join(line) + "\n" for line in lines).encode()
