"""Every way to install gives the same pages, and every list of dependencies is the same list."""

import ast
import re
import sys
import tomllib
from importlib.metadata import packages_distributions

import pytest
import yaml
from packaging.specifiers import SpecifierSet
from packaging.utils import canonicalize_name

import subsetlab
from binder.environments import BOUNDS, PINS, PYTHON, name_of, read
from tests.installing import BORROWED, OFFLINE, ROOT, borrowing_environment, copy_repository, run
from tests.serving import launch

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
REQUIREMENTS = PROJECT["dependencies"] + [
    requirement for extra in PROJECT["optional-dependencies"].values() for requirement in extra
]
SCIENTIFIC_STACK = {"joblib", "networkx", "numpy", "pandas", "plotly", "scikit-learn", "scipy"}


def by_name(requirements):
    """The bounds of each requirement, under its name on PyPI."""
    bounds = {}
    for requirement in requirements:
        name = name_of(requirement)
        pypi_name = "nbconvert" if name == "nbconvert-core" else canonicalize_name(name)
        bounds[pypi_name] = requirement.removeprefix(name)
    return bounds


def test_conda_has_the_dependencies_of_pyproject():
    conda, pip = read(BOUNDS)
    assert by_name(conda + pip) == by_name(PROJECT["dependencies"]) | {"python": f"={PYTHON}", "pip": ""}
    assert PYTHON in SpecifierSet(PROJECT["requires-python"])
    assert yaml.safe_load(BOUNDS.read_text("utf-8"))["dependencies"][-1]["pip"][-1] == "--editable ."


def test_binder_pins_every_dependency_within_its_bounds():
    """If this fails, run `make pin-binder`."""
    conda, pip = read(PINS)
    assert [pin for pin in conda + pip if not re.fullmatch(r"[\w.-]+==[\w.]+", pin)] == []
    assert not by_name(conda).keys() & by_name(pip).keys()
    pins = by_name(conda + pip)
    assert pins["python"].startswith(f"=={PYTHON}.")
    for name, bounds in by_name(PROJECT["dependencies"]).items():
        assert pins[name].removeprefix("==") in SpecifierSet(bounds), name


@pytest.mark.parametrize("path", [BOUNDS, PINS], ids=["conda", "binder"])
def test_the_scientific_stack_comes_from_conda_forge(path):
    assert by_name(read(path).conda).keys() >= SCIENTIFIC_STACK
    assert set(yaml.safe_load(path.read_text("utf-8"))["channels"]) - {"nodefaults"} == {"conda-forge"}


@pytest.mark.parametrize("path", [PINS, ROOT / "deploy/package-lock.json"], ids=["binder", "proxy"])
def test_pins_name_no_registry(path):
    assert not re.search(r'"resolved"|index-url|conda\.anaconda', path.read_text("utf-8"))


def test_every_requirement_has_a_lower_bound_and_the_version_is_one():
    assert [r for r in REQUIREMENTS if not re.fullmatch(r"[a-z\d-]+>=[\d.]+(,<[\d.]+)?", r)] == []
    assert subsetlab.__version__ == PROJECT["version"]


def test_a_package_whose_private_parts_are_used_has_an_upper_bound():
    capped = {name_of(requirement) for requirement in REQUIREMENTS if "<" in requirement}
    assert capped >= {"ipykernel", "ipywidgets", "jupyter-client", "jupyter-server", "jupyterhub", "voila"}


def test_whatever_the_package_imports_is_declared():
    imported = set()
    for path in (ROOT / "subsetlab").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                imported |= {alias.name.split(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module.split(".")[0])
    homes = packages_distributions()
    needed = {homes.get(name, [name])[0] for name in imported - sys.stdlib_module_names - {"subsetlab"}}
    assert set(map(canonicalize_name, needed)) <= by_name(REQUIREMENTS).keys()


def contents(folder):
    return {
        str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*.*") if path.is_file()
    }


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_copy_serves_the_same_pages(source, tmp_path, reader):
    repository = copy_repository(tmp_path / "repository")
    prefix = borrowing_environment(tmp_path / "environment")
    pip = (prefix / "bin/python", "-m", "pip")
    if source == "wheel":
        run(sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path, cwd=repository)
        run(*pip, "install", "--no-compile", *tmp_path.glob("*.whl"), **OFFLINE)
    else:
        run(*pip, "install", "--no-compile", f"git+{repository.as_uri()}", **OFFLINE)

    installed = next(prefix.glob("lib/*/site-packages/subsetlab"))
    notebooks = {path.name: path.read_bytes() for path in (repository / "notebooks").glob("*.ipynb")}
    assert contents(installed / "notebooks") == notebooks
    assert contents(prefix / "share/jupyter") == contents(repository / "subsetlab/server/share")

    with launch("--port=0", "--no-browser", command=[prefix / "bin/subsetlab"], env=BORROWED) as lab:
        reader.open(f"{lab.url}?d=20&k=3")
        assert (reader.value("d"), len(reader.plots())) == (20, 3)
        assert lab.descendants()[-1].cwd() == str(installed / "notebooks")
