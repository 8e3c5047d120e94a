"""Mutations that share a site."""

from itertools import combinations, product

import numpy as np
import pytest

from subsetlab import read_table
from tests.data.reading.tables import read, sets


@pytest.mark.parametrize(
    "sites",
    [
        [["G12D", "G12V"], ["Q61*", "Q61K"], ["A146T"]],
        [["Gly12Asp", "Gly12Val"], ["Gln61Lys", "Gln61Arg"], ["Ala146Thr"]],
        [["H:S30A", "H:S30T"], ["L:S30A", "L:S30Y"], ["L:Y32F"]],
        [["35G>A", "35G>T"], ["181C>A", "181C>G"], ["436G>A"]],
        [["g12d", "g12v"], ["q61r", "q61k"], ["a146t"]],
        [["12D", "12V"], ["61R", "61K"], ["146T"]],
        [["pos12_D", "pos12_V"], ["pos61_R", "pos61_K"], ["pos146_T"]],
    ],
)
def test_two_mutations_of_one_site_are_not_possible(sites):
    doubles = {tuple(sorted(pair)) for one, other in combinations(sites, 2) for pair in product(one, other)}
    table = read([["variant", "y"], *(["+".join(pair), i + 0.5] for i, pair in enumerate(sorted(doubles)))])
    every_pair = np.array(list(combinations(range(5), 2)))
    assert {tuple(table.X.columns[pair]) for pair in every_pair[table.possible(every_pair)]} == doubles


def test_names_that_only_look_like_mutations_have_no_sites():
    assert read_table(b"mix,y\nB1A+B1C,1.5\nB1A+D2A,2\nB1C+D2A,3\n").sites == {}


def test_labels_of_a_number_and_a_letter_have_no_sites():
    assert read_table(b"mix,y\n1A+2A,1.5\n1C+2B,2\n1A+2B,3\n").sites == {}


def test_variants_in_hgvs_brackets():
    variants = ["p.=", "_wt", "p.Gly12Asp", "p.[Gly12Asp;Gln61Lys]", "p.[Gln61Lys;Ala146Thr]"]
    table = read([["hgvs", "y"], *([text, i + 0.5] for i, text in enumerate(variants))], all_sizes=True)
    assert sets(table) == [(), (), ("Gly12Asp",), ("Gln61Lys", "Gly12Asp"), ("Ala146Thr", "Gln61Lys")]
