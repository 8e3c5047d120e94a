"""One server of the small pages, for all tests that leave it as they found it."""

import pytest

from tests.browser import write_pages
from tests.server.probes import MOST_FILES, PAGES, subsetlab_after
from tests.serving import launch, other_kernelspec


@pytest.fixture(scope="package")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("server") / "pages"
    folder.mkdir()
    write_pages(folder, PAGES)
    for secret in (folder / "marks.png", folder / "marks.csv", folder.parent / "marks.csv"):
        secret.write_text("private marks")
    return folder


@pytest.fixture(scope="package")
def options(folder):
    return "--port=0", "--no-browser", f"--notebooks={folder}"


@pytest.fixture(scope="package")
def lab(folder, options):
    """A server under a prefix, for a user whose own settings all point the wrong way."""
    home = folder.parent
    env = other_kernelspec(home) | {"OPENBLAS_NUM_THREADS": 2, "OMP_NUM_THREADS": None}
    stale = home / "jupyter" / "voila" / "templates" / "subsetlab"
    stale.mkdir(parents=True)
    (stale / "index.html.j2").write_text("an older template")
    (home / "voila.json").write_text('{"VoilaConfiguration": {"template": "missing"}}')
    few_files = f"import resource; resource.setrlimit(resource.RLIMIT_NOFILE, {(64, MOST_FILES)})"
    command = subsetlab_after(f"{few_files}; from subsetlab.server import kernels; kernels.CLOSED = 2")
    with launch(*options, "--base-url=user/a.b", command=command, env=env, cwd=home) as running:
        assert running.url
        yield running
