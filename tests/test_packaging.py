"""Every way to install gives the same pages, and every list of dependencies is the same list."""

import ast
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tomllib
import venv
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest
import yaml

import subsetlab
from subsetlab.server import ONE_THREAD
from tests import browser
from tests.serving import fetch, launch

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
REQUIREMENTS = PROJECT["dependencies"] + [
    r for extra in PROJECT["optional-dependencies"].values() for r in extra
]

# The new environments borrow their dependencies, and the scripts of those, from this one.
BORROWED = {"JUPYTER_PATH": f"{sys.prefix}/share/jupyter", "PYTHONPATH": ""}
OFFLINE = {
    "PIP_NO_INDEX": "1",
    "PIP_NO_DEPS": "1",
    "PIP_IGNORE_INSTALLED": "1",
    "PIP_NO_BUILD_ISOLATION": "0",
}


def run(*command, cwd=None, **env):
    env = os.environ | OFFLINE | {name: str(value) for name, value in env.items()}
    done = subprocess.run(command, cwd=cwd, env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.mark.parametrize(
    ("path", "more"), [("environment.yml", ["--editable ."]), ("binder/environment.yml", [])]
)
def test_conda_and_binder_have_the_dependencies_of_pyproject(path, more):
    python, pip, listed = yaml.safe_load((ROOT / path).read_text())["dependencies"]
    assert (pip, listed) == ("pip", {"pip": PROJECT["dependencies"] + more})
    pinned, least = (re.search(r"=3\.(\d+)$", text)[1] for text in (python, PROJECT["requires-python"]))
    assert python.startswith("python=") and int(pinned) >= int(least)


def test_binder_starts_with_one_thread():
    names = [name for name in ONE_THREAD if not name.startswith("VECLIB")]  # that one is for macOS
    run(
        ROOT / "binder/start",
        "sh",
        "-c",
        " && ".join(f'[ "${n}" = 1 ]' for n in names),
        **dict.fromkeys(names, 8),
    )


def test_every_requirement_has_a_lower_bound_and_the_version_is_one():
    assert [r for r in REQUIREMENTS if not re.fullmatch(r"[a-z-]+>=[\d.]+", r)] == []
    assert subsetlab.__version__ == PROJECT["version"]


def test_whatever_the_package_imports_is_declared():
    imported = set()
    for path in (ROOT / "subsetlab").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import):
                imported |= {alias.name.split(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module.split(".")[0])
    homes = packages_distributions()
    needed = {homes.get(name, [name])[0] for name in imported - sys.stdlib_module_names - {"subsetlab"}}
    assert {name.lower().replace("_", "-") for name in needed} <= {r.split(">")[0] for r in REQUIREMENTS}


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """A git repository of the files as they are now, committed or not."""
    folder = tmp_path_factory.mktemp("repository")
    for name in ("subsetlab", "notebooks", "binder"):
        shutil.copytree(ROOT / name, folder / name)
    for name in ("pyproject.toml", "README.md", ".gitignore"):
        shutil.copy(ROOT / name, folder)
    git = ("git", "-c", "user.name=Test", "-c", "user.email=test@localhost", "-c", "commit.gpgsign=false")
    for command in (["init"], ["add", "."], ["commit", "--message=Test"]):
        run(*git, *command, cwd=folder)
    return folder


@pytest.fixture
def prefix(tmp_path):
    """An environment with the dependencies and without subsetlab."""
    prefix = tmp_path / "environment"
    venv.create(prefix, symlinks=True)
    (next(prefix.glob("lib/*/site-packages")) / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    return prefix


def contents(folder):
    return {
        str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*.*") if path.is_file()
    }


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_copy_serves_the_same_pages(source, repository, prefix, tmp_path, reader):
    pip = (prefix / "bin/python", "-m", "pip")
    if source == "wheel":
        run(sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path, cwd=repository)
        run(*pip, "install", "--no-compile", *tmp_path.glob("*.whl"))
    else:
        run(*pip, "install", "--no-compile", f"git+{repository.as_uri()}")

    installed = next(prefix.glob("lib/*/site-packages/subsetlab"))
    notebooks = {path.name: path.read_bytes() for path in (repository / "notebooks").glob("*.ipynb")}
    assert contents(installed / "notebooks") == notebooks
    assert contents(prefix / "share/jupyter") == contents(repository / "subsetlab/server/share")

    with launch("--port=0", "--no-browser", command=[prefix / "bin/subsetlab"], env=BORROWED) as lab:
        reader.open(f"{lab.url}?d=20&k=3")
        assert (reader.value("d"), len(reader.plots())) == (20, 3)
        assert lab.descendants()[-1].cwd() == str(installed / "notebooks")


def test_both_links_work_as_binder_builds_and_starts_them(repository, prefix, tmp_path, reader):
    """repo2docker runs postBuild in the repository, then a Jupyter server there, through `start`."""
    path = f"{prefix / 'bin'}{os.pathsep}{os.environ['PATH']}"
    run("./binder/postBuild", cwd=repository, PATH=path, NB_PYTHON_PREFIX=prefix)
    port = browser.free_port()
    settings = [f"port={port}", "ip=127.0.0.1", "base_url=/user/binder/"]
    enabled = "etc/jupyter/jupyter_server_config.d/voila.json"
    shutil.copy(Path(sys.prefix, enabled), prefix / enabled)
    command = ["binder/start", prefix / "bin/python", "-m", "jupyterlab", "--allow-root", "--no-browser"]
    command += [f"--ServerApp.{setting}" for setting in settings]
    env = os.environ | BORROWED | {"JUPYTER_TOKEN": "secret", "JUPYTER_CONFIG_DIR": str(tmp_path / "config")}
    env["JUPYTERLAB_DIR"] = f"{sys.prefix}/share/jupyter/lab"
    with browser.running(command, port, cwd=repository, env=env):
        root = f"http://127.0.0.1:{port}/user/binder/"
        files = set()
        reader.page.on("response", lambda response: response.ok and files.add(response.url))
        reader.open(f"{root}voila/render/notebooks/00_lab.ipynb?d=20&template=none&theme=none&token=secret")
        assert (reader.value("d"), len(reader.plots())) == (20, 3)
        assets = {f"subsetlab/assets/{name}" for name in ("plotly.min.js", "SourceSansPro-Regular.otf")}
        assets.add("voila/templates/subsetlab/static/page.css")
        assert assets <= {url.removeprefix(root).split("?")[0] for url in files}
        assert reader.leave() == 204

        status, _, page = fetch(f"{root}lab/tree/notebooks/00_lab.ipynb?token=secret")
        assert (status, "<title>JupyterLab" in page, '"anywidget"' in page) == (200, True, True)
