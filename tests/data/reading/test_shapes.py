"""Totals, matrices, and tables with one row a member."""

from itertools import combinations, product

import pytest

from subsetlab import read_table
from tests.data.reading.tables import LAYOUTS, PAIRS, SCORES, SETS, TREES, Y, pair_rows, read, said, sets


@pytest.mark.parametrize(
    "foot",
    [
        [["Total", "", 99.5]],
        [["Mean of all pairs", "", 9.5]],
        [["", "Grand mean:", 10.5], ["LSD (0.05)", "", 1.5], ["CV %", "", 8], ["Weighed dry"]],
        [["Summe", "", round(sum(SCORES), 1)]],
        [["", "", round(sum(SCORES), 1)]],
    ],
)
def test_totals_at_the_foot_are_left_out(foot):
    table = read(pair_rows() + foot, all_sizes=True)
    assert (sets(table), list(table.y)) == (PAIRS, SCORES) and "a total" in said(table)


def test_a_total_at_the_head_is_left_out():
    header, *rows = LAYOUTS["0/1"]
    assert sets(read([header, [*[10] * 6, sum(Y)], *rows])) == SETS


def test_totals_under_indicators_and_between_rows():
    assert sets(read([*LAYOUTS["0/1"], [*[10] * 6, sum(Y)]])) == SETS
    rows = pair_rows()
    assert sets(read([*rows[:6], ["Subtotal", "", 50], *rows[6:]])) == PAIRS


def test_names_and_traits_that_sound_like_totals_stay():
    assert sets(read([*pair_rows(), ["Max", "Min", 3.5]]))[-1] == ("Max", "Min")
    header, *rows = LAYOUTS["0/1"]
    stacked = [[trait, *row] for row in rows for trait in ("root", "total")]
    assert len(read([["trait", *header], *stacked]).y) == 40


def square(names, cell, corner=""):
    score = dict(zip(combinations(range(6), 2), SCORES, strict=True))
    rows = ([names[i], *(cell(i, j, score.get((min(i, j), max(i, j)))) for j in range(6))] for i in range(6))
    return [[corner, *names], *rows]


CELLS = {
    "symmetric": lambda i, j, y: 1 if i == j else y,
    "upper": lambda i, j, y: y if i < j else "",
    "lower": lambda i, j, y: y if i > j else "-",
    "zeros below": lambda i, j, y: y if i < j else 0,
}


@pytest.mark.parametrize("cell", CELLS)
@pytest.mark.parametrize(("names", "corner"), [(TREES, ""), (TREES, "parent"), (list("123456"), "")])
def test_a_square_matrix_gives_each_pair_once(cell, names, corner):
    table = read(square(names, CELLS[cell], corner))
    assert sorted(zip(sets(table), table.y, strict=True)) == list(
        zip(combinations(names, 2), SCORES, strict=True)
    )


def test_a_triangle_without_its_empty_edges_and_a_matrix_with_margins():
    assert sets(read([[row[0], *row[2:]] for row in square(TREES, CELLS["upper"])[:-1]])) == PAIRS
    header, *rows = square(TREES, CELLS["symmetric"])
    assert sets(read([[*header, "Mean"], *([*row, 9.5] for row in rows), ["Mean", *[9.5] * 7]])) == PAIRS


def test_a_matrix_keeps_reciprocals_and_a_diagonal_that_varies():
    table = read(square(TREES, lambda i, j, _: 10 * i + j + 0.5), all_sizes=True)
    expected = [
        (tuple(sorted({TREES[i], TREES[j]})), 10 * i + j + 0.5) for i, j in product(range(6), repeat=2)
    ]
    assert list(zip(sets(table), table.y, strict=True)) == expected


def test_a_rectangle_is_a_matrix_on_request():
    table = read_table(b"line,t1,t2\nl1,1.5,2\nl2,3,4\n", layout="matrix", pools=True)
    assert (sets(table), list(table.y)) == (list(product(["l1", "l2"], ["t1", "t2"])), [1.5, 2, 3, 4])


LONG = {
    "named": lambda i, place, name, y: [f"pot_{i}", name, y],
    "numbered": lambda i, place, name, y: [i + 1, name, y],
    "merged cells": lambda i, place, name, y: ["", name, ""] if place else [f"p{i}", name, y],
}


@pytest.mark.parametrize("style", LONG)
def test_one_row_a_member(style):
    rows = [LONG[style](i, j, name, Y[i]) for i, subset in enumerate(SETS) for j, name in enumerate(subset)]
    table = read([["pot", "species", "mass"], *rows])
    assert (sets(table), list(table.y), list(table.lines)) == (SETS, Y, list(range(2, 62, 3)))


def test_members_in_any_order_with_replicates_and_weights():
    rows = [
        [f"m{i}", rep, pair[j], SCORES[i] + rep, rep]
        for j in (0, 1)
        for rep in (1, 2)
        for i, pair in enumerate(PAIRS)
    ]
    table = read([["mix", "rep", "tree", "y", "n"], *rows[::-1]], response="y", weight="n", block="rep")
    assert sets(table) == PAIRS[::-1] * 2 and list(table.weights) == [2] * 15 + [1] * 15
    assert list(table.y) == [y + rep for rep in (2, 1) for y in SCORES[::-1]]


def test_members_with_responses_of_their_own_are_not_joined():
    rows = [
        ["pot", "tree", "y"],
        *([f"p{i}", pair[j], i + j / 2] for i, pair in enumerate(PAIRS) for j in (0, 1)),
    ]
    table = read(rows, items="tree")
    assert table.k == 1 and "same 'pot' are the members" in table.warnings[0]
    with pytest.raises(ValueError, match="must agree on the response"):
        read(rows, items="tree", layout="long")


@pytest.mark.parametrize("cell", ["symmetric", "upper"])
def test_a_square_with_a_mistyped_name_is_refused(cell):
    rows = square(TREES, CELLS[cell])
    rows[1][0] = "older"
    with pytest.raises(ValueError, match="square matrix, but 'older', 'alder'"):
        read(rows)


def test_short_codes_of_members_are_not_split_into_letters():
    codes = ["".join(pair) for pair in combinations("ABCD", 2)]
    subsets = list(combinations(codes, 3))
    rows = [[f"p{i}", code, Y[i]] for i, subset in enumerate(subsets) for code in subset]
    assert sets(read([["pot", "species", "mass"], *rows])) == subsets
