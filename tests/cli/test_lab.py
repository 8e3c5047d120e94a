"""`subsetlab lab`: copies that are safe to edit, in a JupyterLab that runs them."""

import json
import os
import signal
import sys

from subsetlab.cli import main
from subsetlab.cli.lab import copy_notebooks
from tests.browser import NOTEBOOKS, PAGES
from tests.serving import alive, fetch, launch, other_kernelspec, until


def test_copies_are_made_once_and_an_edited_one_is_kept(tmp_path):
    folder = tmp_path / "new" / "copies"
    assert copy_notebooks(folder) == []
    assert sorted(path.stem for path in folder.iterdir()) == PAGES
    edited = folder / f"{PAGES[0]}.ipynb"
    deleted = folder / f"{PAGES[1]}.ipynb"
    edited.write_text("my work")
    deleted.unlink()
    assert copy_notebooks(folder) == [edited.name]
    assert edited.read_text() == "my work"
    assert deleted.read_bytes() == (NOTEBOOKS / deleted.name).read_bytes()


def test_a_file_is_no_folder(tmp_path, capsys):
    (tmp_path / "file").touch()
    assert main(["--port=0", "lab", str(tmp_path / "file")]) == 2
    assert capsys.readouterr().err.startswith("subsetlab: DIR must be a folder")


def test_jupyterlab_opens_the_copies_behind_a_token_and_stops_on_ctrl_c(tmp_path):
    env = other_kernelspec(tmp_path) | {"JUPYTER_CONFIG_DIR": tmp_path / "config", "JUPYTER_TOKEN": None}
    with launch("lab", "--port=0", "--no-browser", env=env, cwd=tmp_path) as lab:
        root, token = lab.url.split("lab/tree/00_lab.ipynb")
        assert root.startswith("http://127.0.0.1:")
        assert "JupyterLab" in fetch(lab.url)[2]
        assert fetch(f"{root}api/contents")[0] == 403
        listed = json.loads(fetch(f"{root}api/contents{token}")[2])["content"]
        assert {entry["name"] for entry in listed} == set(os.listdir(tmp_path / "subsetlab-notebooks"))

        status, headers, page = fetch(f"{root}voila/render/00_lab.ipynb{token}&template=missing")
        assert (status, "masthead" in page, 'class="failure"' in page) == (200, True, False)
        assert any(cookie.startswith("_xsrf=") for cookie in headers.get_all("Set-Cookie"))
        processes = lab.descendants()
        assert [p.cmdline()[0] for p in processes if "ipykernel_launcher" in p.cmdline()] == [sys.executable]

        os.killpg(lab.process.pid, signal.SIGINT)
        assert lab.process.wait(60) == 0
        until(lambda: not any(map(alive, processes)))
        assert lab.output == f"JupyterLab is at {lab.url}\nPress Ctrl-C to stop.\nStopped.\n"
