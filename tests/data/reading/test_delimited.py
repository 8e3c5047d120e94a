"""Text whose columns are set apart by spaces."""

import pytest

from subsetlab import read_table
from tests.data.reading.tables import PAIRS, SCORES, SETS, Y, pair_rows, sets


@pytest.mark.parametrize("row_names", ["", '"{}" ', '"plot {}" '])
@pytest.mark.parametrize("point", ".,")
def test_what_r_writes_by_default(row_names, point):
    lines = ['"mix" "score"']
    for i, (subset, y) in enumerate(zip(SETS, Y, strict=True)):
        lines.append(f'{row_names.format(i + 1)}"{", ".join(subset)}" {str(y).replace(".", point)}')
    table = read_table("\n".join(lines).encode())
    assert (sets(table), list(table.y)) == (SETS, Y)


def test_columns_lined_up_with_spaces():
    lines = ["".join(f"{cell:>9}" for cell in row) + " " for row in pair_rows()]
    table = read_table("\n".join([*lines[:3], "", *lines[3:]]).encode())
    assert (sets(table), list(table.y), table.lines[2]) == (PAIRS, SCORES, 5)
    with pytest.raises(ValueError, match=r"Line 17 has more cells.*space"):
        read_table("\n".join([*lines, "red oak pine 3.5"]).encode())


def test_spaces_in_names_do_not_make_columns():
    table = read_table(b"the mix,it worked\ndrug 1 + drug 2,yes\ndrug 1 + drug 3,no\ndrug 2 + drug 3,no\n")
    assert list(table.X.columns) == ["drug 1", "drug 2", "drug 3"]
