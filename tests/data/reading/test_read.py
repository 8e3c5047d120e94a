"""Every way of saving the same measurements must give the same table, and any other file a message."""

import traceback
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from subsetlab import limits, read_table
from subsetlab.data import Unclear
from tests.data.reading.tables import LAYOUTS, NAMES, SAVINGS, SETS, Y, sets


@pytest.mark.parametrize("saving", SAVINGS)
def test_every_layout_however_saved_gives_the_same_table(saving):
    for layout, rows in LAYOUTS.items():
        table = read_table(SAVINGS[saving](rows))
        assert (sets(table), list(table.y), table.response) == (SETS, Y, "score"), layout
        assert list(table.X.columns) == NAMES and (table.X.dtypes == "bool").all() and table.weights is None


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (b"", {}, "no rows"),
        (b"mix,y\n", {}, "no rows"),
        (b"mix,y\na+b,\na+c,NA\n", {}, "no rows"),
        (b"mix,y\na+b,1\n", {"k": 3}, "no rows of size 3"),
        (b"mix,y\na+b,1\n", {"k": 0}, "k must be"),
        (b"mix,y\na+b,1\n", {"items": "mx"}, "no column 'mx'.*'mix', 'y'"),
        (b"mix,y\na+b,1\n", {"items": "y", "response": "y"}, "only one of"),
        (b"mix,y\na+b,1\n", {"where": "mix"}, "COLUMN=VALUE"),
        (b"mix,y\na+b,1\n", {"sheet": "one"}, "Only an xlsx"),
        (b"mix,y,w\na+b,1,-1\n", {"weight": "w"}, "Line 2: a weight"),
        (b"mix,y\na+b,1\na+c,2\n\nb+c,<0.1\n", {}, "Line 5: '<0.1'"),
        (b"mix,y\na+b,1\na+c,2\nb+c,inf\n", {}, "Line 4: 'inf'"),
        (b"mix,y\na+b,1\na+c,1e999\n", {}, "Line 3: '1e999'"),
        (b"mix;y\na+b;1.5\na+c;2,5\n", {}, "Line 3.*decimal comma"),
        (b"mix;y\na+b;1.500\na+c;950\n", {}, "Line 2.*thousands"),
        (b"mix,y\na+b,1,5\na+c,2,5\n", {}, "Line 2 has more cells"),
        (b"a+b,1.5\na+c,2.5\nb+c,3.5\n", {}, "Add a header"),
        (b'mix,y\n"a+b,1\na+c,2\n', {}, "stray quote"),
        (b"a,b,c,y\n1,0,1,2\n0,1,1,3\n1,?,0,4\n", {"items": list("abc")}, r"Line 4: '\?'"),
        (b"g,y\n0011,1\n0101,2\n011,3\n", {}, "Line 4.*length"),
        (b"PK\x03\x04 cut short", {}, "not a readable xlsx"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", {}, "CSV, TSV or xlsx"),
        (7, {}, "path must be"),
    ],
)
def test_what_cannot_be_read_gets_a_message(data, options, message):
    with pytest.raises(ValueError, match=message):
        read_table(data, **options)


@pytest.mark.parametrize(
    "pool", [NAMES, ["E. coli", "S. aureus", "IL-2", "Time", "n", "x"], range(1001, 1007)]
)
def test_a_random_design_is_read_rightly_or_refused(pool):
    rng, read = np.random.default_rng(0), 0
    for _ in range(40):
        names, k = [str(name) for name in rng.permutation(list(pool))], rng.integers(2, 5)
        drawn = [rng.permutation(names)[:k].tolist() for _ in range(rng.integers(10, 30))]
        mark, (yes, no) = rng.choice([" + ", ",", ";", " - "]), [(1, 0), ("yes", "no"), (2.5, 0)][k - 2]
        header, rows = [
            (["mix"], [[mark.join(row)] for row in drawn]),
            ([f"drug {i}" for i in range(k)], drawn),
            (names, [[yes if name in row else no for name in names] for row in drawn]),
        ][rng.integers(3)]
        y = rng.normal(size=len(rows)).round(2).tolist()
        rows = [[*header, "score"], *([*row, value] for row, value in zip(rows, y, strict=True))]
        with suppress(Unclear):
            table = read_table(SAVINGS[rng.choice(list(SAVINGS))](rows))
            assert (sets(table), list(table.y)) == ([tuple(sorted(row)) for row in drawn], y), rows[:3]
            read += 1
    assert read >= 38


def outcome_is_sound(data, **options):
    """A valid table, or an error raised by this package and not by a library beneath it."""
    try:
        table = read_table(data, **options)
    except ValueError as error:
        origin = traceback.extract_tb(error.__traceback__)[-1]
        package = Path(limits.__file__).parent
        return origin.line.startswith("raise") and Path(origin.filename).is_relative_to(package)
    sizes = table.X.sum(axis=1)
    names = list(table.X.columns)
    return sizes.min() == sizes.max() > 0 and np.isfinite(table.y).all() and names == sorted(set(names))


PIECES = [*',;\t|"\n\r +-.01aé²\x00()[]', "NA", "y", "a+b", "1,5", "0011", "yes", "1e9", "\n\n", "٣", "%", ""]


CELLS = st.lists(st.sampled_from(PIECES), max_size=3).map("".join)


OPTIONS = st.fixed_dictionaries(
    {},
    optional={
        "items": st.sampled_from(["mix", "NA", ["drug1", "drug2"], NAMES]),
        "response": st.just("score"),
        "weight": st.sampled_from(["007", "score"]),
        "k": st.integers(1, 3),
        "layout": st.sampled_from(["list", "slots", "indicators", "bits"]),
    },
)


@settings(max_examples=200)
@given(st.lists(st.lists(CELLS, max_size=5), max_size=6), st.sampled_from(",;\t"))
def test_any_text_gives_a_table_or_a_message(rows, delimiter):
    assert outcome_is_sound("\n".join(delimiter.join(row) for row in rows).encode())


@settings(max_examples=200)
@given(st.sampled_from(list(LAYOUTS)), st.sampled_from(list(SAVINGS)), OPTIONS, st.data())
def test_a_damaged_file_gives_a_table_or_a_message(layout, saving, options, draws):
    data = SAVINGS[saving](LAYOUTS[layout])
    for share, cut, piece in draws.draw(
        st.lists(st.tuples(st.floats(0, 1), st.integers(0, 40), CELLS), max_size=4)
    ):
        at = int(share * len(data))
        data = data[:at] + piece.encode() + data[at + cut :]
    assert outcome_is_sound(data, **options)
