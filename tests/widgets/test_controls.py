"""Controls take only valid names and values."""

import pytest

from subsetlab.widgets import Controls, live


def test_a_browser_can_only_ask_for_valid_values():
    controls = Controls("d", "k")
    controls.set_state({"_request": {"serial": 1, "values": {"d": 10**400, "k": {"x": None}, "other": 1}}})
    controls.set_state({"_request": {"serial": 2, "values": "nonsense"}})
    assert (controls["d"], controls["k"], controls._answered) == (100, 4, 2)


@pytest.mark.parametrize(
    "mistake",
    [
        lambda: Controls("sigm"),
        lambda: Controls("d", sigm=1),
        lambda: Controls("d").set(sigm=1),
        lambda: live(Controls("d"))(lambda sigm: None),
    ],
)
def test_a_misspelt_control_is_named_beside_the_right_names(mistake):
    with pytest.raises(ValueError, match=r"'sigm'.*sigma"):
        mistake()
