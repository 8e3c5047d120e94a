"""Every documented name is reached from `import subsetlab`, late, and type checkers are told of each."""

import ast
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

import subsetlab as sl

UNDOCUMENTED = {"cli", "server", "site"}

FRESH = """
import sys
import subsetlab as sl
assert not {"numpy", "plotly", "subsetlab.plots"} & set(sys.modules)
assert "risk" in dir(sl.plots) and "plotly" not in sys.modules
sl.johnson.Johnson, sl.stories.spell, sl.words.number, sl.widgets.Controls
sl.plots.risk.by_cutoff, sl.data.export, sl.data.example.example_csv
sl.estimators.selection.select_by_validation, sl.widgets.sheet.sheet, sl.widgets.upload.Upload
assert sl.analyse is sl.data.analysis.analyse
"""


def test_a_fresh_interpreter_reaches_each_module_on_first_use():
    subprocess.run([sys.executable, "-c", FRESH], check=True)


@pytest.mark.parametrize("name", ["subsetlab", "subsetlab.data", "subsetlab.plots"])
def test_type_checkers_see_an_import_of_every_lazy_name(name):
    package = import_module(name)
    source = ast.parse(Path(package.__file__).read_text("utf-8"))
    imports = [node for node in ast.walk(source) if isinstance(node, ast.ImportFrom)]
    homes = {alias.name: node.module for node in imports for alias in node.names}
    for lazy in set(dir(package)) - UNDOCUMENTED:
        assert lazy in homes, f"Import {lazy} under TYPE_CHECKING in {package.__file__}."
        assert getattr(package, lazy) is getattr(import_module(homes[lazy]), lazy)


def test_every_estimator_is_at_the_top_level():
    assert set(sl.estimators.__all__) - set(sl.__all__) == {"SubsetRegressor"}


def test_an_unknown_name_is_an_attribute_error():
    assert not any(hasattr(package, "nothing") for package in (sl, sl.data, sl.plots))
