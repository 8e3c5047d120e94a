import errno
import json
from pathlib import Path

import pytest

from subsetlab.site import folder


def listing(out):
    files = [path for path in out.rglob("*") if path.is_file() and path.name != folder.RECORD]
    return {path.relative_to(out).as_posix(): path.read_text() for path in files}


def test_a_build_removes_its_own_stale_files_and_no_others(tmp_path):
    folder.write(tmp_path, {"a.html": b"1", "old/b.js": b"2", "c.html": b"3", "shared/d.js": b"4"})
    (tmp_path / "c.html").write_text("edited")
    (tmp_path / "shared" / "mine.txt").write_text("mine")
    folder.write(tmp_path, {"a.html": b"5"})
    assert listing(tmp_path) == {"a.html": "5", "c.html": "edited", "shared/mine.txt": "mine"}
    assert not (tmp_path / "old").exists()


@pytest.mark.parametrize("was_ours", [False, True])
def test_a_file_that_is_in_the_way_stops_the_build_before_it_writes(tmp_path, was_ours):
    if was_ours:
        folder.write(tmp_path, {"index.html": b"ours"})
    (tmp_path / "index.html").write_text("mine")
    with pytest.raises(ValueError, match=r"index\.html.*would be lost"):
        folder.write(tmp_path, {"a.js": b"1", "index.html": b"2"})
    assert listing(tmp_path) == {"index.html": "mine"}


def test_a_record_cannot_name_a_file_outside_the_folder(tmp_path):
    out = tmp_path / "out"
    out.mkdir()
    (tmp_path / "thesis.tex").write_text("mine")
    (out / folder.RECORD).write_text(json.dumps([["../thesis.tex", folder.digest(b"mine")]]))
    folder.write(out, {"a.html": b"1"})
    assert listing(tmp_path) == {"thesis.tex": "mine", "out/a.html": "1"}


def test_an_interrupted_build_can_be_followed_by_another(tmp_path, monkeypatch):
    replace = folder.replace

    def interrupted(path, content):
        if path.name == "b.html":
            raise KeyboardInterrupt
        replace(path, content)

    folder.write(tmp_path, {"a.html": b"1", "b.html": b"1"})
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(folder, "replace", interrupted)
        folder.write(tmp_path, {"a.html": b"2", "b.html": b"2", "c.js": b"2"})
    folder.write(tmp_path, {"a.html": b"3", "b.html": b"3"})
    assert listing(tmp_path) == {"a.html": "3", "b.html": "3"}


def test_a_folder_that_refuses_files_is_named_with_the_reason(tmp_path, monkeypatch):
    folder.check_writable(tmp_path / "new")
    assert not list(tmp_path.iterdir())

    def refuse(path):  # as a locked memory stick does. No mode of a folder stops root.
        raise OSError(errno.EROFS, "Read-only file system")

    monkeypatch.setattr(Path, "touch", refuse)
    with pytest.raises(ValueError, match=f"{tmp_path.name}': Read-only file system"):
        folder.check_writable(tmp_path / "new")
