"""Numbers, durations, and yes and no."""

import datetime

import pytest

from subsetlab import read_table
from tests.data.reading.tables import PAIRS, read, workbook


@pytest.mark.parametrize(
    ("data", "y"),
    [
        ('m,y\na+b,"1,234.5"\na+c,987\n', [1234.5, 987]),
        ('m,y\na+b,"1,234"\na+c,987\n', [1234, 987]),
        ("m;y\na+b;1.234,5\na+c;−2\n", [1234.5, -2]),
        ("m;y\na,b;1,234\na,c;1 000,5\n", [1.234, 1000.5]),
        ("m,y\na+b,12%\na+c,1.5e1 %\n", [12, 15]),
        ("m,y\na+b,n.d.\nc+d,#DIV/0!\na+c,2\nb+c,3\n", [2, 3]),
        ("m,y\n,(mM)\na+c,2\nb+c,3\n", [2, 3]),
        ("m,y\na+b,(2.5)\na+c,3.5-\nb+c,４．５\n", [-2.5, -3.5, 4.5]),
        ("m,600\na+b,0.5\na+c,2\nb+c,3\n", [0.5, 2, 3]),
    ],
)
def test_numbers_as_people_write_them(data, y):
    assert list(read_table(data.encode()).y) == y


@pytest.mark.parametrize(("yes", "no"), [("True", "False"), ("yes", "NO"), ("W", "L"), ("+", "-"), (1, 0)])
def test_a_yes_or_no_response(yes, no):
    outcomes = [i % 3 == 0 for i in range(len(PAIRS))]
    rows = ([*pair, yes if won else no] for pair, won in zip(PAIRS, outcomes, strict=True))
    table = read([["p1", "p2", "won"], *rows, ["oak", "pine", "NA"]])
    assert list(table.y) == outcomes and table.binary


def test_a_third_outcome_is_refused():
    with pytest.raises(ValueError, match=r"Line 4: 'draw'.*neither yes nor no"):
        read_table(b"mix,y\na+b,win\na+c,loss\nb+c,draw\n", response="y")


def test_durations_are_minutes():
    times = ["14:30", "0:45", "1:00:30", "125:00", "PT2M30S", "2m 15s", "3", "0:00"]
    table = read([["mix", "played", "y"], *(["a+b", time, 1.5] for time in times)], weight="played")
    assert list(table.weights) == [14.5, 0.75, 60.5, 125, 2.5, 2.25, 3]
    book = workbook(
        a=[["mix", "t", "y"], ["a+b", datetime.timedelta(hours=25), 1], ["a+c", datetime.time(0, 3), 2]]
    )
    assert list(read_table(book, weight="t").weights) == [1500, 3]
