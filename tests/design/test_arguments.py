"""A wrong argument to any function of `design` is named."""

import pytest

from subsetlab import Johnson, design

J = Johnson(5, 2)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: design.gram(J, [], 1), "at least one subset"),
        (lambda: design.gram(J, [[0, 1]], 3), "D=3"),
        (lambda: design.gram_extremes(J, [[0, 1]], 0), "from 1 to 2, got D=0"),
        (lambda: design.rank(J, [[0, 1, 2]], 1), "rows of 2 distinct integers"),
        (lambda: design.unseen(J, [[0, 5]]), "from 0 to 4"),
    ],
)
def test_a_wrong_argument_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
