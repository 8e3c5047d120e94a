"""A warning that knows its remedy."""

import pickle

from subsetlab.data.reading import Caution


def test_a_caution_keeps_its_remedies_in_a_pickle():
    caution = pickle.loads(
        pickle.dumps(Caution("Two traits.", {"where": {"trait": "a b"}}, {"block": ["trait"]}))
    )
    assert caution == "Two traits. Use --where 'trait=a b' or --block trait."
    assert (caution.problem, len(caution.remedies)) == ("Two traits.", 2)
