"""How long the paper's figure takes, and whether it agrees with the paper.

Runs `subsetlab reproduce` with the paper's repetitions, in one process and then in two, and times each
from start to exit. The aim is about a minute on two cores, taken here as at most 75 seconds. A value
agrees if it lies within three standard errors of the paper's.
"""

import csv
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.harness import print_table, verdict

TARGET = 75


def reproduce(jobs: int) -> list[object]:
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        command = [sys.executable, "-m", "subsetlab", "reproduce", f"--out={folder}", f"--jobs={jobs}"]
        subprocess.run(command, check=True, capture_output=True)
        seconds = time.perf_counter() - start
        rows = csv.DictReader(Path(folder, "numbers.csv").read_text("utf-8").splitlines())
        gaps = [abs(float(row["gap"])) for row in rows if row["paper"]]
    agreed = sum(gap <= 3 for gap in gaps)
    target = f"all agree, within {TARGET} s" if jobs == 2 else "all agree"
    met = agreed == len(gaps) and (jobs == 1 or seconds <= TARGET)
    return [jobs, f"{seconds:.0f} s", f"{agreed} of {len(gaps)}", f"{max(gaps):.1f}", target, verdict(met)]


if __name__ == "__main__":
    print_table(["processes", "time", "agree", "largest gap", "target", "verdict"], map(reproduce, (1, 2)))
