import pytest

from subsetlab.widgets import Controls, try_it
from subsetlab.widgets.tip import Tip


def test_a_start_resets_the_rest_but_for_the_story_and_what_a_teacher_hid(monkeypatch):
    monkeypatch.setenv("QUERY_STRING", "d=30&s=3&story=drugs&hide=s")
    controls = Controls("d", "k", "s", "n", "story")
    tip = Tip(controls, "Raise n.", {"n": 7})
    assert tip._state == {"at_start": False, "fixed": ["s"]}
    tip.start()
    assert [controls[name] for name in ("d", "s", "n", "story")] == [12, 3, 7, "drugs"]
    assert tip._state == {"at_start": True, "fixed": ["s"]}


def test_a_misspelt_start_is_refused():
    with pytest.raises(ValueError, match="'sigm'"):
        try_it(Controls("sigma"), "Lower the noise.", sigm=1)
