"""The menus of page 08."""

import pytest

from subsetlab.data import Unclear
from subsetlab.data.reading._form import Form
from tests.data.reading.tables import PAIRS, text

ROWS = [
    ["tree1", "tree2", "soil", "tray", "heat", "n", "a", "b"],
    *([*pair, "xz"[i % 2], "uvw"[i % 3], i / 4, i + 1, i + 0.5, i + 0.25] for i, pair in enumerate(PAIRS)),
    ["oak", "oak", "x", "u", 1.5, 2, 3.5, 4.5],
]


def values(form):
    return {menu["name"]: menu["value"] for menu in form.menus}


def test_remedies_add_up_as_their_flags_would():
    form = Form(text(ROWS).encode())
    remedies = [
        {"response": ["a", "b"]},
        {"block": ["soil"]},
        {"block": ["tray"]},
        {"covariate": ["heat"]},
        {"weight": "n", "scale": "log", "all_sizes": True},
        {"where": {"soil": "x"}},
    ]
    for remedy in remedies * 2:  # A request can come twice.
        form.apply(remedy)
    table = form.read()
    assert list(table.y) == [y for row in ROWS if row[2] == "x" for y in row[-2:]]
    assert (list(table.blocks), list(table.covariates), table.scale) == (["soil", "tray"], ["heat"], "log")
    assert values(form).items() >= {"block": "soil", "block1": "tray", "response1": "b", "is0": "=x"}.items()

    form.choose({"block": "", "all_sizes": "", "k": "2"})
    assert list(form.read().blocks) == ["tray"] and values(form)["block"] == "tray"


def test_a_menu_offers_each_argument():
    form = Form(text(ROWS).encode(), {"response": "a"})
    with pytest.raises(Unclear, match="--k"):
        form.read()
    words = "items response weight block covariate scale all_sizes pools layout where0 k"
    assert set(values(form)) >= set(words.split())


def test_a_matrix_shows_the_columns_that_it_was_read_into():
    form = Form(b",a,b,c\na,,1.5,2\nb,,,3\nc,,,\n")
    assert list(form.read().y) == [1.5, 2, 3]
    assert values(form)["items"] == ["row item", "column item"]
