import pytest

import subsetlab as sl
from subsetlab import simulate, trials


def test_each_column_gives_the_bracket_at_its_size():
    setting = sl.Setting(7, 3, 50, s=2)
    *_, run = trials.brackets(setting, 0, repeats=30)
    assert run.at.tolist() == [10, 30, 50, 100, 300]
    for column, n in enumerate(run.at.astype(int)):
        found = simulate.bracket_summary(setting.replace(n=n), run.results[:, column])
        expected = simulate.minimax_bracket(setting.replace(n=n), repeats=30, seed=1)
        assert found[:2] == pytest.approx(expected[:2], rel=0.1)


def test_a_size_that_is_too_large_is_left_out_and_the_small_ones_stay():
    run = next(trials.brackets(sl.Setting(100, 50, 10**6), 0))
    assert run.at.tolist() == [10, 30, 100, 300]
    assert not run.too_large
