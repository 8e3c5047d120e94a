"""The options of `subsetlab`."""

import pytest

from subsetlab.cli import main


@pytest.mark.parametrize(
    "argument",
    [
        "--port=70000",
        "--ip=",
        "--base-url=/a?b",
        "--notebooks=nowhere",
        "--idle-minutes=nan",
        "--max-pages=0",
        "--embed=slides.example.org",
        "--embed=https://example.org/talk.html",
        "--embed=https://example.org; script-src *",
        "--embed=file://",
        "--hub",
    ],
)
def test_a_wrong_option_is_one_line_that_names_it(argument, capsys, monkeypatch):
    monkeypatch.delenv("JUPYTERHUB_SERVICE_URL", raising=False)
    assert main([argument]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert line.startswith(f"subsetlab: {argument.split('=')[0]} ")
