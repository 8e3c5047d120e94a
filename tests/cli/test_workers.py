"""Where `subsetlab reproduce` works: in real processes, and on a real Dask cluster on loopback."""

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
from tests.cli.conftest import QUICK
from tests.serving import alive, launch, until


def local_cluster(workers):
    distributed = pytest.importorskip("distributed", reason="install the extra subsetlab[dask]")
    return distributed.LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
    )


@pytest.fixture
def cluster():
    with local_cluster(workers=2) as local:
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
    deadline = time.monotonic() + 20
    while any(map(alive, processes)) and time.monotonic() < deadline:
        time.sleep(0.05)
    return list(filter(alive, processes))


def test_two_jobs_write_the_same_files(serial, tmp_path):
    command = [sys.executable, "-m", "subsetlab", *QUICK, tmp_path, "--jobs=2"]
    narrow = os.environ | {"PYTHONIOENCODING": "ascii"}  # Redirected output on Windows lacks Greek too.
    done = subprocess.run(command, env=narrow, capture_output=True, text=True, check=True)
    assert "| pairwise | projection | 320 | 0.258 |" in done.stdout
    assert "8/8" in done.stderr
    for path in serial.iterdir():
        assert (tmp_path / path.name).read_bytes() == path.read_bytes()


def test_a_cluster_writes_the_same_numbers_and_survives_a_lost_worker(serial, cluster, tmp_path):
    client = cluster.get_client()
    assert main([*QUICK, str(tmp_path), f"--scheduler={cluster.scheduler_address}"]) == 0
    assert (tmp_path / "numbers.csv").read_bytes() == (serial / "numbers.csv").read_bytes()
    assert any(client.run(lambda: "subsetlab.paper._procedures" in sys.modules).values())

    table = simulate.target(Johnson(12, 4), [1], 0)
    death = tmp_path / "death"
    fatal = simulate.stream(0, 40).random()
    parent = os.getpid()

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


def test_a_cluster_whose_workers_are_still_starting_is_waited_for(serial, tmp_path):
    with (
        local_cluster(workers=0) as cluster,
        launch(*QUICK, tmp_path, f"--scheduler={cluster.scheduler_address}") as command,
    ):
        until(lambda: "Waiting for" in command.output or command.process.poll() is not None)
        assert command.output.startswith("Waiting for a worker to join the Dask cluster"), command.output
        cluster.scale(1)
        assert command.process.wait(120) == 0
    assert (tmp_path / "numbers.csv").read_bytes() == (serial / "numbers.csv").read_bytes()


def test_a_scheduler_that_is_lost_during_the_wait_ends_it(tmp_path):
    with (
        local_cluster(workers=0) as cluster,
        launch(*QUICK, tmp_path, f"--scheduler={cluster.scheduler_address}") as command,
    ):
        until(lambda: "Waiting for" in command.output or command.process.poll() is not None)
        cluster.close()
        assert command.process.wait(120) == 2
        assert "was lost" in command.output.splitlines()[-1]


def test_a_wrong_version_and_a_lost_scheduler_are_one_line(cluster, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr("subsetlab.cli._workers.__version__", "0.0.1")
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


def test_a_scheduler_that_is_not_there_is_one_line(tmp_path, capsys):
    dask = pytest.importorskip("dask", reason="install the extra subsetlab[dask]")
    with dask.config.set({"distributed.comm.timeouts.connect": "0.2s"}):
        assert main([*QUICK, str(tmp_path), f"--scheduler=tcp://127.0.0.1:{free_port()}"]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert "No Dask scheduler answers" in line
