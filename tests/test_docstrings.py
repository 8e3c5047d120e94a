"""`help()` on a name of the core tells the arguments and the result, with an example that stands alone."""

import doctest
import inspect
import re

import pytest

import subsetlab as sl
from subsetlab.estimators.selection import select_by_validation

MODULES = [sl.johnson, sl.harmonics, sl.frame, sl.theory, sl.design, sl.estimators, sl.simulate]
PUBLIC = [select_by_validation, *(getattr(module, name) for module in MODULES for name in module.__all__)]


@pytest.mark.parametrize("thing", PUBLIC, ids=lambda thing: thing.__name__)
def test_a_docstring_describes_each_argument_and_has_an_example(thing):
    text = inspect.getdoc(thing)
    entries = re.findall(r"^(\w+(?:, \w+)*)(?: : .*)?\n    ", text, re.MULTILINE)
    assert set(inspect.signature(thing).parameters) <= set(", ".join(entries).split(", "))
    assert inspect.isclass(thing) or "Returns\n-------" in text
    assert "Examples\n--------" in text
    if hasattr(thing, "coef_"):
        assert "**not** one value for each" in " ".join(text.split())


@pytest.mark.parametrize("thing", PUBLIC, ids=lambda thing: thing.__name__)
def test_an_example_needs_no_name_that_it_does_not_import(thing):
    example = doctest.DocTestParser().get_doctest(inspect.getdoc(thing), {}, thing.__name__, None, 0)
    outcome = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(example)
    assert outcome.attempted and not outcome.failed
