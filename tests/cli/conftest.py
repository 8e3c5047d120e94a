import pytest

from subsetlab.cli import main

QUICK = ["reproduce", "--repeats=2", "--out"]


@pytest.fixture(scope="session")
def serial(tmp_path_factory):
    """The folder that a quick run of `subsetlab reproduce` writes with one process."""
    folder = tmp_path_factory.mktemp("serial") / "new" / "folder"
    assert main([*QUICK, str(folder)]) == 0
    return folder
