"""Running a page ahead of time, in a process of its own, as it will have in the browser."""

import os
import pickle
import subprocess
import sys
import tempfile
from pathlib import Path

from subsetlab.server import ONE_THREAD
from subsetlab.site.notebook import Notebook
from subsetlab.site.stage import Order, Recording


def rehearse(notebook: Notebook, order: Order) -> Recording:
    """Run the notebook, and raise ValueError if it fails or the order cannot be met."""
    with tempfile.TemporaryDirectory() as scratch:
        parcel = Path(scratch, "parcel")
        parcel.write_bytes(pickle.dumps((notebook.code, order)))
        process = subprocess.run(
            [sys.executable, "-P", "-c", "from subsetlab.site.stage import main; main()", parcel],
            cwd=notebook.path.parent,
            env=os.environ | ONE_THREAD | {"PYTHONHASHSEED": "0"},  # so that two builds agree
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,  # a page shows nothing that a cell prints
        )
        result = pickle.loads(parcel.read_bytes())
    if isinstance(result, Recording):
        return result
    problem = result if isinstance(result, str) else f"Python stopped with status {process.returncode}."
    raise ValueError(f"{notebook.path.name}: {problem}")
