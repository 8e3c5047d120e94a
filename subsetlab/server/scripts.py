"""Two large scripts of other packages, in forms that a browser starts sooner."""

import re
from pathlib import Path

_PLOTLY_WRAPPER = re.compile(
    rb"(.{,1000}? : this, )\(\) => (\{\n.*\nreturn Plotly;\n\})(\)\);\s*)", re.DOTALL
)


def with_its_chunks(main: Path) -> bytes:
    """voila.js after the fifty or so chunks that it would fetch one by one, so that it finds them loaded."""
    script = main.read_bytes()
    numbers = set(re.findall(rb"\.e\((\d+)\)", script))  # webpack's call to load a chunk
    chunks = [main.with_name(f"{int(number)}.voila.js") for number in sorted(numbers)]
    return b"\n;".join([*(chunk.read_bytes() for chunk in chunks if chunk.is_file()), script])


def compiled_early(plotly: Path) -> bytes:
    """plotly.js with its outermost `() => {…}` written `(function () {…})`, if it has that form.

    A browser compiles the second form in the background as it arrives. The first it only skims, and must
    read again, all 5 MB of it, while the page waits.
    """
    script = plotly.read_bytes()
    wrapper = _PLOTLY_WRAPPER.fullmatch(script)
    return wrapper.expand(rb"\1(function () \2)\3") if wrapper else script
