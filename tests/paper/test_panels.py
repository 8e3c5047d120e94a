"""The paper's experiments against its numbers."""

import math

import numpy as np
import pytest

from subsetlab import paper


@pytest.mark.parametrize(
    ("index", "repeats", "printed"), [(0, 15, 12), (1, 15, 2), (2, None, 13), (3, 30, 6), (4, 1, 4)]
)
def test_the_papers_values_are_reproduced(index, repeats, printed):
    points = [point for point in paper.experiments()[index].run(repeats) if point.paper]
    assert len(points) == printed
    assert [point for point in points if not point.agrees] == []


def test_the_papers_values_belong_to_its_setting_alone():
    assert paper.prediction([20, 80, 0]).printed == paper.prediction().printed != {}
    changed = [paper.prediction([30, 70]), paper.prediction(sigma=1), paper.amplitude(paper.DIFFUSE)]
    for experiment in [*changed, paper.stability(k=3), paper.coverage(d=13)]:
        assert experiment.printed == {}


def test_the_choice_of_procedures_leaves_the_samples_alone():
    alone, both = (
        paper.prediction(n=32, procedures=names).run(2) for names in (["kernel"], ["mean", "kernel"])
    )
    assert [p.value for p in alone[:5]] == [p.value for p in both[5:10]]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: paper.prediction(procedures=["forest"]), "procedures must.*forest"),
        (lambda: paper.prediction(procedures=[]), "procedures must"),
        (lambda: paper.prediction(n=1), "n=1"),
        (lambda: paper.prediction([1, math.nan]), "profile must"),
        (lambda: paper.prediction(d=100, k=50).run(), "above the limit"),
        (lambda: paper.amplitude(sigma=-1), "sigma=-1"),
        (lambda: paper.stability().run(0), "repeats=0"),
        (lambda: paper.coverage(k=12), "k=12"),
    ],
)
def test_a_wrong_argument_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_the_last_size_alone_is_the_end_of_the_whole_race():
    whole = paper.prediction(d=7, k=3, n=64, procedures=["kernel"]).run(2)
    last = paper.prediction(d=7, k=3, n=64, procedures=["kernel"], last_only=True).run(2)
    assert [point.value for point in last] == [point.value for point in whole if point.x == 64]


def test_a_table_is_no_profile():
    with pytest.raises(ValueError, match="looks like a table"):
        paper.prediction(np.ones(495))
