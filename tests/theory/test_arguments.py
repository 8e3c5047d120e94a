"""A wrong argument to any function of `theory` is named."""

import pytest

from subsetlab import Setting, theory
from tests.theory.helpers import PAPER


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Setting(10**9, 10**8, 5), "at most 1e300 subsets"),
        (lambda: theory.projection_bound(PAPER, 5), "from 0 to 4, got D=5"),
        (lambda: theory.least_squares_bound(PAPER, -1), "from 0 to 4, got D=-1"),
        (lambda: theory.semi_axis(PAPER, 0), "from 1 to 4, got D=0"),
        (lambda: theory.projection_risk(PAPER, [1] * 5, 2), "profile must list up to m=4"),
        (lambda: theory.projection_risk(PAPER, [-1], 2), "profile must"),
        (lambda: theory.projection_risk(PAPER, "smooth", 2), "profile must"),
        (lambda: theory.boundary_profile(PAPER, [0, 0]), "shares must"),
        (lambda: theory.deficiency_scale(PAPER, {1: 1.5}), "from 0 to 1"),
        (lambda: theory.stable_sample_size(5, 1), "delta=1"),
        (lambda: theory.full_rank_deficiency(1, 5), "N=1"),
        (lambda: theory.gram_failure_bound(0, 5), "p=0"),
    ],
)
def test_a_wrong_argument_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
