"""Slots, indicators, bit strings and pools."""

from itertools import combinations, product

import numpy as np
import pytest

from subsetlab import read_table
from tests.data.reading.tables import (
    LAYOUTS,
    NAMES,
    SETS,
    TREES,
    Y,
    read,
    sets,
    slots,
    text,
    workbook,
)


def test_guesses_and_doses_are_stated():
    notes = " ".join(read_table(text(LAYOUTS["doses"]).encode()).notes)
    assert "Guessed that the items" in notes and "response is 'score'" in notes and "positive value" in notes


@pytest.mark.parametrize("first", [0, 1, 101])
def test_numbers_in_slots_are_names(first):
    table = read_table(text(slots(name=lambda name: NAMES.index(name) + first)).encode())
    assert sets(table) == [tuple(str(NAMES.index(name) + first) for name in row) for row in SETS]


@pytest.mark.parametrize("spell", [str, "'{}'".format, int])
@pytest.mark.parametrize("save", [lambda rows: text(rows).encode(), lambda rows: workbook(data=rows)])
def test_bit_strings_keep_their_leading_zeros(spell, save):
    bits = ["".join("01"[name in row] for name in NAMES) for row in SETS]
    table = read_table(save([["genotype", "y"], *zip(map(spell, bits), Y, strict=True)]))
    assert table.X.to_numpy().tolist() == [[name in row for name in NAMES] for row in SETS]


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        ("first,second,y\nz,a,1.5\nz,b,2\nz,c,3\n", ["az", "bz", "cz"]),
        ("p1,p2,p3,y\nn,a,b,1.5\nn,b,c,2\nn,c,a,3\n", ["abn", "bcn", "acn"]),
        ("p1,p2,y\n1,2,1.5\n1,3,2\n2,3,3\nNA,NA,\nNA,4,3.5\nNA,NA,4\n", ["12", "13", "23"]),
        ("a,b,c,Day,y\n1,1,0,0,1.5\n0,1,1,0,2\n1,0,0,1,3\n", ["ab", "bc", "Daya"]),
        ("a,b,c,y\n2,5,0,-12.5\n0,5,7,20\n3,0,0,-1.5\n3,0,2,4\n", ["ab", "bc", "ac"]),
        ("m,y\na，b,1.5\na，c,2\n", ["ab", "ac"]),
    ],
)
def test_no_slot_or_item_is_lost_or_made_up(data, expected):
    table = read_table(data.encode(), k=len(expected[0]))
    assert ["".join(row) for row in sets(table)] == expected


def test_pools_keep_the_same_number_in_two_columns_apart():
    crosses = list(product("123", "1234"))
    table = read(
        [["dam", "sire", "milk"], *([*cross, 20.5 + i] for i, cross in enumerate(crosses))], pools=True
    )
    assert sets(table) == [(f"dam {dam}", f"sire {sire}") for dam, sire in crosses]
    assert table.pools["dam"] == ("dam 1", "dam 2", "dam 3") and table.warnings == ()
    every_pair = np.array(list(combinations(range(7), 2)))
    possible = {tuple(table.X.columns[pair]) for pair in every_pair[table.possible(every_pair)]}
    assert possible == set(sets(table))


def test_pools_with_names_of_their_own_keep_them():
    crosses = list(product(TREES[:3], TREES[3:]))
    rows = [["line", "tester", "y"], *([*cross, i + 0.5] for i, cross in enumerate(crosses))]
    assert sets(read(rows, pools=True)) == crosses
    with pytest.raises(ValueError, match="several item columns"):
        read(rows, items="line", pools=True)


def test_the_places_in_a_list_can_be_pools():
    table = read_table(b"cross,y\na x b,1.5\nb x a,2\na x c,3\n", pools=True)
    assert sets(table) == [("first a", "second b"), ("first b", "second a"), ("first a", "second c")]


@pytest.mark.parametrize(
    "data", ["p1,p2,y\nb,a,1.5\na,c,2\nc,b,3\n", "cross,y\nb x a,1.5\na x c,2\nc x b,3\n"]
)
def test_the_order_within_a_row_is_kept(data):
    assert read_table(data.encode()).slots.to_numpy().tolist() == [[1, 0], [0, 2], [2, 1]]
