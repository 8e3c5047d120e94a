import numpy as np
import pytest
from numpy.testing import assert_allclose

from subsetlab import Johnson, lessons
from subsetlab.plots import levels
from subsetlab.stories import item_names
from tests.pages.sweeps import caption, inside


def test_the_neighbours_plot_shows_the_mean_over_every_swap():
    J, profile = Johnson(6, 3), [0.5, 0.2, 0.1]
    dots = levels.against_neighbours(J, profile, 3, seed=1).data[0]
    f = lessons.table(J, profile, 1)
    assert_allclose(dots.y, [f[J.index(J.neighbours(S))].mean() for S in J.subsets()], atol=1e-6)


def test_the_spectrum_holds_a_bar_above_one():
    assert inside(levels.spectrum(Johnson(7, 3), [0.5, 7.0], 2), 2, 7.0)


@pytest.mark.parametrize("d", [7, 20, 60])
def test_the_items_that_a_sentence_names_have_labels(d):
    J = Johnson(d, 3)
    names = item_names("drugs", d)
    effects = lessons.effects(J, 1, 1, 0)
    items = levels.item_effects(effects, names)
    labels = {*items.layout.xaxis.ticktext, *(note.text for note in items.layout.annotations)}
    assert {names[effects.argmax()], names[effects.argmin()]} <= labels

    pairs = levels.pair_effects(lessons.effects(J, 2, 1, 0), names)
    row, column = np.unravel_index(np.nanargmax(np.array(pairs.data[0].z, float)), (d, d))
    assert f"{names[row]} with {names[column]}" in caption(pairs)
    assert names[row] in pairs.layout.yaxis.ticktext and names[column] in pairs.layout.xaxis.ticktext
