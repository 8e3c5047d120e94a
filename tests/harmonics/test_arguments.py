"""A wrong argument to any function of `harmonics` is named."""

import numpy as np
import pytest

from subsetlab import Johnson, harmonics

J = Johnson(4, 2)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: harmonics.transform(J, range(5)), r"f must hold 6 values.*J\(4, 2\), got shape \(5,\)"),
        (lambda: harmonics.inverse_transform(J, 1.0), "c must hold 6 values"),
        (lambda: harmonics.spectrum(J, [1, 2, 3, 4, 5, np.nan]), "f must hold finite numbers, got NaN"),
        (lambda: harmonics.transform(J, list("abcdef")), "f must hold real numbers"),
        (lambda: harmonics.transform(J, np.ones(6, complex)), "f must hold real numbers"),
        (lambda: harmonics.transform(J, [10**400] * 6), "f must hold real numbers"),
        (lambda: harmonics.project(J, range(6), 3), "from 0 to 2, got r=3"),
        (lambda: harmonics.apply_filter(J, range(6), [1, 1]), "gains must hold 3 values"),
        (lambda: harmonics.energy(J, range(6), -1), "s=-1"),
        (lambda: harmonics.energy(J, range(6), 10**400), "s must be a finite number"),
        (lambda: harmonics.features(J, [[0, 1]], 3), "D=3"),
        (lambda: harmonics.kernel(J, 1.0), "r=1.0"),
    ],
)
def test_a_wrong_argument_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
