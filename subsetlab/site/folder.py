"""Writing a site into a folder that may hold other things, none of which is ever lost."""

import hashlib
import json
import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

RECORD = ".subsetlab-site.json"
"""The file that lists what the last build wrote, with the digest of each."""


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def check_writable(folder: Path) -> None:
    """Raise ValueError now, and not after minutes of work, if the folder cannot be made or written to."""
    nearest = next(path for path in (folder.absolute(), *folder.absolute().parents) if os.path.lexists(path))
    if not nearest.is_dir():
        raise ValueError(f"--out cannot be written: '{nearest}' is not a folder.")
    probe = _draft_in(nearest)
    try:
        probe.touch()
        probe.unlink()
    except OSError as error:
        raise ValueError(f"--out cannot be written in '{nearest}': {error.strerror}.") from error


def write(out: Path, files: Mapping[str, bytes]) -> None:
    """Write `files`, and remove what an earlier build wrote and this one does not.

    A file counts as an earlier build's only while it is as that build left it. If any other stands in the
    way, nothing is written.
    """
    earlier = _earlier_files(out)
    for name, content in files.items():
        path = out / name
        in_the_way = os.path.lexists(path) and name not in earlier and not _holds(path, digest(content))
        if in_the_way:
            raise ValueError(
                f"'{path}' is not as this command wrote it, and would be lost. "
                "Move it, or choose another --out."
            )

    # Until the end the record lists both builds, so that an interrupted one can be repeated.
    fresh = {name: digest(content) for name, content in files.items()}
    _record(out, [*earlier.items(), *fresh.items()])
    for name in sorted(files, key=lambda name: name.endswith(".html")):  # a page comes after what it loads
        if earlier.get(name) != fresh[name]:
            replace(out / name, files[name])
    for name in earlier.keys() - files.keys():
        (out / name).unlink()
        if (out / name).parent != out:
            with suppress(OSError):  # the folder is not empty
                (out / name).parent.rmdir()
    _record(out, list(fresh.items()))


def replace(path: Path, content: bytes) -> None:
    """Write a file whole or not at all."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = _draft_in(path.parent)
    try:
        draft.write_bytes(content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _draft_in(folder: Path) -> Path:
    return folder / f".subsetlab-{os.getpid()}.part"


def _earlier_files(out: Path) -> dict[str, str]:
    try:
        listed = [(str(name), str(known)) for name, known in json.loads((out / RECORD).read_bytes())]
    except (OSError, ValueError, TypeError):
        return {}
    inside = [(name, known) for name, known in listed if (out / name).resolve().is_relative_to(out.resolve())]
    return {name: known for name, known in inside if _holds(out / name, known)}


def _holds(path: Path, known: str) -> bool:
    return path.is_file() and digest(path.read_bytes()) == known


def _record(out: Path, entries: list[tuple[str, str]]) -> None:
    replace(out / RECORD, json.dumps(sorted(entries), indent=0).encode())
