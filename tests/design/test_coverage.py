"""What a sample misses, against lists and the dense evaluation matrix."""

import numpy as np
from numpy.testing import assert_allclose

from subsetlab import design
from tests import oracles
from tests.design.helpers import designs
from tests.oracles import on_small_domains


@on_small_domains
def test_unseen_subsets(J):
    for n in (0, 1, J.size, 20 * J.size):
        S = J.sample(n, 0)
        missed = sorted(set(oracles.subsets(J.d, J.k)) - set(map(tuple, S.tolist())))
        assert list(map(tuple, design.unseen(J, S).tolist())) == missed
        assert design.unseen_count(J, S) == len(missed)
    assert design.rank(J, [], 1) == 0


@on_small_domains
def test_an_invisible_function_vanishes_on_the_sample(J):
    for S, D, x in designs(J):
        g, basis = design.invisible_function(J, S, D, rng=0), oracles.basis(J, D)
        hidden = D > 0 and np.linalg.matrix_rank(x, tol=1e-8) < J.model_dim(D)
        assert_allclose(np.mean(g**2), float(hidden))
        assert_allclose(g[J.index(S)], 0, atol=1e-9)
        assert_allclose(basis @ (g @ basis) / J.size, g, atol=1e-10)
