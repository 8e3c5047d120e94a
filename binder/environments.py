"""Renew Binder's pins, or build Binder's environment on this machine. Both need micromamba, and no Docker.

    make pin-binder     rewrites binder/environment.yml from the bounds in environment.yml
    make test-binder    builds the environment, if the pins have changed, and tests the two links in it

Binder does not run this file. It starts from a base environment of its own, which the package
repo2docker describes, and updates that with binder/environment.yml.
"""

import argparse
import json
import re
import shutil
import subprocess
import sys
import tempfile
from importlib.metadata import distribution
from pathlib import Path
from typing import Any, NamedTuple

import yaml

ROOT = Path(__file__).parents[1]
BOUNDS = ROOT / "environment.yml"
PINS = ROOT / "binder" / "environment.yml"

PYTHON = "3.12"
BASE = f"repo2docker/buildpacks/conda/environment.py-{PYTHON}.yml"
# It adds buttons that save a notebook in the browser, and no page depends on it.
LEFT_OUT_OF_BASE = "jupyter-offlinenotebook"
# Each release of Notebook, which the base holds, accepts one minor release of JupyterLab.
PINNED_WITH_JUPYTERLAB = "notebook"
# postBuild builds subsetlab with it. Left to itself, pip would fetch the newest release for that.
BUILD_BACKEND = "hatchling"

HEADER = """\
# Written by `make pin-binder` from the environment.yml at the root, which Binder does not read.
# postBuild installs subsetlab itself, so the layer built from this file stays cached while the code changes.
"""


class Requirements(NamedTuple):
    conda: list[str]
    pip: list[str]


def read(path: Path) -> Requirements:
    """The requirements in a conda environment file, less any options for pip."""
    requirements = Requirements([], [])
    for entry in yaml.safe_load(path.read_text("utf-8"))["dependencies"]:
        if isinstance(entry, str):
            requirements.conda.append(entry)
        else:
            requirements.pip.extend(line for line in entry["pip"] if not line.startswith("-"))
    return requirements


def name_of(requirement: str) -> str:
    return re.split(r"[ <>=!~\[]", requirement)[0]


def create_base(prefix: Path, more: list[str]) -> None:
    """Create Binder's base environment, solved together with `more`."""
    base = read(Path(distribution("jupyter-repo2docker").locate_file(BASE)))
    wanted = [requirement for requirement in base.conda if name_of(requirement) != LEFT_OUT_OF_BASE]
    micromamba("create", f"--prefix={prefix}", "--override-channels", "--channel=conda-forge", *wanted, *more)


def micromamba(*arguments: str) -> None:
    subprocess.run(["micromamba", *arguments, "--yes", "--quiet"], check=True)


def conda_packages(prefix: Path) -> dict[str, Any]:
    """Conda's record of each installed package, by name."""
    records = [json.loads(path.read_text("utf-8")) for path in prefix.glob("conda-meta/*.json")]
    return {record["name"]: record for record in records}


def conda_pins(prefix: Path, requirements: list[str]) -> list[str]:
    """The installed version of each requirement, and of everything that it needs in turn."""
    installed = conda_packages(prefix)
    versions = {}
    waiting = list(requirements)
    while waiting:
        name = name_of(waiting.pop())
        if name in installed and name not in versions:  # A virtual package, like __glibc, is not installed.
            versions[name] = installed[name]["version"]
            waiting += installed[name]["depends"]
    return [f"{name}=={versions[name]}" for name in sorted(versions)]


def pip_pins(prefix: Path, requirements: list[str]) -> list[str]:
    """The version of each package that pip would add to the environment to meet the requirements."""
    dry_run = [str(prefix / "bin/python"), "-m", "pip", "install", "--quiet", "--dry-run", "--report=-"]
    report = json.loads(subprocess.check_output([*dry_run, *requirements]))
    packages = [step["metadata"] for step in report["install"]]
    return sorted(f"{package['name'].lower()}=={package['version']}" for package in packages)


def pin() -> None:
    """Pin the newest releases that fit both the project's bounds and Binder's base."""
    bounds = read(BOUNDS)
    with tempfile.TemporaryDirectory() as folder:
        prefix = Path(folder, "environment")
        create_base(prefix, bounds.conda)
        from_conda = conda_pins(prefix, [*bounds.conda, PINNED_WITH_JUPYTERLAB])
        from_pip = pip_pins(prefix, [*bounds.pip, BUILD_BACKEND])
    dependencies = [*from_conda, {"pip": from_pip}]
    environment = {"name": "subsetlab", "channels": ["conda-forge"], "dependencies": dependencies}
    PINS.write_text(HEADER + yaml.safe_dump(environment, sort_keys=False), "utf-8")
    print(f"Pinned {len(from_conda)} packages from conda-forge and {len(from_pip)} from PyPI in {PINS}.")


def build(prefix: Path) -> None:
    """Take repo2docker's steps up to postBuild, unless `prefix` was already built from these very pins."""
    built_from = prefix / "built-from.yml"
    if built_from.exists() and built_from.read_bytes() == PINS.read_bytes():
        print(f"Reusing the environment in {prefix}.")
        return
    print(f"Building Binder's environment in {prefix}. This takes a few minutes.", flush=True)
    built_from.unlink(missing_ok=True)
    create_base(prefix, [])
    (prefix / "conda-meta/history").write_bytes(b"")  # As on Binder, the base's requests bind no later step.
    micromamba("env", "update", f"--prefix={prefix}", f"--file={PINS}")
    shutil.copy(PINS, built_from)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser("pin")
    commands.add_parser("build").add_argument("prefix", type=Path)
    options = parser.parse_args()
    if not shutil.which("micromamba"):
        sys.exit("This needs the program micromamba, which is not on the PATH.")
    if options.command == "pin":
        pin()
    else:
        build(options.prefix.resolve())


if __name__ == "__main__":
    main()
