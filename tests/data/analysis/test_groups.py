"""Groups of items that a design cannot compare."""

from itertools import combinations

import numpy as np

from tests.data.analysis.tables import EFFECTS, additive, analyse, holds


def test_groups_that_cannot_be_compared_are_named_and_not_compared():
    table = additive([[*left, right] for left in combinations("abcde", 2) for right in "fghi"])
    table["y"] += 30  # The first group's items could each be worth 15 more.
    found = analyse(table)
    assert "(a, b, c, d, e); (f, g, h, i)" in found.warnings[0]
    truth = EFFECTS + 15 * (np.arange(9) < 5)
    assert holds(found.item_effects, truth - truth.mean()).all() and holds(found.item_effects, 0).all()
    assert len(found.predictions) == 40


def test_an_item_that_every_row_holds_is_a_group_of_its_own():
    found = analyse(additive([["e", *pair] for pair in combinations("abcdfghi", 2)]))
    assert "; (e)" in found.warnings[0] and all("e" in items for items in found.predictions["items"])
