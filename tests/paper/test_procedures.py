"""Projection as the paper's appendix runs it, against its exact risk."""

import subsetlab as sl
from subsetlab import paper, simulate
from subsetlab.paper import _procedures

J = sl.Johnson(7, 3)


def test_the_exact_curve_is_the_risk_of_projection_with_the_mean_added():
    f = simulate.target(J, [1], 0)
    losses = simulate.losses(_procedures.Projection(1, fit_intercept=False), J, f, 30, 1, repeats=1000)
    mean, error = simulate.mean_and_error(losses)
    assert abs(paper.prediction([1], 7, 3, n=30, sigma=1).points()[-1].value - mean) < 3 * error < 2 / 30
