import pytest

from subsetlab.site import positions
from subsetlab.widgets import Controls, Slider


def test_the_positions_respect_limits_that_depend_on_other_controls():
    controls = Controls(Slider("d", "items", 6, 2, 8), "k", "D", k=3)
    every = positions.every(controls, ["d", "k", "D"])
    expected = [(d, k, D) for d in range(2, 9) for k in range(1, d) for D in range(1, min(k, d - k) + 1)]
    assert sorted((values["d"], values["k"], values["D"]) for values in every) == expected
    assert positions.count(controls, ["d", "k", "D"]) == len(expected)
    assert every[0] == controls._values


def test_a_fixed_control_gives_way_only_where_it_must():
    every = positions.every(Controls("d", "k"), ["d"])
    assert {values["d"]: values["k"] for values in every} == {d: min(4, d - 1) for d in range(2, 101)}


def test_the_stops_are_those_of_the_slider_and_the_value_of_the_link():
    every = positions.every(Controls("s", s=1.25), ["s"])
    assert [values["s"] for values in every] == [1.25, *(tenths / 10 for tenths in range(1, 61))]


@pytest.mark.parametrize(
    ("vary", "message"),
    [
        (["k", "d"], r"--vary d k makes 4,950 positions, and the limit is 2,500\. Drop d, which leaves 11\."),
        (["d", "k", "s", "D"], rf"makes {60 * sum(d * d // 4 for d in range(2, 101)):,} positions"),
        (["fine"], r"makes 1,000,000,001 positions.*larger step"),
        (["seed"], r"cannot take 'seed'\. For this page it takes: d, k, s, D, fine\."),
        (["n"], r"cannot take 'n'"),
    ],
)
def test_what_cannot_be_varied_is_refused_with_the_way_out(vary, message):
    controls = Controls("d", "k", "s", "D", "seed", Slider("fine", "fine", 0, 0, 10**9))
    with pytest.raises(ValueError, match=message):
        positions.check(controls, vary)
