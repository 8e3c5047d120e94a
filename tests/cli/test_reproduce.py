"""`subsetlab reproduce` and joblib, with real processes and a real Dask cluster on loopback."""

import csv
import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager

import joblib
import psutil
import pytest
from numpy.testing import assert_array_equal

from subsetlab import HarmonicProjection, Johnson, simulate
from subsetlab.cli import main
from tests.browser import free_port

QUICK = ["reproduce", "--repeats=2", "--out"]


@pytest.fixture(scope="module")
def serial(tmp_path_factory):
    folder = tmp_path_factory.mktemp("serial") / "new" / "folder"
    assert main([*QUICK, str(folder)]) == 0
    return folder


@pytest.fixture
def cluster():
    distributed = pytest.importorskip("distributed", reason="install the extra subsetlab[dask]")
    with distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
    ) as local:
        yield local


@contextmanager
def under_way(folder, *flags):
    """A long run in a process group of its own, once its first repetitions are in, and its children."""
    command = [sys.executable, "-m", "subsetlab", "reproduce", "--repeats=32", f"--out={folder}", *flags]
    with psutil.Popen(command, stderr=subprocess.PIPE, start_new_session=True) as process:
        try:
            log = b""
            while b"/128" not in log.replace(b" 0/128", b""):
                chunk = os.read(process.stderr.fileno(), 4096)
                assert chunk, log
                log += chunk
            yield process, process.children(recursive=True)
        finally:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)


def last_words(process):
    log = process.communicate(timeout=60)[1].decode()
    assert "Traceback" not in log
    return log.splitlines()[-1]


def survivors(processes):
    def alive(process):
        try:
            return process.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    deadline = time.monotonic() + 20
    while any(map(alive, processes)) and time.monotonic() < deadline:
        time.sleep(0.05)
    return list(filter(alive, processes))


def test_the_numbers_stand_beside_the_papers(serial):
    assert sorted(path.name for path in serial.iterdir()) == ["figure.html", "numbers.csv"]
    with (serial / "numbers.csv").open(newline="") as file:
        rows = {(row["panel"], row["series"], float(row["x"])): row for row in csv.DictReader(file)}
    assert {key[0] for key in rows} == {"pairwise", "diffuse", "amplitude", "stability", "coverage"}
    row = rows["pairwise", "kernel", 320]
    assert (row["paper"], row["repeats"]) == ("0.340", "2")
    assert float(row["high"]) == pytest.approx(float(row["value"]) + 1.96 * float(row["error"]))
    assert rows["pairwise", "kernel", 40]["paper"] == rows["pairwise", "kernel", 40]["gap"] == ""
    assert float(rows["coverage", "deficiency", 1]["value"]) == pytest.approx(0.36622718)


def test_the_figure_opens_offline(serial, reader):
    reader.page.goto((serial / "figure.html").as_uri())
    reader.page.wait_for_selector("#panel-4 .scatterlayer .trace")
    assert reader.page.locator(".js-plotly-plot").count() == 5
    assert (reader.faults, reader.requests) == ([], [(serial / "figure.html").as_uri()])


