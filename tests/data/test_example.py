"""The example table, with and without its flaws."""

import subsetlab as sl


def test_the_flaws_of_the_example_are_found():
    flawed = sl.data.example.flawed_csv
    assert not sl.analyse(flawed()).warnings
    assert [warning.remedies[0] for warning in sl.analyse(flawed(plates=20)).warnings] == [
        {"block": ["plate"]}
    ]
    assert sl.analyse(flawed(slip=100)).outliers["line"].tolist() == [2]
