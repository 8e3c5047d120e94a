"""What the tests of installation share: a copy of the repository, and pip with no network."""

import os
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

ROOT = Path(__file__).parents[1]

# A new environment borrows its dependencies, and the scripts of those, from this one.
BORROWED = {"JUPYTER_PATH": f"{sys.prefix}/share/jupyter", "PYTHONPATH": ""}
OFFLINE = {
    "PIP_NO_INDEX": "1",
    "PIP_NO_DEPS": "1",
    "PIP_IGNORE_INSTALLED": "1",
    "PIP_NO_BUILD_ISOLATION": "0",
}


def run(*command, cwd=None, **env):
    env = os.environ | {name: str(value) for name, value in env.items()}
    done = subprocess.run(command, cwd=cwd, env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def copy_repository(folder):
    """Make `folder` a git repository of the files as they are now, committed or not."""
    for name in ("subsetlab", "notebooks", "binder"):
        shutil.copytree(ROOT / name, folder / name)
    for name in ("pyproject.toml", "README.md", ".gitignore"):
        shutil.copy(ROOT / name, folder)
    git = ("git", "-c", "user.name=Test", "-c", "user.email=test@localhost", "-c", "commit.gpgsign=false")
    for command in (["init"], ["add", "."], ["commit", "--message=Test"]):
        run(*git, *command, cwd=folder)
    return folder


def borrowing_environment(prefix):
    """Make `prefix` an environment with the dependencies and without subsetlab."""
    venv.create(prefix, symlinks=True)
    site_packages = next(prefix.glob("lib/*/site-packages"))
    (site_packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    return prefix
