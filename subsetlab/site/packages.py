"""The archives of pure Python that a site carries, taken from the environment in which it is built.

A package has two. Its start holds the files that some page read at the build, and is fetched with the page.
Its remainder holds the rest of its code, and is fetched only if a setting leads to a module that is there.
"""

import ast
import gzip
import io
import json
import zipfile
import zlib
from collections.abc import Iterable, Mapping
from importlib.util import find_spec
from pathlib import Path, PurePath, PurePosixPath

from subsetlab.site import imports

_NEVER_CARRIED = {"__pycache__", "tests", "labextension", "nbextension"}  # folders
_FOR_TOOLS = {".pyi", ".pxd", ".pyx", ".h", ".c", ".a"}  # type checkers and compilers read these
_FOR_THIS_MACHINE = {".pyc", ".so", ".pyd", ".dylib"}
_LARGEST_UNREAD = 100_000  # bytes of a data file that no page read. Above this lie Plotly's scripts.
_FOR_THE_COMMAND = {"cli", "server", "notebooks"}  # folders of subsetlab that no page imports
_SITE_IN_THE_BROWSER = {"__init__.py", "session.py", "shell.py", "worker.py"}  # the rest of site/ builds it


def split(package: str, read: Iterable[Path]) -> tuple[bytes, bytes | None]:
    """The start of a package, and its remainder if it has one."""
    spec = find_spec(package)
    if spec is None:
        raise ValueError(
            f"A page imports {package} from '{min(read)}', which a site cannot carry. "
            "Install it, or move it into the folder of the notebooks."
        )
    root = Path(next(iter(spec.submodule_search_locations or [str(spec.origin)])))
    files = {path for path in [root, *root.rglob("*")] if _is_useful(path, root)}
    if package == "subsetlab":  # which lists its own modules, so that they must all be there
        start = {path for path in files if _is_for_pages(path.relative_to(root))}
        remainder = set()
    else:
        start = set(read)
        remainder = files - start
    has_code = any(path.suffix == ".py" for path in remainder)
    first = _named(start, root.parent) | _version_and_licence(package)
    # Only what subsetlab itself brings is known to run without its docstrings.
    if package in imports.required_by_subsetlab():
        first |= {name: _without_words(source) for name, source in first.items() if name.endswith(".py")}
        first |= {name: _without_spaces(text) for name, text in first.items() if name.endswith(".json")}
    return _solid(first), archive(_named(remainder, root.parent)) if has_code else None


def of_folder(files: Iterable[Path], folder: Path) -> bytes:
    """The files that a page read from beside its notebook."""
    return _solid(_named(files, folder))


def slimmed(wheel: bytes) -> bytes:
    """A wheel without its tests and the files that only tools read, which are almost half of NumPy's."""
    with zipfile.ZipFile(io.BytesIO(wheel)) as packed:
        names = [name for name in packed.namelist() if _can_be_needed(PurePosixPath(name))]
        # RECORD lists the wheel's files, for uninstalling.
        files = [name for name in names if not name.endswith(("/", ".dist-info/RECORD"))]
        return archive({name: packed.read(name) for name in files})


def archive(files: Mapping[str, bytes], method: int = zipfile.ZIP_DEFLATED) -> bytes:
    """A zip file whose bytes depend on nothing but the names and the contents."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as packed:
        for name in sorted(files):
            packed.writestr(zipfile.ZipInfo(name), files[name], method, zlib.Z_BEST_COMPRESSION)
    return buffer.getvalue()


def _solid(files: Mapping[str, bytes]) -> bytes:
    """A zip file that is compressed as a whole, which is smaller, and which a browser unpacks by itself."""
    return gzip.compress(archive(files, zipfile.ZIP_STORED), mtime=0)


def _without_words(source: bytes) -> bytes:
    """A module without comments, docstrings and its functions' types, which slow a browser down."""
    module = ast.parse(source)
    for node in ast.walk(module):
        if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
            node.value = ast.Constant("")
        elif isinstance(node, ast.FunctionDef) and not node.decorator_list:  # a decorator may read the types
            node.returns = None
            for argument in ast.walk(node.args):
                if isinstance(argument, ast.arg):
                    argument.annotation = None
    return ast.unparse(module).encode()


def _without_spaces(text: bytes) -> bytes:
    return json.dumps(json.loads(text), separators=(",", ":")).encode()


def _is_for_pages(name: PurePath) -> bool:
    """Whether a file of subsetlab can be needed in a browser."""
    if name.parts[0] == "site":
        return name.parts[1] in _SITE_IN_THE_BROWSER
    return name.parts[0] not in _FOR_THE_COMMAND


def _can_be_needed(name: PurePath) -> bool:
    return name.suffix not in _FOR_TOOLS and not _NEVER_CARRIED & set(name.parts)


def _is_useful(path: Path, root: Path) -> bool:
    if not (path.is_file() and _can_be_needed(path.relative_to(root))) or path.suffix in _FOR_THIS_MACHINE:
        return False
    return path.suffix == ".py" or path.stat().st_size <= _LARGEST_UNREAD


def _named(files: Iterable[Path], folder: Path) -> dict[str, bytes]:
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def _version_and_licence(package: str) -> dict[str, bytes]:
    """The version of a package, which it may look up, and the licence under which it is passed on."""
    files = {}
    for provider in imports.distributions(package):
        folder = f"{provider.name.replace('-', '_')}-{provider.version}.dist-info"
        metadata = f"Metadata-Version: 2.1\nName: {provider.name}\nVersion: {provider.version}\n"
        files[f"{folder}/METADATA"] = metadata.encode()
        for file in provider.files or []:
            if file.parts[0].endswith(".dist-info") and file.name.upper().startswith(("LICEN", "COPYING")):
                files[f"{folder}/{file.name}"] = file.read_binary()
    return files
