"""Numbers in, a Plotly figure out. One module a page, and one `theme` for all."""

from typing import TYPE_CHECKING

from subsetlab import _lazy

# Each module is imported on first use. Editors and type checkers read these imports, which never run.
if TYPE_CHECKING:
    from subsetlab.plots import (  # noqa: F401
        choosing,
        coverage,
        data,
        experiments,
        geometry,
        gram,
        levels,
        minimax,
        report,
        risk,
        sandbox,
        smoothness,
        stability,
        theme,
    )
else:
    __getattr__, __dir__ = _lazy.attach(__name__)
