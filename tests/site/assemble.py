"""Assemble a Pyodide distribution that has NumPy and nothing else: `python -m tests.site.assemble DIR`.

npm's package holds Python and the lock file of the whole distribution, but none of its packages. NumPy comes
from PyPI.
"""

import hashlib
import json
import shutil
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

from subsetlab.site.runtime import VERSION

NUMPY = "numpy>=2.6.0rc1"  # the first release with a wheel for this Pyodide


def add_package(folder, wheel, content, imports):
    """Put a wheel into the distribution, and into its lock."""
    name, version = wheel.split("-")[:2]
    (folder / wheel).write_bytes(content)
    lock = json.loads((folder / "pyodide-lock.json").read_text())
    lock["packages"][name] = {
        "name": name,
        "version": version,
        "file_name": wheel,
        "sha256": hashlib.sha256(content).hexdigest(),
        "imports": imports,
        "depends": [],
        "install_dir": "site",
        "package_type": "package",
    }
    (folder / "pyodide-lock.json").write_text(json.dumps(lock))


def assemble(out):
    with tempfile.TemporaryDirectory() as scratch:
        subprocess.run(["npm", "pack", "--silent", f"pyodide@{VERSION}"], cwd=scratch, check=True)
        folder = Path(scratch, "package")
        with tarfile.open(next(Path(scratch).glob("*.tgz"))) as package:
            package.extractall(scratch, filter="data")

        info = json.loads((folder / "pyodide-lock.json").read_text())["info"]
        target = [
            f"--python-version={info['python']}",
            f"--platform=pyemscripten_{info['abi_version']}_wasm32",
        ]
        download = [sys.executable, "-m", "pip", "download", "--quiet", "--no-deps", "--only-binary=:all:"]
        subprocess.run([*download, *target, NUMPY], cwd=scratch, check=True)
        path = next(Path(scratch).glob("numpy-*.whl"))
        add_package(folder, path.name, path.read_bytes(), imports=["numpy"])
        shutil.copytree(folder, out, dirs_exist_ok=True, copy_function=shutil.copyfile)


if __name__ == "__main__":
    assemble(Path(sys.argv[1]))
