from urllib.parse import urlencode

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from subsetlab.theory import Setting
from subsetlab.widgets import Items, Picks, Toggles, address
from subsetlab.widgets.catalog import CATALOG, SETTING

CONTROLS = CATALOG | {
    "subset": Items("subset", "your subset", ()),
    "added": Picks("added", "added", ()),
    "fits": Toggles("fits", "fits", ("a",), {"a": "A", "b": "B"}),
}
DEFAULTS = {name: control.default for name, control in CONTROLS.items()}


def read(query):
    return address.read(query, CONTROLS, DEFAULTS)


def test_a_valid_link_is_taken_as_it_stands():
    link = read("d=20&k=3&s=1.25&B=1&sigma=5e-1&n=400&seed=7&subset=9,0,4&fits=b,a&hide=s,B&token=secret")
    wanted = {"d": 20, "k": 3, "s": 1.25, "B": 1, "sigma": 0.5, "n": 400, "seed": 7}
    assert link.values.items() >= (wanted | {"subset": (0, 4, 9), "fits": ("a", "b")}).items()
    assert (link.hidden, link.notice) == (("s", "B"), "")


@pytest.mark.parametrize(
    ("query", "name", "value"),
    [
        ("d=5&k=9", "k", 4),
        ("k=9&d=5", "k", 4),
        ("n=1e99", "n", 10**6),
        ("n=inf", "n", 10**6),
        ("n=-3", "n", 2),
        ("n=40.4", "n", 40),
        ("n=" + "9" * 5000, "n", 10**6),
        ("n=", "n", 320),
        ("n=5&n=6", "n", 6),
        ("s=nan", "s", 1),
        ("sigma=0", "sigma", 0.001),
        ("D=7", "D", 4),
        ("seed=-1", "seed", 0),
        ("story=<b>", "story", "toppings"),
        ("subset=3,3,99,x,nan,inf", "subset", (0, 1, 2, 3)),
        ("added=4,495,-1", "added", (4,)),
        ("fits=c", "fits", ("a",)),
    ],
)
def test_nonsense_becomes_the_nearest_valid_value_and_is_named(query, name, value):
    link = read(query)
    assert link.values[name] == value
    assert f"{name} = " in link.notice


def test_a_default_that_follows_another_control_is_no_news():
    link = read("d=3")
    assert (link.values["k"], link.values["D"], link.notice) == (2, 1, "")


def test_unknown_names_are_named_and_the_notice_stays_one_short_line():
    assert "“colour”" in read("colour=red").notice
    assert "“q”" in read("hide=q").notice
    notice = read("&".join(f"{'x' * 300}%0A{i}=1" for i in range(500))).notice
    assert len(notice) < 300
    assert "496 more" in notice


texts = st.one_of(st.text(max_size=12), st.floats().map(str), st.integers().map(str), st.just("1,2,,3"))
queries = st.one_of(
    st.text(max_size=40),
    st.lists(st.tuples(st.sampled_from([*CONTROLS, "hide", "only", "from", "<i>"]), texts), max_size=8).map(
        urlencode
    ),
)


@settings(max_examples=400)
@given(queries)
def test_any_query_gives_a_valid_state_that_survives_a_round_trip(query):
    link = read(query)
    J = Setting(**{name: link.values[name] for name in SETTING}).domain
    assert 1 <= link.values["D"] <= J.m
    assert 0 <= J.index([link.values["subset"]])[0] < J.size
    assert link.notice.isprintable()
    again = read(address.write(CONTROLS, link.values, link.hidden))
    assert (again.values, again.hidden, again.notice) == (link.values, link.hidden, "")


def onward(query, **moved):
    link = read(query)
    return read(address.onward(CONTROLS, link, link.values | moved, ["d", "k", "n"]))


def test_the_next_page_is_offered_the_setting_and_not_given_it():
    link = onward("d=20&seed=5", n=77)
    assert (link.given, link.previous, link.notice) == (frozenset(), {"d": 20, "k": 4, "n": 77}, "")


def test_a_teachers_link_holds_its_own_values_and_not_the_readers():
    link = onward("n=50&s=2&k=10&hide=s,k", n=77, d=30)
    assert {name: link.values[name] for name in link.given} == {"d": 12, "k": 10, "s": 2, "n": 50}
    assert (link.hidden, link.previous) == (("k", "s"), {"d": 30, "k": 10, "n": 77})
