"""What the tests of this folder share."""

from tests import oracles


def designs(J):
    """Samples from one subset to many times all, with each cutoff and its evaluation matrix."""
    for n in (1, 3, J.size // 2 + 1, 2 * J.size, 40 * J.size):
        S = J.sample(n, n)
        rows = oracles.positions(J, S)
        for D in range(J.m + 1):
            yield S, D, oracles.basis(J, D)[rows]
