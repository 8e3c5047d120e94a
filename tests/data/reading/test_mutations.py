"""Mutations that share a site."""

from itertools import combinations, product

import numpy as np
import pytest

from subsetlab import read_table
from tests.data.reading.tables import read


@pytest.mark.parametrize(
    "sites",
    [
        [["G12D", "G12V"], ["Q61*", "Q61K"], ["A146T"]],
        [["Gly12Asp", "Gly12Val"], ["Gln61Lys", "Gln61Arg"], ["Ala146Thr"]],
        [["H:S30A", "H:S30T"], ["L:S30A", "L:S30Y"], ["L:Y32F"]],
        [["35G>A", "35G>T"], ["181C>A", "181C>G"], ["436G>A"]],
    ],
)
def test_two_mutations_of_one_site_are_not_possible(sites):
    doubles = {tuple(sorted(pair)) for one, other in combinations(sites, 2) for pair in product(one, other)}
    table = read([["variant", "y"], *(["+".join(pair), i + 0.5] for i, pair in enumerate(sorted(doubles)))])
    every_pair = np.array(list(combinations(range(5), 2)))
    assert {tuple(table.X.columns[pair]) for pair in every_pair[table.possible(every_pair)]} == doubles


def test_names_that_only_look_like_mutations_have_no_sites():
    assert read_table(b"mix,y\nB1A+B1C,1.5\nB1A+D2A,2\nB1C+D2A,3\n").sites == {}