def test_two_jobs_write_the_same_files(serial, tmp_path):
    command = [sys.executable, "-m", "subsetlab", *QUICK, tmp_path, "--jobs=2"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "| pairwise | projection | 320 | 0.258 |" in done.stdout
    assert "8/8" in done.stderr
    for path in serial.iterdir():
        assert (tmp_path / path.name).read_bytes() == path.read_bytes()


def test_a_cluster_writes_the_same_numbers_and_survives_a_lost_worker(serial, cluster, tmp_path):
    client = cluster.get_client()
    assert main([*QUICK, str(tmp_path), f"--scheduler={cluster.scheduler_address}"]) == 0
    assert (tmp_path / "numbers.csv").read_bytes() == (serial / "numbers.csv").read_bytes()
    assert any(client.run(lambda: "subsetlab.paper._procedures" in sys.modules).values())

    table, death = simulate.target(Johnson(12, 4), [1], 0), tmp_path / "death"
    fatal, parent = simulate.stream(0, 40).random(), os.getpid()

    def trial(rng):
        draw = rng.random()
        if draw == fatal and os.getpid() != parent and not death.exists():
            death.touch()
            os._exit(1)
        return draw * table

    study = HarmonicProjection(), Johnson(12, 4), table, 30, 0.5, 37
    with client, joblib.parallel_config(backend="dask", client=client):
        losses = simulate.losses(*study, n_jobs=-1)
        results = simulate.repeat(trial, 80)
    assert_array_equal(losses, simulate.losses(*study))
    assert death.exists()
    assert_array_equal(results, simulate.repeat(trial, 80))


def test_a_wrong_version_and_a_lost_scheduler_are_one_line(cluster, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr("subsetlab.cli.reproduce.__version__", "0.0.1")
    assert main([*QUICK, str(tmp_path), f"--scheduler={cluster.scheduler_address}"]) == 2
    assert "Install subsetlab 0.0.1 on Dask worker" in capsys.readouterr().err

    with under_way(tmp_path, f"--scheduler={cluster.scheduler_address}") as (process, _):
        cluster.close()
        assert "was lost" in last_words(process)
    assert (process.returncode, list(tmp_path.iterdir())) == (2, [])


@pytest.mark.parametrize(
    ("stop", "status", "message"),
    [
        (lambda process, _: os.killpg(process.pid, signal.SIGINT), 130, "interrupted"),
        (lambda process, _: process.terminate(), 130, "interrupted"),
        (lambda _, children: max(children, key=lambda c: c.memory_info().rss).kill(), 2, "worker process"),
    ],
    ids=["Ctrl-C", "terminate", "killed worker"],
)
def test_an_interrupt_leaves_no_process_and_no_partial_file(tmp_path, stop, status, message):
    (tmp_path / "numbers.csv").write_text("an earlier run")
    with under_way(tmp_path, "--jobs=2") as (process, children):
        assert len(children) >= 2
        stop(process, children)
        assert message in last_words(process)
        assert (process.returncode, survivors(children)) == (status, [])
    assert [path.read_text() for path in tmp_path.iterdir()] == ["an earlier run"]


@pytest.mark.skipif(sys.platform != "linux", reason="reads the memory maps of a process")
def test_an_interrupt_while_workers_start_is_one_line(tmp_path):
    def loading_numpy(child):
        return any("numpy" in part.path for part in child.memory_maps())

    command = [sys.executable, "-m", "subsetlab", "reproduce", f"--out={tmp_path}", "--jobs=2"]
    with psutil.Popen(command, stderr=subprocess.PIPE, start_new_session=True) as process:
        while process.poll() is None and sum(map(loading_numpy, children := process.children())) < 2:
            time.sleep(0.02)
        os.killpg(process.pid, signal.SIGINT)
        assert "interrupted" in last_words(process)
    assert survivors(children) == []


@pytest.mark.parametrize(
    "flag",
    [
        "--repeats=1",
        "--repeats=99999999999",
        "--seed=-1",
        "--jobs=0",
        "--jobs=-5",
        "--scheduler=",
        f"--out={__file__}",
    ],
)
def test_a_mistake_is_one_line(flag, tmp_path, capsys):
    assert main([*QUICK, str(tmp_path / "out"), flag]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert f"{flag.partition('=')[0]} must be" in line
    assert not (tmp_path / "out").exists()


def test_a_scheduler_that_is_not_there_is_one_line(tmp_path, capsys):
    dask = pytest.importorskip("dask", reason="install the extra subsetlab[dask]")
    with dask.config.set({"distributed.comm.timeouts.connect": "0.2s"}):
        assert main([*QUICK, str(tmp_path), f"--scheduler=tcp://127.0.0.1:{free_port()}"]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert "No Dask scheduler answers" in line
