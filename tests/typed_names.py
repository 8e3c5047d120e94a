"""`make lint` runs mypy on this file, which passes only if the lazy names have their types."""

from typing import assert_type

import subsetlab as sl


def lazy_names_have_their_types() -> None:
    assert_type(sl.Johnson(12, 4).size, int)
    assert_type(sl.LeastSquares().cutoff, int)
    assert_type(sl.theory.oracle_cutoff(sl.Setting(12, 4, 320)), int)
    assert_type(sl.words.number(1.5), str)
    assert_type(sl.plots.theme.literal("text"), str)
    assert_type(sl.data.example.example_csv(), bytes)
