"""binder/postBuild and binder/start, on the dependencies of this environment in place of Binder's."""

import os
import shutil
import sys
from pathlib import Path

from subsetlab.server import ONE_THREAD
from tests import browser
from tests.installing import BORROWED, OFFLINE, ROOT, borrowing_environment, copy_repository, run
from tests.serving import fetch


def test_binder_starts_with_one_thread():
    names = [name for name in ONE_THREAD if not name.startswith("VECLIB")]  # that one is for macOS
    run(
        ROOT / "binder/start",
        "sh",
        "-c",
        " && ".join(f'[ "${n}" = 1 ]' for n in names),
        **dict.fromkeys(names, 8),
    )


def test_both_links_work_as_binder_builds_and_starts_them(tmp_path, reader):
    """repo2docker runs postBuild in the repository, then a Jupyter server there, through `start`."""
    repository = copy_repository(tmp_path / "repository")
    prefix = borrowing_environment(tmp_path / "environment")
    path = f"{prefix / 'bin'}{os.pathsep}{os.environ['PATH']}"
    run("./binder/postBuild", cwd=repository, PATH=path, NB_PYTHON_PREFIX=prefix, **OFFLINE)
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
