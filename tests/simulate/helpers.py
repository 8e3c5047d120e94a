"""What the tests of this folder share."""

from subsetlab import Johnson, simulate

J = Johnson(7, 3)
F = simulate.target(J, [0.5, 0.3, 0.2], 0)
