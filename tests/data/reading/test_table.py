"""A table can be read again, copied and stored."""

import pickle
from dataclasses import replace

from subsetlab import read_table
from subsetlab.data.reading import Table
from tests.data.reading.tables import sets

DATA = b"mix,site,y\na+b,x,1.5\na+c,z,2\nb+c,x,3\na,z,4\n"


def test_rereading_replaces_arguments_and_outlives_the_file(tmp_path):
    (path := tmp_path / "t.csv").write_bytes(DATA)
    table = pickle.loads(pickle.dumps(read_table(path, iter(["mix"]), k=2)))
    path.unlink()
    again = table.reread(block="site").reread(all_sizes=True)
    assert (list(again.blocks.site), again.k) == (list("xzxz"), 2)
    assert table.reread() is table


def test_a_changed_table_is_reread_as_changed():
    table = read_table(DATA, k=2)
    changed = replace(table, y=-table.y)
    assert list(changed.reread(scale="log").y) == [-1.5, -2, -3]
    again = changed.reread(where={"site": "x"})
    assert (sets(again), list(again.y)) == ([("a", "b"), ("b", "c")], [-1.5, -3])


def test_a_stored_table_of_five_fields_opens_whole():
    table = read_table(DATA, k=2)
    stored = object.__new__(Table)
    stored.__dict__.update(X=table.X, y=table.y, weights=None, notes=("A note.",), response="y")
    opened = pickle.loads(pickle.dumps(stored))
    assert set(vars(opened)) >= set(Table.__dataclass_fields__) - {"_reader"}
    assert (opened.k, opened.notes, list(opened.lines), opened.blocks.shape) == (
        2,
        ("A note.",),
        [2, 3, 4],
        (3, 0),
    )
